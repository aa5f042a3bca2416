/**
 * Refines one direction at a time, always the worst. The gap that a refinement makes is about the error of the coarser
 * run in that direction, and so more than that of the finer. Each run is finer than all before it, so together they cost a few
 * times the last. An estimate goes stale as the other directions are refined, and is then taken again from a coarser run.
 */
import { roundingUnit } from "../../diagnostics/fitted-rate.js";
import { ConfigError, type ResolvedConfig, SolverError } from "../../index.js";
import { GROWTH } from "./ladder.js";
import { axes, type Axis, type RefinementPlan, type RefinementLevels } from "./plan.js";
import { gapBetween, runTrial, type Trial, type TrialOptions } from "./trial.js";

export type Errors = Record<Axis, number>;

/** Why a search ended short of its accuracy. */
export type Obstacle = "budget" | "rounding" | ConfigError | SolverError<unknown>;

export interface SearchOptions extends Omit<TrialOptions, "onStep"> {
  accuracy: number;
  budget: number;
  onProgress: (config: ResolvedConfig, progress: number) => void;
}

/** Coarse cells can make a step fail. So many finer meshes are tried before that counts. */
const RETRIES = 4;
/** The most that the error is taken to exceed a gap by: at the order ½, it does so by 4.7. */
const MOST_FACTOR = 8;
/** Gaps below so many roundings say nothing. */
const NOISE = 50;

/** The most rungs to take at once. */
const LONGEST_LEAP = 10;

/** Some rungs up in one direction; or one down, to take its estimate again. */
interface Move {
  axis: Axis;
  by: number;
}

class OverBudget extends Error {}

export class Search {
  best: Trial | undefined;
  runs = 0;
  private work = 0;
  private rungs: RefinementLevels = { x: 0, v: 0, time: 0 };
  /** For each direction, the gap that each rung made. */
  private readonly gaps: Record<Axis, number[]> = { x: [], v: [], time: [] };
  /** How far the densities have moved since then. */
  private readonly drifts: Errors = { x: 0, v: 0, time: 0 };
  private readonly obstacles: Partial<Record<Axis, Obstacle>> = {};
  private readonly axes: Axis[];

  constructor(
    private readonly plan: RefinementPlan,
    private readonly options: SearchOptions,
  ) {
    this.axes = axes.filter((axis) => axis !== "time" || !options.isSteady);
  }

  /** Infinite where nothing is known yet. */
  errors(): Errors {
    const [x, v, time] = axes.map((axis) => (this.axes.includes(axis) ? this.errorIn(axis) : 0));
    return { x: Math.max(x, this.plan.initialError(this.rungs.x)), v, time };
  }

  /** Gives the finest trial, and what kept it from the accuracy if anything did. */
  async run(): Promise<{ best: Trial; obstacle?: Obstacle }> {
    [this.best, this.rungs] = await this.attempt(this.rungs);
    try {
      for (;;) {
        const move = this.nextMove();
        if (!move) return { best: this.best };
        const obstacle = this.obstacles[move.axis];
        if (move.by < 0) await this.recheck(move.axis, this.best);
        else if (obstacle) return { best: this.best, obstacle };
        else this.best = await this.refine(move, this.best);
      }
    } catch (error) {
      if (!(error instanceof OverBudget)) throw error;
      // An estimate that could not be taken again must not pass for the accuracy.
      for (const axis of this.isWithin(this.errors()) ? this.axes : []) {
        const gaps = this.gaps[axis];
        gaps[gaps.length - 1] += this.drifts[axis];
      }
      return { best: this.best, ...(!this.isWithin(this.errors()) && { obstacle: "budget" }) };
    }
  }

  private isWithin({ x, v, time }: Errors): boolean {
    return x + v + time <= this.options.accuracy;
  }

  /** Undefined once the accuracy is met. */
  private nextMove(): Move | undefined {
    const errors = this.errors();
    const { accuracy } = this.options;
    const gap = (axis: Axis): number => this.gaps[axis].at(-1) ?? Infinity;
    const isStale = (axis: Axis): boolean => this.drifts[axis] > Math.max(accuracy, gap(axis)) / 2;
    // What the data at t = 0 need beyond the rest is left to the last run.
    const initialErrorDominates = errors.x > this.errorIn("x");
    if (initialErrorDominates)
      errors.x = Math.max(this.errorIn("x"), Math.min(errors.x, accuracy / 2));
    if (this.isWithin(errors)) {
      const stale = this.axes.find(isStale);
      if (stale) return { axis: stale, by: -1 };
      let by = 0;
      while (
        by < LONGEST_LEAP &&
        this.plan.initialError(this.rungs.x + by) + errors.v + errors.time > accuracy
      )
        by++;
      return by > 0 ? { axis: "x", by } : undefined;
    }
    if (initialErrorDominates) errors.x = this.errorIn("x");
    const worst = this.axes.reduce((a, b) => (errors[b] > errors[a] ? b : a));
    // Each velocity carries a front of its own. Too few leave ripples, which look like errors in x and in time.
    const areRipplesLikely = this.plan.hasFronts && !this.obstacles.v && errors[worst] < Infinity;
    const comesFirst = isStale("v") || gap("v") > Math.max(accuracy, gap(worst)) / 4;
    const axis = areRipplesLikely && comesFirst ? "v" : worst;
    return { axis, by: isStale(axis) ? -1 : 1 };
  }

  private get noise(): number {
    return this.best ? NOISE * roundingUnit(this.best.answer.config) : 0;
  }

  /** The last gap over the one before it; 0 if there is only one. */
  private contraction(axis: Axis): number {
    const [last = 0, before = Infinity] = this.gaps[axis].slice(-2).reverse();
    return last / before || 0;
  }

  /** The sum of all gaps to come, if they go on shrinking as the last did, and twice that; at least the last gap. */
  private errorIn(axis: Axis): number {
    const gaps = this.gaps[axis];
    const [last = Infinity, before = last] = gaps.slice(-2).reverse();
    if (last <= this.noise) return this.noise;
    // One gap shows no pace, so it is taken to be slow.
    const ratio =
      gaps.length < 2 ? (axis === "time" ? 0.45 : 0.65) : Math.min(this.contraction(axis), 1);
    const factor = Math.max(1, Math.min((2 * ratio) / (1 - ratio), MOST_FACTOR));
    return this.plan.isRough && axis !== "time"
      ? Math.max(factor, 3) * Math.max(last, before / GROWTH)
      : factor * last;
  }

  private async trial(rungs: RefinementLevels): Promise<Trial> {
    const { budget, onProgress } = this.options;
    const config = this.plan.configAt(rungs);
    const before = this.work;
    this.runs++;
    onProgress(config, 0);
    const trial = await runTrial(config, {
      ...this.options,
      onStep: (work, progress) => {
        this.work = before + work;
        if (this.work > budget && this.best) throw new OverBudget();
        onProgress(config, progress);
      },
    });
    this.work = before + trial.work;
    return trial;
  }

  /** A trial on these rungs, or on a finer mesh if that fails. */
  private async attempt(
    rungs: RefinementLevels,
    retries = RETRIES,
  ): Promise<[Trial, RefinementLevels]> {
    try {
      return [await this.trial(rungs), rungs];
    } catch (error) {
      if (!(error instanceof SolverError) || retries === 0 || this.work > this.options.budget)
        throw error;
      return this.attempt({ ...rungs, x: rungs.x + 1 }, retries - 1);
    }
  }

  /** Gives the new best trial; or the old one, if this direction can go no further. */
  private async refine({ axis, by }: Move, best: Trial): Promise<Trial> {
    const gaps = this.gaps[axis];
    const isStalled =
      gaps.length > 2 && this.contraction(axis) > 0.7 && gaps[gaps.length - 1] < 100 * this.noise;
    if (isStalled || this.errors()[axis] <= this.noise) {
      this.obstacles[axis] = "rounding";
      return best;
    }
    if (this.work + GROWTH ** by * best.work > this.options.budget) throw new OverBudget();
    try {
      const [finer, rungs] = await this.attempt({ ...this.rungs, [axis]: this.rungs[axis] + by });
      const gap = gapBetween(best, finer, this.options.accuracy);
      // Steps that stability or the snapshots hold down heed no tolerance, and agree whatever their error.
      const [steps, more] = [best, finer].map(({ answer }) => answer.stats.steps);
      const stepCountUnchanged =
        axis === "time" && steps > 0 && more - steps < Math.min(steps / 10, 10);
      if (stepCountUnchanged) this.plan.limitSteps(rungs.time + 1, finer.longestStep);
      for (const each of axes) {
        const isRefined = rungs[each] > this.rungs[each];
        // A leap leaves the error far below its gap, whatever the pace was.
        if (isRefined)
          this.gaps[each].push(...(by > 2 ? [Infinity] : []), stepCountUnchanged ? Infinity : gap);
        this.drifts[each] = isRefined ? 0 : this.drifts[each] + gap;
      }
      this.rungs = rungs;
      return finer;
    } catch (error) {
      if (!(error instanceof ConfigError || error instanceof SolverError)) throw error;
      this.obstacles[axis] = error;
      return best;
    }
  }

  private async recheck(axis: Axis, best: Trial): Promise<void> {
    const gap = await this.trial({ ...this.rungs, [axis]: this.rungs[axis] - 1 }).then(
      (coarser) => gapBetween(coarser, best, this.options.accuracy),
      (error: unknown) => {
        if (error instanceof SolverError) return Infinity;
        throw error;
      },
    );
    this.gaps[axis].splice(-1, 1, gap);
    this.drifts[axis] = 0;
  }
}
