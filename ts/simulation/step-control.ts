/**
 * The size of each step: fixed, or by the paper's doubling rule; shortened to land on a target.
 */
import { limits } from "../config/limits.js";
import { type ResolvedTime, roundOff } from "../config/time.js";

/** A step that Newton solves in this many iterations lets the next one double. */
const EASY_ITERATIONS = 10;
/** A remainder below this share of a step is a sliver: the last two steps share it evenly. */
const SLIVER = 0.1;
/** A step grows by up to this share, rather than leave a remainder. */
const STRETCH = 1e-9;

export interface Plan {
  dt: number;
  /** The time after the step. */
  t: number;
}

/** All that the next steps depend on. */
export type Clock = Record<"t" | "dt" | "anchor" | "count", number>;

export class StepControl {
  t = 0;
  private dt: number;
  private readonly dtMax: number | null;
  private readonly dtMin: number;
  // Times are `anchor + count * dt`. A running sum would drift.
  private anchor = 0;
  private count = 0;

  constructor({ dt, dtMax, end }: ResolvedTime, clock?: Clock) {
    this.dt = dt;
    if (clock) ({ t: this.t, dt: this.dt, anchor: this.anchor, count: this.count } = clock);
    this.dtMax = dtMax;
    // Halving stops far below the first step, where the end is out of the step limit's reach.
    this.dtMin = Math.min(dt / 1024, Math.max(end, dt) / limits.steps);
  }

  clock(): Clock {
    return { t: this.t, dt: this.dt, anchor: this.anchor, count: this.count };
  }

  /** The next step towards a later time, which may be infinite. */
  plan(target: number): Plan {
    const { dt } = this;
    const t = this.anchor + (this.count + 1) * dt;
    const remainder = target - t;
    if (remainder >= SLIVER * dt) return { dt, t };
    // The size stays the same to the bit where it can, so that the solver keeps its factors.
    if (Math.abs(remainder) <= roundOff(target)) return { dt, t: target };
    const distance = target - this.t;
    if (remainder <= STRETCH * dt) return { dt: distance, t: target };
    return { dt: distance / 2, t: this.t + distance / 2 };
  }

  accept({ t }: Plan, iterations: number): void {
    const isEasy = iterations <= EASY_ITERATIONS;
    const dt = isEasy ? Math.min(2 * this.dt, this.dtMax ?? this.dt) : this.dt;
    this.count++;
    this.t = t;
    if (dt !== this.dt || t !== this.anchor + this.count * dt) this.restart(t, dt);
  }

  /** Halves a step that failed. False if the step is fixed or already too small. */
  reject({ dt }: Plan): boolean {
    if (this.dtMax === null || dt / 2 < Math.max(this.dtMin, roundOff(this.t))) return false;
    this.restart(this.t, dt / 2);
    return true;
  }

  /** Whether the time is at or past the target. It moves there if only rounding is left. */
  reaches(target: number): boolean {
    if (this.t < target && target - this.t <= roundOff(target)) this.restart(target, this.dt);
    return this.t >= target;
  }

  private restart(t: number, dt: number): void {
    this.t = this.anchor = t;
    this.count = 0;
    this.dt = dt;
  }
}
