/**
 * The steps towards a steady state, and when it is found. They are steps of backward Euler that grow:
 * pseudo-transient continuation (Kelley and Keyes, SIAM Journal on Numerical Analysis 35, 1998). Times
 * are compared with those of `time-scales.ts` alone, so nothing depends on units.
 *
 * 1. Where both species can leave, take one infinite step, which is Newton's method on the steady equation. From a
 *    poor start the core reaches its root through weaker reactions. If it does, the state is found.
 * 2. Elsewhere take finite steps, since they keep the masses without which the steady equation may be
 *    singular. The first is `GROWTH` times the time to cross the domain and to react.
 * 3. A step Δt shrinks a mode with the relaxation time τ by τ / (τ + Δt). So a step that made the relative
 *    change c leaves the error c τ / Δt at most, with τ that of the slowest mode. No change counts as
 *    less than one rounding, and no error as less than the change.
 * 4. The state is found once that error is within `solver.tolerance`; or, if the change has twice failed
 *    to halve at a level that rounding explains, within `LARGEST_ERROR`. If it is not within that either,
 *    the slowest mode is too slow to follow, and the state is not found.
 * 5. Otherwise the step grows by `GROWTH`, unless it is longer than τ and shrinks the change well already.
 * 6. No step holds more than `MAX_COLLISIONS` or `MAX_PASSAGES`. Steps as long as a reaction that is
 *    `GROWTH` times slower than a crossing would round its balance by that ratio. So the masses are then
 *    rebalanced after each step, and the reaction's time is left out of the first step and of τ. The same
 *    goes for a slow escape.
 * 7. A step that fails is divided by `GROWTH`; after an infinite one, finite ones start from that share
 *    of the crossing time. They grow by `WARY_GROWTH` alone until the state has settled. A step that fails
 *    from a settled state was too long for double precision, and no later one is as long.
 * 8. Give up after `MAX_FAILURES`, or `MAX_STEPS`.
 */
import { roundingUnit } from "../../diagnostics/fitted-rate.js";
import type { Problem } from "../../model/problem.js";
import { bothEscape } from "../../model/throughput.js";
import { type TimeScales, timeScales } from "./time-scales.js";

/** Newton's method mostly converges from the end of a step that was this many times shorter. */
const GROWTH = 8;
/** Of 6000 random problems with `dg`, 20 fail with this, and 31 with `GROWTH`. */
const WARY_GROWTH = 2;
/** Below this change the fronts have stopped, and the equation is all but linear. */
const SETTLED = 1e-2;
/** A step that leaves this share of the last change gains nearly two digits, and need not grow. */
const GOOD_CONTRACTION = 0.02;
/** The change that rounding explains in a step as long as τ, in units of rounding. */
const NOISE = 1e4;
/** Half of the digits. */
const LARGEST_ERROR = 1e-8;
/** The terms of a step cancel to one part in its collisions, which then leaves two digits to iterate on. */
const MAX_COLLISIONS = 3e13;
/** Free flight past n nodes leaves a noise in proportion to (n ε)². At this n it is within `LARGEST_ERROR`. */
const MAX_PASSAGES = 1e10;
/** Each failure costs 10 to 20 iterations, and later ones are seldom followed by a success. */
const MAX_FAILURES = 8;
/** Enough to grow through all 16 digits, and to converge. */
const MAX_STEPS = 50;

export type Progress = "going" | "found" | "stuck" | "too-slow";

export class Schedule {
  /** The next step. */
  dt: number;
  /** See step 6. */
  readonly needsRebalance: boolean;
  private readonly times: TimeScales;
  /** τ. */
  private readonly slowest: number;
  private longest: number;
  private steps = 0;
  private failures = 0;
  private stalls = 0;
  private lastChange = Infinity;

  constructor(private readonly problem: Problem) {
    this.times = timeScales(problem);
    const { crossing, slowestTransport, reaction, escape, collision, passage } = this.times;
    const isClosed = escape === 0;
    this.longest = Math.max(
      GROWTH * crossing,
      Math.min(MAX_COLLISIONS * collision, MAX_PASSAGES * passage),
    );
    const isEscapeSlow = escape > GROWTH * slowestTransport;
    this.needsRebalance = isClosed ? reaction > GROWTH * crossing : isEscapeSlow;
    const awaitedReaction = isClosed && !this.needsRebalance ? reaction : 0;
    this.slowest = Math.max(slowestTransport, awaitedReaction, isEscapeSlow ? 0 : escape);
    this.dt = bothEscape(problem) ? Infinity : GROWTH * (crossing + awaitedReaction);
  }

  /** After a step that failed. */
  reject(): Progress {
    this.dt = (this.dt === Infinity ? this.times.crossing : this.dt) / GROWTH;
    if (this.lastChange < SETTLED ** 2) this.longest = this.dt;
    return ++this.failures < MAX_FAILURES ? "going" : "stuck";
  }

  /** After a step that made this relative change. */
  accept(change: number): Progress {
    const { dt, slowest, problem } = this;
    if (dt === Infinity) return "found";
    const error = Math.max(change, Number.EPSILON) * Math.max(1, slowest / dt);
    if (error <= problem.config.solver.tolerance) return "found";

    // The change of a mode slower than τ would grow faster with the step than this does.
    const noise = NOISE * roundingUnit(problem.config) * Math.sqrt(Math.max(1, dt / slowest));
    const ofFlight = LARGEST_ERROR * (dt / this.times.passage / MAX_PASSAGES) ** 2;
    const isNoise = change <= Math.min(noise + ofFlight, LARGEST_ERROR);
    const isLong = dt >= Math.min(slowest, this.longest);
    const isStalled = isLong && isNoise && change >= this.lastChange / 2;
    this.stalls = isStalled ? this.stalls + 1 : 0;
    if (this.stalls === 2) return error <= LARGEST_ERROR ? "found" : "too-slow";

    if (!isLong || (change > GOOD_CONTRACTION * this.lastChange && !isNoise)) {
      const growth = this.failures > 0 && change > SETTLED ? WARY_GROWTH : GROWTH;
      this.dt = Math.min(growth * dt, this.longest);
    }
    this.lastChange = change;
    if (++this.steps < MAX_STEPS) return "going";
    return this.longest < slowest && change < SETTLED ? "too-slow" : "stuck";
  }
}
