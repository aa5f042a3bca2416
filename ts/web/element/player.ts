/** The clock of a live simulation. It asks its worker for one frame at a time. */
import type { Remote } from "comlink";
import type { Result, Warning } from "../../index.js";
import { type Point, thinLine } from "../../plot/thinning.js";
import { Connection } from "../worker/connection.js";
import type { Frame, RunInfo, Species } from "../worker/frame-renderer.js";
import { type Sendable, sendable } from "../worker/sendable.js";
import type { Service } from "../worker/service.js";

/** Milliseconds for a whole run at speed 1. */
const DURATION = 10_000;
/** Time runs evenly up to about here, and then ever faster. */
const TRANSIENT = 0.5;
/** After a stall, the film slows down and does not jump. */
const LONGEST_FRAME = 250;
const MOST_POINTS = 4000;

export interface Listener {
  /** Anything that is shown has changed. */
  change: () => void;
  progress: (frame: Frame) => void;
  done: (result: Result) => void;
  error: (error: Error) => void;
}

export class Player {
  runInfo: RunInfo | undefined;
  frame: Frame | undefined;
  decay: Point[] = [];
  error: Error | undefined;
  /** How far the film has run, from 0 to 1. */
  position = 0;
  speed = 1;
  isPlaying = false;
  private isVisible = true;
  private connection: Connection | undefined;
  private opened = Promise.resolve();
  private shownPosition = 0;
  private isBusy = false;
  private tick = 0;
  private dabs = 0;
  private annotate: Sendable["annotate"] = (value) => value;
  private lastTime: number | undefined;

  constructor(private readonly listener: Listener) {}

  /**
   * Starts afresh, in a new worker: the old one may be in the middle of something long.
   *
   * @param config Gives the configuration, or throws what is wrong with it.
   */
  load(config: () => unknown): void {
    this.close();
    const connection = (this.connection = new Connection());
    [this.position, this.shownPosition, this.error] = [0, 0, undefined];
    this.opened = this.work(async () => {
      const given = sendable(config());
      const { renderer } = await connection.service;
      const runInfo = await renderer.open(given.config);
      this.annotate = given.annotate;
      [this.runInfo, this.frame, this.decay] = [runInfo, runInfo.frame, runInfo.frame.decay];
    });
  }

  /** Those of the run up to the present frame. */
  get warnings(): Warning[] {
    return this.frame ? this.annotate(this.frame).warnings : [];
  }

  play(): void {
    if (this.position >= 1) this.position = 0;
    this.isPlaying = !this.error;
    this.update();
  }

  pause(): void {
    this.isPlaying = false;
    this.update();
  }

  seek(position: number): void {
    this.position = position;
    this.update();
  }

  setVisible(isVisible: boolean): void {
    this.isVisible = isVisible;
    this.update();
  }

  async dab(species: Species, across: number, down: number): Promise<void> {
    this.dabs++;
    this.pause();
    const frame = await (await this.ready())?.renderer.dab(species, across, down);
    this.frame = frame ?? this.frame;
    this.listener.change();
  }

  /** The state with its dabs, as initial data. Undefined if a later dab has made it out of date. */
  async painted(): Promise<Record<Species, number[]> | undefined> {
    const { dabs } = this;
    const data = await (await this.ready())?.renderer.painted();
    return dabs === this.dabs ? data : undefined;
  }

  close(): void {
    cancelAnimationFrame(this.tick);
    this.connection?.close();
    [this.connection, this.isBusy, this.tick, this.lastTime] = [undefined, false, 0, undefined];
  }

  /** The worker, once its simulation is open. */
  private async ready(): Promise<Remote<Service> | undefined> {
    await this.opened;
    return this.error ? undefined : this.connection?.service;
  }

  private async work(task: () => Promise<void>): Promise<void> {
    const { connection } = this;
    this.isBusy = true;
    const error = await task().then(
      () => undefined,
      (thrown: unknown) => thrown as Error,
    );
    if (connection !== this.connection) return;
    this.isBusy = false;
    if (error) [this.error, this.isPlaying] = [error, false];
    this.update();
    if (error) this.listener.error(error);
  }

  private update(): void {
    this.listener.change();
    const isMoving = this.isPlaying && this.isVisible;
    if (!isMoving) this.lastTime = undefined;
    if (!this.connection || this.error || this.isBusy || this.tick) return;
    if (!isMoving && this.position === this.shownPosition) return;
    this.tick = requestAnimationFrame((now) => {
      this.tick = 0;
      if (this.isPlaying && this.isVisible) {
        const elapsed = Math.min(now - (this.lastTime ?? now), LONGEST_FRAME);
        this.position = Math.min(this.position + (this.speed * elapsed) / DURATION, 1);
        this.lastTime = now;
      } else if (this.position === this.shownPosition) {
        // Paused meanwhile. One more frame would wipe out what has just been painted.
        return;
      }
      void this.work(() => this.show(this.position));
    });
  }

  private async show(position: number): Promise<void> {
    const { connection, runInfo } = this;
    if (!connection || !runInfo) return;
    const { end } = runInfo;
    const t =
      position < 1
        ? Math.min(TRANSIENT * Math.expm1(position * Math.log1p(end / TRANSIENT)), end)
        : end;
    const { renderer } = await connection.service;
    const frame = await renderer.seek(t);
    [this.frame, this.shownPosition] = [frame, position];
    this.decay = [...this.decay, ...frame.decay];
    if (this.decay.length > MOST_POINTS)
      this.decay = thinLine(
        ...([0, 1].map((n) => this.decay.map((point) => point[n])) as [number[], number[]]),
      );
    this.listener.progress(frame);
    if (position < 1 || connection !== this.connection) return;
    const result = await renderer.result();
    if (this.position >= 1) this.isPlaying = false;
    this.listener.change();
    this.listener.done(this.annotate(result));
  }
}
