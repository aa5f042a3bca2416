/**
 * The size of each step: fixed, by the paper's doubling rule, or by its error; shortened to land
 * on a target.
 */
import { limits } from "../config/limits.js";
import { hasFixedSteps, largestStep, type ResolvedTime } from "../config/time.js";
import { listTimes, roundOff } from "../config/times.js";

/** A step that Newton solves in this many iterations lets the next one double. */
const EASY_ITERATIONS = 10;
/** A remainder below this share of a step is a sliver: the last two steps share it evenly. */
const SLIVER = 0.1;
/** A step grows by up to this share, rather than leave a remainder. */
const STRETCH = 1e-9;

/** Error control lets a step grow only by more than this, so that the solver keeps its factors. */
const LEAST_GROWTH = 1.1;

export interface PlannedStep {
  dt: number;
  /** The time after the step. */
  t: number;
}

/** All that the next steps depend on. */
export type Clock = Record<"t" | "dt" | "anchor" | "count", number>;

export class StepControl {
  t = 0;
  private dt: number;
  private readonly firstStep: number;
  private readonly isFixed: boolean;
  private readonly dtMax: number;
  private readonly dtMin: number;
  /** Those of `time.stepAt`, and the index of the next. */
  private readonly stops: number[];
  private nextStop = 0;
  // Times are `anchor + count * dt`. A running sum would drift.
  private anchor = 0;
  private count = 0;

  constructor(time: ResolvedTime, clock?: Clock) {
    const { dt, end } = time;
    this.dt = this.firstStep = dt;
    if (clock) ({ t: this.t, dt: this.dt, anchor: this.anchor, count: this.count } = clock);
    this.stops = listTimes(time.stepAt ?? [], end);
    this.isFixed = hasFixedSteps(time);
    this.dtMax = Math.min(largestStep(time), limits.magnitude);
    // Halving stops far below the first step, where the end is out of the step limit's reach.
    this.dtMin = Math.min(dt / 1024, Math.max(end, dt) / limits.steps);
  }

  clock(): Clock {
    return { t: this.t, dt: this.dt, anchor: this.anchor, count: this.count };
  }

  /** The next step towards a later time, which may be infinite. */
  plan(limit: number): PlannedStep {
    const { dt } = this;
    const target = this.stopBefore(limit);
    const t = this.anchor + (this.count + 1) * dt;
    const remainder = target - t;
    if (remainder >= SLIVER * dt) return { dt, t };
    // The size stays the same to the bit where it can, so that the solver keeps its factors.
    if (Math.abs(remainder) <= roundOff(target)) return { dt, t: target };
    const distance = target - this.t;
    if (remainder <= STRETCH * dt) return { dt: distance, t: target };
    return { dt: distance / 2, t: this.t + distance / 2 };
  }

  /** Moves on by the paper's rule. */
  accept({ t }: PlannedStep, iterations: number): void {
    this.advance(t, iterations <= EASY_ITERATIONS ? 2 * this.dt : this.dt);
  }

  /** Moves on under error control, which would have scaled this step by `factor`. */
  acceptScaled({ t, dt }: PlannedStep, factor: number): void {
    // A step that was cut short for a target is no reason to slow down.
    const isKept = factor >= 1 && factor * dt < LEAST_GROWTH * this.dt;
    this.advance(t, isKept ? this.dt : Math.max(factor * dt, roundOff(t)));
  }

  /** After a jump of the sources, the steps so far say nothing of the next. */
  startAfresh(): void {
    if (this.firstStep < this.dt) this.restart(this.t, Math.max(this.firstStep, roundOff(this.t)));
  }

  /** Halves a step that failed. False if the step is fixed or already too small. */
  reject(plan: PlannedStep): boolean {
    return !this.isFixed && plan.dt / 2 >= this.dtMin && this.shrink(plan, 0.5);
  }

  /** Scales a step down to try it again. False if it would no longer move the time. */
  shrink({ dt }: PlannedStep, factor: number): boolean {
    if (factor * dt < Math.max(roundOff(this.t), 1 / limits.magnitude)) return false;
    this.restart(this.t, factor * dt);
    return true;
  }

  /** Whether the time is at or past the target. It moves there if only rounding is left. */
  reaches(target: number): boolean {
    if (this.t < target && target - this.t <= roundOff(target)) this.restart(target, this.dt);
    return this.t >= target;
  }

  /** The next stop, or else the limit. One that only rounding keeps from either end of the step is passed over. */
  private stopBefore(limit: number): number {
    const { stops, t } = this;
    while (this.nextStop < stops.length && stops[this.nextStop] - t <= roundOff(t)) this.nextStop++;
    const stop = stops.at(this.nextStop) ?? Infinity;
    return limit - stop > roundOff(stop) ? stop : limit;
  }

  private advance(t: number, wanted: number): void {
    const dt = Math.min(wanted, this.dtMax);
    this.count++;
    this.t = t;
    if (dt !== this.dt || t !== this.anchor + this.count * dt) this.restart(t, dt);
  }

  private restart(t: number, dt: number): void {
    this.t = this.anchor = t;
    this.count = 0;
    this.dt = dt;
  }
}
