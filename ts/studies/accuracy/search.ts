/**
 * The search for an answer to an accuracy. `plan.ts` has a ladder of levels for x, for v and for time, and says which
 * of these directions form a *group*. With fronts all three do, since finer cells on the same velocities make the densities worse.
 *
 * 1. Start at the first levels that see the formulas, with loose steps. Lower them until the run is planned to fit the
 *    budget. If it still does not, start as for a rough accuracy.
 * 2. Run again with the group whose error is largest one level finer. The gap to the run before covers all that is
 *    reported (`gap.ts`), and the gaps of a group give its error (`estimate.ts`).
 * 3. Cells are *slow* if their gaps have stalled, or are `FAR` from the accuracy. Another direction of their group may be
 *    what lags. So the first time, each of those becomes a group of its own. With fronts, v still follows x too.
 * 4. Otherwise, if no other group has a larger gap, slow cells get smaller where the two runs disagree.
 * 5. Go back to step 2 until the errors add up to no more than the accuracy.
 * 6. Some gaps were taken while other groups were coarser. So run once with all groups a level lower. What they do not
 *    explain of that gap counts as error too. If it is too much, take each group's last gap again, and go back to step 2.
 * 7. Fourier nodes may have to follow the data at t = 0 more closely than any later state. That is left to one leap
 *    at the end. How far it moves the later states counts as error, and if that is too much, go back to step 6.
 *
 * A run that fails gets smaller cells where it did, and is taken again. The search ends short if the next run would
 * pass the budget, if the gaps are down to rounding, or if a run keeps failing.
 */
import { invalid } from "../../config/errors.js";
import { count } from "../../config/limits.js";
import { isSpectral } from "../../config/space.js";
import { roundingUnit } from "../../diagnostics/fitted-rate.js";
import { AbortError, ConfigError, type ResolvedConfig, SolverError } from "../../index.js";
import { TimeSlice } from "../../simulation/time-slice.js";
import { estimateError, paceOf } from "./estimate.js";
import { type Gap, gapBetween, hotSpots } from "./gap.js";
import { GAIN } from "./ladder.js";
import { axes, type Axis, type Levels, nodesOf, type RefinementPlan } from "./plan.js";
import { runTrial, type Trial, type TrialOptions, workOf } from "./trial.js";

export type Errors = Record<Axis, number>;

/** Why a search ended short of its accuracy. */
export type Obstacle = "budget" | "rounding" | "cancelled" | ConfigError | SolverError<unknown>;

export interface SearchOptions extends Omit<TrialOptions, "onStep"> {
  accuracy: number;
  budget: number;
  onProgress: (config: ResolvedConfig, progress: number) => void;
}

/** A trial, and the levels of its plan. */
type Run = Trial & { levels: Levels };

/** Directions that are refined together, and the gap that each refinement made. */
interface Group {
  axes: Axis[];
  gaps: number[];
}

/** Gaps have stalled if one is more than this share of the last. */
const STALLED = 1 / 2;
/** Cells are far from enough if so many more levels would not do, at their present pace. */
const FAR = 3;
/** Each retry shrinks the cells at a failure threefold, so these reach 1e-5 of the first ones. */
const RETRIES = 10;
/** Gaps below so many roundings say nothing. */
const NOISE = 50;
/** Gaps that have stopped falling within so many times that are rounding too. */
const STALLED_NOISE = 100;
/** A first run may take this much work whatever the budget, so that there is an answer. It takes about a second. */
const FIRST_RUN = 3e6;
/** A first run is planned for so many steps. */
const FIRST_STEPS = 30;
/** The most levels that step 7 takes at once. */
const LONGEST_LEAP = 10;

class OverBudget extends Error {}

export function totalError({ x, v, time }: Errors): number {
  return x + v + time;
}

function moved(levels: Levels, directions: Axis[], by: number): Levels {
  const level = (axis: Axis): number =>
    Math.max(levels[axis] + (directions.includes(axis) ? by : 0), 0);
  return { x: level("x"), v: level("v"), time: level("time") };
}

export class Search {
  best: Run | undefined;
  /** That between the best run and one that is coarser in all directions, or else the one before it. */
  lastGap: Gap | undefined;
  runs = 0;
  private work = 0;
  private groups: Group[] = [];
  /** Whether step 3 has been taken. */
  private isSplit = false;
  /** Whether step 6 has been taken for the best run, or is not needed. */
  private isVerified = false;
  /** What it has left unexplained. */
  private unexplained = 0;
  private readonly slice = new TimeSlice();

  constructor(
    private plan: RefinementPlan,
    private readonly options: SearchOptions,
  ) {}

  /** Infinite where nothing is known yet. */
  errors(): Errors {
    const errors = this.errorsOfRuns();
    const atStart = this.best ? this.plan.initialError(this.best.levels.x) : 0;
    return { ...errors, x: Math.max(errors.x, atStart) };
  }

  /** Gives the finest run, and what kept it from the accuracy if anything did. */
  async run(): Promise<{ best: Trial; obstacle: Obstacle | undefined }> {
    this.best = await this.firstRun();
    const obstacle = await this.improve(this.best).catch((error: unknown) => {
      if (error instanceof OverBudget) return "budget" as const;
      if (error instanceof ConfigError || error instanceof SolverError) return error;
      throw error;
    });
    // An estimate that could not be verified must not pass for the accuracy.
    if (!this.isVerified && totalError(this.errors()) <= this.options.accuracy)
      this.unexplained = Infinity;
    const isMet = totalError(this.errors()) <= this.options.accuracy;
    return { best: this.best, obstacle: isMet ? undefined : (obstacle ?? "budget") };
  }

  /** Steps 2 to 7. */
  private async improve(first: Run): Promise<"rounding" | undefined> {
    let best = first;
    for (;;) {
      const lagging = this.laggingGroup(best);
      if (lagging) {
        if (this.isAtRounding(lagging)) return "rounding";
        best = await this.refine(best, lagging);
      } else if (!this.isVerified) {
        await this.verify(best);
      } else if (totalError(this.errors()) > this.options.accuracy) {
        best = await this.followInitialData(best);
      } else {
        return undefined;
      }
    }
  }

  /** The group to refine next; none once the errors are within the accuracy. Step 7 may need half of that for x. */
  private laggingGroup({ levels }: Run): Group | undefined {
    const { accuracy } = this.options;
    const { x, v, time } = this.errorsOfRuns();
    const reserved = Math.min(this.plan.initialError(levels.x), accuracy / 2);
    if (Math.max(x, reserved) + v + time <= accuracy) return undefined;
    const groups = this.groups.filter((group) => x >= reserved || !group.axes.includes("x"));
    return groups.reduce((a, b) => (this.errorOf(b) > this.errorOf(a) ? b : a));
  }

  private get noise(): number {
    return this.best ? NOISE * roundingUnit(this.best.answer.config) : 0;
  }

  private errorOf({ gaps }: Group): number {
    return estimateError(gaps, this.plan.regularity, this.noise);
  }

  /** The directions of a group share its error equally. */
  private errorsOfRuns(): Errors {
    const errors = { x: 0, v: 0, time: 0 };
    for (const group of this.groups)
      for (const axis of group.axes)
        errors[axis] +=
          (this.errorOf(group) + this.unexplained / this.groups.length) / group.axes.length;
    return errors;
  }

  private isAtRounding({ gaps }: Group): boolean {
    const isStalled = (paceOf(gaps) ?? 0) > STALLED;
    return (gaps.at(-1) ?? Infinity) <= (isStalled ? STALLED_NOISE : 1) * this.noise;
  }

  /** Step 1. */
  private async firstRun(): Promise<Run> {
    this.groups = this.plan.groups.map((directions) => ({ axes: directions, gaps: [] }));
    const { budget } = this.options;
    const planned = (levels: Levels): number => {
      const config = this.plan.configAt(levels);
      return workOf(config, nodesOf(config), this.options.isSteady ? 1 : FIRST_STEPS);
    };
    const allowed = Math.max(budget, FIRST_RUN);
    let levels = this.plan.start;
    while (planned(levels) > allowed && levels.x + levels.v > 0)
      levels = moved(levels, ["x", "v"], -1);
    try {
      if (planned(levels) <= allowed) return await this.attempt(levels, this.work + allowed);
    } catch (error) {
      if (!(error instanceof OverBudget)) throw error;
    }
    const rougher = this.plan.rougher();
    if (rougher) {
      this.plan = rougher;
      return this.firstRun();
    }
    const needed = count(Math.max(planned(levels), allowed));
    throw invalid(
      "budget",
      `= ${count(budget)} is too small for even a first run, which takes over ${needed} nodes times steps; ` +
        `raise it, end earlier, or ask for a rougher accuracy`,
    );
  }

  /** A run at finer levels, if the budget allows for it. */
  private async finerRun(coarser: Run, levels: Levels): Promise<Run> {
    const growth = nodesOf(this.plan.configAt(levels)) / nodesOf(coarser.answer.config);
    if (this.work + growth * coarser.work > this.options.budget) throw new OverBudget();
    return (this.best = await this.attempt(levels, this.options.budget));
  }

  /** Steps 2 to 4. */
  private async refine(coarser: Run, group: Group): Promise<Run> {
    const { accuracy } = this.options;
    const finer = await this.finerRun(coarser, moved(coarser.levels, group.axes, 1));
    const gap = (this.lastGap = gapBetween(coarser, finer, accuracy));
    group.gaps.push(gap.size);
    this.isVerified = this.groups.length === 1;
    this.unexplained = 0;
    const pace = paceOf(group.gaps) ?? 1 / GAIN;
    const isSlow =
      this.errorOf(group) > accuracy && (pace > STALLED || gap.size * pace ** FAR > accuracy);
    if (!isSlow || !group.axes.includes("x") || isSpectral(finer.answer.config)) return finer;
    if (group.axes.length > 1 && !this.isSplit) {
      await this.split(group, finer);
    } else if (this.groups.every(({ gaps }) => (gaps.at(-1) ?? 0) <= gap.size)) {
      for (const place of hotSpots(gap))
        this.plan.focusOn(place, finer.answer.config, finer.levels.x);
    }
    return finer;
  }

  /** Step 3. Each new group takes its first gap from a coarser run. */
  private async split(group: Group, best: Run): Promise<void> {
    const alone = group.axes.filter((axis) => axis !== "x").map((axis) => [axis]);
    const withCells: Axis[] = this.plan.regularity === "fronts" ? ["x", "v"] : ["x"];
    const parts: Group[] = [];
    for (const directions of [withCells, ...alone]) {
      if (this.work + best.work > this.options.budget) throw new OverBudget();
      parts.push({ axes: directions, gaps: [(await this.gapBelow(best, directions)).size] });
    }
    this.groups = [...this.groups.filter((other) => other !== group), ...parts];
    this.isSplit = true;
    this.isVerified = false;
  }

  /** The gap to a run that is a level lower in these directions. It is taken whatever the budget, since no claim holds without it. */
  private async gapBelow(best: Run, directions: Axis[]): Promise<Gap> {
    const coarser = await this.attempt(moved(best.levels, directions, -1), Infinity);
    return gapBetween(coarser, best, this.options.accuracy);
  }

  /** Step 6. */
  private async verify(best: Run): Promise<void> {
    const { size } = (this.lastGap = await this.gapBelow(best, [...axes]));
    const explain = (): void => {
      this.unexplained = Math.max(
        this.groups.reduce((rest, { gaps }) => rest - gaps[gaps.length - 1], size),
        0,
      );
    };
    explain();
    if (this.laggingGroup(best)) {
      for (const { axes: directions, gaps } of this.groups)
        gaps[gaps.length - 1] = (await this.gapBelow(best, directions)).size;
      explain();
    }
    this.isVerified = true;
  }

  /** Step 7. */
  private async followInitialData(best: Run): Promise<Run> {
    const { accuracy } = this.options;
    const { v, time } = this.errorsOfRuns();
    let by = 1;
    while (by < LONGEST_LEAP && this.plan.initialError(best.levels.x + by) + v + time > accuracy)
      by++;
    const finer = await this.finerRun(best, moved(best.levels, ["x"], by));
    this.unexplained += gapBetween(best, finer, accuracy).size;
    this.isVerified = !this.laggingGroup(finer);
    return finer;
  }

  /** A run at these levels; with smaller cells if it fails. */
  private async attempt(levels: Levels, budget: number, retries = RETRIES): Promise<Run> {
    const config = this.plan.configAt(levels);
    const before = this.work;
    try {
      const trial = await this.trial(config, budget);
      this.plan.steps.observe(levels.time, trial.longestStep);
      return { ...trial, levels };
    } catch (error) {
      if (!(error instanceof SolverError) || retries === 0) throw error;
      this.work = Math.max(this.work, before + workOf(config, nodesOf(config), FIRST_STEPS));
      if (this.work > budget) throw error;
      if (error.x !== undefined) this.plan.focusOn(error.x, config, levels.x);
      const finer = error.x === undefined ? moved(levels, ["x", "v"], 1) : levels;
      return this.attempt(finer, budget, error.x === undefined ? retries >> 1 : retries - 1);
    }
  }

  private async trial(config: ResolvedConfig, budget: number): Promise<Trial> {
    const { onProgress, signal } = this.options;
    const before = this.work;
    this.runs++;
    onProgress(config, 0);
    // Short runs never pause by themselves.
    if (this.slice.isOver) await this.slice.next();
    if (signal?.aborted) throw new AbortError("cancelled", signal.reason, undefined);
    const trial = await runTrial(config, {
      ...this.options,
      onStep: (work, progress) => {
        this.work = before + work;
        if (this.work > budget) throw new OverBudget();
        onProgress(config, progress);
      },
    });
    this.work = before + trial.work;
    return trial;
  }
}
