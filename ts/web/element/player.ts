/** The clock of a live simulation. It asks its worker for one frame at a time. */
import type { Stroke } from "../../config/strokes.js";
import type { Result, Warning } from "../../index.js";
import { type Point, thinLine } from "../../plot/thinning.js";
import type { View } from "../worker/camera.js";
import { Connection } from "../worker/connection.js";
import type { Frame, RunInfo } from "../worker/frame-renderer.js";
import { createService, type FrameService } from "../worker/frame-service.js";
import { source } from "../worker/frame-service.js?worker";
import { type Sendable, sendableFilm } from "../worker/sendable.js";

/** Milliseconds for a whole run at speed 1. */
const DURATION = 10_000;
/** Milliseconds for which the last frame stays, before a loop starts again. */
const REST = 900;
/** Time runs evenly up to about here, and then ever faster. */
const TRANSIENT = 0.5;
/** After a stall, the film slows down and does not jump. */
const LONGEST_FRAME = 250;
/** A worker that has been silent for so many milliseconds is in the middle of something long. */
const PATIENCE = 400;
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
  loops = false;
  view: View = "state";
  private isVisible = true;
  private connection: Connection<FrameService> | undefined;
  private opened = Promise.resolve();
  /** Counts the runs, so that the answers for an earlier one are known as such. */
  private turn = 0;
  private shownPosition = 0;
  /** When the worker was last heard of, while it has work. */
  private busySince: number | undefined;
  private tick = 0;
  private rested = 0;
  /** One that is being painted, and has changed since it was shown. */
  private stroke: Stroke | undefined;
  private annotate: Sendable["annotate"] = (value) => value;
  private lastTime: number | undefined;

  constructor(private readonly listener: Listener) {}

  /**
   * Starts afresh, in a new worker: the old one may be in the middle of something long.
   *
   * @param config Gives the configuration, or throws what is wrong with it.
   * @param isSimilar Keeps a worker that answers. Of several calls in a row, the last counts.
   */
  load(config: () => unknown, isSimilar = false): void {
    if (!isSimilar || performance.now() - (this.busySince ?? Infinity) > PATIENCE) this.close();
    this.endTurn();
    const connection = (this.connection ??= new Connection({ createService, source }));
    const turn = this.turn;
    const before = this.opened;
    this.position = 0;
    this.shownPosition = 0;
    this.error = undefined;
    this.opened = this.work(async () => {
      await before;
      if (turn !== this.turn) return;
      const given = await sendableFilm(config());
      const { renderer } = await connection.service;
      const runInfo = await renderer.open(given.config, this.view);
      // It is shown even if a later one is waiting, or a slider that is dragged would show nothing.
      this.annotate = given.annotate;
      this.busySince = performance.now();
      this.runInfo = runInfo;
      this.frame = runInfo.frame;
      this.decay = runInfo.frame.decay;
      this.listener.change();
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

  setView(view: View): void {
    this.view = view;
    this.update();
  }

  setVisible(isVisible: boolean): void {
    this.isVisible = isVisible;
    this.update();
  }

  /** Pauses at t = 0, and shows the stroke on the initial data. */
  preview(stroke: Stroke): void {
    this.stroke = stroke;
    this.isPlaying = false;
    this.position = 0;
    this.update();
  }

  close(): void {
    this.endTurn();
    this.connection?.close();
    this.connection = undefined;
    this.busySince = undefined;
    this.opened = Promise.resolve();
  }

  private endTurn(): void {
    cancelAnimationFrame(this.tick);
    this.tick = 0;
    this.rested = 0;
    this.lastTime = undefined;
    this.stroke = undefined;
    this.turn++;
  }

  private async work(task: () => Promise<void>): Promise<void> {
    const { turn } = this;
    this.busySince ??= performance.now();
    const error = await task().then(
      () => undefined,
      (thrown: unknown) => thrown as Error,
    );
    if (turn !== this.turn) return;
    this.busySince = undefined;
    if (error) {
      this.error = error;
      this.isPlaying = false;
    }
    this.update();
    if (error) this.listener.error(error);
  }

  private get isUpToDate(): boolean {
    return this.position === this.shownPosition && this.frame?.view === this.view && !this.stroke;
  }

  private update(): void {
    this.listener.change();
    const isMoving = this.isPlaying && this.isVisible;
    if (!isMoving) this.lastTime = undefined;
    if (!this.connection || this.error || this.busySince !== undefined || this.tick) return;
    if (!isMoving && this.isUpToDate) return;
    this.tick = requestAnimationFrame((now) => {
      this.tick = 0;
      if (this.isPlaying && this.isVisible) this.advance(now);
      if (this.isUpToDate) this.update();
      else void this.work(() => this.show(this.position));
    });
  }

  private advance(now: number): void {
    const elapsed = this.speed * Math.min(now - (this.lastTime ?? now - 1), LONGEST_FRAME);
    this.lastTime = now;
    this.rested = this.position >= 1 ? this.rested + elapsed : 0;
    this.position =
      this.loops && this.rested > REST ? 0 : Math.min(this.position + elapsed / DURATION, 1);
    if (!this.loops && this.rested > 0) this.isPlaying = false;
  }

  private async show(position: number): Promise<void> {
    const { connection, runInfo, turn, stroke, view } = this;
    if (!connection || !runInfo) return;
    const { end } = runInfo;
    const t =
      position < 1
        ? Math.min(TRANSIENT * Math.expm1(position * Math.log1p(end / TRANSIENT)), end)
        : end;
    this.stroke = undefined;
    const { renderer } = await connection.service;
    const frame = await (stroke ? renderer.preview(stroke, view) : renderer.seek(t, view));
    if (turn !== this.turn) return;
    const isNew = position !== this.shownPosition;
    this.frame = frame;
    this.shownPosition = position;
    this.decay = [...this.decay, ...frame.decay];
    if (this.decay.length > MOST_POINTS)
      this.decay = thinLine(
        ...([0, 1].map((n) => this.decay.map((point) => point[n])) as [number[], number[]]),
      );
    if (isNew) this.listener.progress(frame);
    if (position < 1 || !isNew || turn !== this.turn) return;
    const result = await renderer.result();
    if (turn !== this.turn) return;
    if (this.position >= 1 && !this.loops) this.isPlaying = false;
    this.listener.change();
    this.listener.done(this.annotate(result));
  }
}
