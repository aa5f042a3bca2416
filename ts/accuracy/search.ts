/**
 * The search for an answer to an accuracy. `plan.ts` has a ladder of levels for x, for v and for time. The *gap* of two
 * runs covers all that is reported (`gap.ts`), and gaps give errors (`estimate.ts`).
 *
 * 1. Start at the first levels that see the formulas. All directions *lag*.
 * 2. Run again with those that lag one level finer. Their gaps give their error. If the cells are slow to gain, they
 *    also get smaller where the two runs disagree; but not with fronts, which smaller cells would only tell apart.
 *    A first gap that might do gets its pace from a still coarser run.
 * 3. If the next level is not expected to do, or is too dear, find out which directions are at fault. Go down one level in each in
 *    turn, which costs about as much as the last run. Those with small errors *rest*, and so do those that are far
 *    behind the worst, since their gaps may only mirror that. With fronts, v lags as long as x does. If too few
 *    velocities let the fronts be told apart, all gaps show these *ray effects*, and v alone lags.
 * 4. Go back to step 2, or to step 3 once those that rest have most of the error, until it is within the accuracy.
 * 5. The directions that rest were measured on a coarser grid, so measure them again, and go back to step 4. Each
 *    claim thus stands on a run that is coarser in every direction.
 * 6. Fourier nodes may have to follow the data at t = 0 more closely than any later state. That is left to one leap
 *    at the end. How far it moves the later states counts as error.
 *
 * The search ends short if the next run would pass the budget, if the gaps are down to rounding, or if a run keeps failing.
 */
import { ConfigError } from "../config/errors.js";
import { isSpectral } from "../config/space.js";
import { roundingUnit } from "../diagnostics/fitted-rate.js";
import { SolverError } from "../simulation/errors.js";
import { errorAtRest, estimateError, paceOf } from "./estimate.js";
import { gapBetween, hotSpots } from "./gap.js";
import { firstLevel, GAIN } from "./ladder.js";
import { type Axis, moved, type RefinementPlan } from "./plan.js";
import { OverBudget, type Run, type Runs } from "./runs.js";

export type Errors = Record<Axis, number>;

/** Why a search ended short of its accuracy. */
export type Obstacle = "budget" | "rounding" | "cancelled" | ConfigError | SolverError<unknown>;

/** A direction rests if its error is within this share of the accuracy, which all three may then have. */
const RESTING_SHARE = 1 / 3;
/** Gaps have stalled if one is more than this share of the last. */
const STALLED = 1 / 3;
/** Levels that keep pace with the fronts have smaller gaps than this. A larger one is of ray effects. */
const RAYS = 0.01;
/** Cells are slow to gain if so many more levels would not do, at their present pace. */
const FAR = 3;
/** Gaps below so many roundings say nothing. */
const NOISE = 50;
/** Gaps that have stopped falling within so many times that are rounding too. */
const STALLED_NOISE = 100;

export function totalError({ x, v, time }: Errors): number {
  return x + v + time;
}

export class Search {
  /** The finest run. */
  best: Run | undefined;
  /** The run that its estimate stands on: one that is coarser in all directions, or else the one before it. */
  witness: Run | undefined;
  private lagging: Axis[];
  /** The gap that each refinement of the lagging directions has made. */
  private gaps: number[] = [];
  private restingGap = 0;
  /** Whether step 5 has been taken for the best run, or is not needed. */
  private isVerified = false;

  constructor(
    private readonly runs: Runs<unknown>,
    private readonly accuracy: number,
  ) {
    this.lagging = this.plan.axes;
  }

  /** Directions that were measured together share their error equally. Infinite where nothing is known. */
  errors(): Errors {
    const { lagging, resting, best } = this;
    // An estimate that has not been verified must not pass for the accuracy.
    const ofResting = this.isVerified || this.error > this.accuracy ? this.restingError : Infinity;
    const errors = { x: 0, v: 0, time: 0 };
    for (const axis of resting) errors[axis] = ofResting / resting.length;
    const ofLagging = resting.length > 0 ? this.laggingError : this.error;
    for (const axis of lagging) errors[axis] = ofLagging / lagging.length;
    return { ...errors, x: Math.max(errors.x, best ? this.plan.initialError(best.levels.x) : 0) };
  }

  /** Gives the finest run, and what stopped the search if anything did. */
  async run(): Promise<{ best: Run; obstacle: Obstacle | undefined }> {
    this.best = await this.runs.first();
    const obstacle = await this.improve(this.best).catch((error: unknown) => {
      if (error instanceof OverBudget) return "budget" as const;
      if (error instanceof ConfigError || error instanceof SolverError) return error;
      throw error;
    });
    return { best: this.best, obstacle };
  }

  private get plan(): RefinementPlan {
    return this.runs.plan;
  }

  private get resting(): Axis[] {
    return this.plan.axes.filter((axis) => !this.lagging.includes(axis));
  }

  private get noise(): number {
    return this.best ? NOISE * roundingUnit(this.best.config) : 0;
  }

  private get isStalled(): boolean {
    return (paceOf(this.gaps) ?? 0) > STALLED;
  }

  private errorOf(gaps: number[]): number {
    return estimateError(gaps, this.plan.regularity, this.noise);
  }

  private get laggingError(): number {
    return this.errorOf(this.gaps);
  }

  private get restingError(): number {
    return this.restingGap && errorAtRest(this.restingGap, this.plan.regularity, this.noise);
  }

  private get error(): number {
    return this.laggingError + this.restingError;
  }

  /** Steps 2 to 6. */
  private async improve(first: Run): Promise<"rounding" | undefined> {
    for (let best = first; ;) {
      // Step 6 may need half of the accuracy.
      const atStart = this.plan.initialError(best.levels.x);
      const goal = this.accuracy - Math.min(atStart, this.accuracy / 2);
      if (this.error > goal && this.lacksPace(goal)) await this.lookBack(best);
      if (this.error > goal && this.needsDiagnosis(best, goal)) await this.diagnose(best, goal);
      if (this.error > goal) {
        const floor = (this.isStalled ? STALLED_NOISE : 1) * this.noise;
        if ((this.gaps.at(-1) ?? Infinity) <= floor) return "rounding";
        best = await this.refine(best);
      } else if (!this.isVerified) {
        [, this.restingGap] = await this.gapsDown(best, [this.lagging, this.resting]);
      } else if (totalError(this.errors()) > this.accuracy) {
        best = await this.followInitialData(best);
      } else {
        return undefined;
      }
    }
  }

  /** Step 2. */
  private async refine(coarser: Run): Promise<Run> {
    const { plan, lagging, gaps, accuracy } = this;
    const finer = await this.runs.finer(moved(coarser.levels, lagging, 1));
    const gap = gapBetween(coarser, finer, accuracy);
    this.best = finer;
    this.witness = coarser;
    this.isVerified = this.resting.length === 0;
    // A run that the budget has kept from seeing the formulas vouches for nothing.
    if (plan.axes.every((axis) => coarser.levels[axis] >= plan.start[axis])) gaps.push(gap.size);
    const isSlow = gap.size * (paceOf(gaps) ?? 0) ** FAR > accuracy;
    const hasCells = lagging.includes("x") && !isSpectral(finer.config);
    if (isSlow && hasCells && plan.regularity !== "fronts")
      for (const place of hotSpots(gap)) plan.focusOn(place, finer.config, finer.levels.x);
    return finer;
  }

  private lacksPace(goal: number): boolean {
    return this.gaps.length === 1 && this.gaps[0] + this.restingError <= goal;
  }

  /** A coarser run shows the pace at a tenth of the cost of a finer one. */
  private async lookBack({ levels }: Run): Promise<void> {
    const upper = await this.runs.coarser(moved(levels, this.lagging, -1));
    try {
      const lower = await this.runs.coarser(moved(levels, this.lagging, -2));
      this.gaps.unshift(gapBetween(lower, upper, this.accuracy).size);
    } catch (error) {
      // So coarse a run may fail, which only means that a finer one must show the pace.
      if (!(error instanceof SolverError)) throw error;
    }
  }

  private needsDiagnosis({ levels }: Run, goal: number): boolean {
    const { laggingError, gaps } = this;
    if (this.restingError > laggingError) return !this.isStalled || laggingError < goal;
    if (this.lagging.length === 1 || gaps.length === 0) return false;
    const isFar = gaps[gaps.length - 1] * (paceOf(gaps) ?? 1 / GAIN) > goal;
    return isFar || !this.runs.affords(moved(levels, this.lagging, 1));
  }

  /** Step 3. */
  private async diagnose(best: Run, goal: number): Promise<void> {
    this.runs.requireBudgetFor(best.work);
    const axes = [...this.lagging, ...this.resting];
    const sizes = await this.gapsDown(
      best,
      axes.map((axis) => [axis]),
    );
    const gapOf = (axis: Axis): number => sizes[axes.indexOf(axis)];
    const sumOf = (some: Axis[]): number => some.reduce((sum, axis) => sum + gapOf(axis), 0);
    const worst = Math.max(...sizes);
    const { regularity } = this.plan;
    const hasFronts = regularity === "fronts";
    const hasRays = hasFronts && gapOf("v") > worst / GAIN && (this.isStalled || worst > RAYS);
    const lags = (axis: Axis): boolean => {
      if (hasRays) return axis === "v";
      const isLarge =
        gapOf(axis) > worst / GAIN ** 2 &&
        errorAtRest(gapOf(axis), regularity, this.noise) > RESTING_SHARE * goal;
      return isLarge || gapOf(axis) === worst || (axis === "v" && hasFronts && lags("x"));
    };
    const lagging = this.plan.axes.filter(lags);
    if (lagging.join() !== this.lagging.join()) this.gaps = [sumOf(lagging)];
    this.lagging = lagging;
    this.restingGap = sumOf(this.resting);
  }

  /** The gaps on the way down from the best run, by one level in each of these groups of directions in turn. */
  private async gapsDown(best: Run, groups: Axis[][]): Promise<number[]> {
    const sizes = [];
    let upper = best;
    for (const group of groups) {
      const lower = await this.runs.coarser(moved(upper.levels, group, -1));
      sizes.push(gapBetween(lower, upper, this.accuracy).size);
      upper = lower;
    }
    this.witness = upper;
    this.isVerified = true;
    return sizes;
  }

  /** Step 6. */
  private async followInitialData(best: Run): Promise<Run> {
    const { plan, accuracy } = this;
    const { v, time } = this.errors();
    const further = firstLevel(
      (by) => plan.initialError(best.levels.x + 1 + by) + v + time <= accuracy,
    );
    const finer = await this.runs.finer(moved(best.levels, ["x"], 1 + further));
    this.restingGap += gapBetween(best, finer, accuracy).size;
    return (this.best = finer);
  }
}
