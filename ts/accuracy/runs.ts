/** Takes the runs of a search, each once and within the budget. */
import { invalid } from "../config/errors.js";
import { count } from "../config/limits.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { SolverError } from "../simulation/errors.js";
import { TimeSlice } from "../simulation/time-slice.js";
import { type Levels, moved, type RefinementPlan } from "./plan.js";
import type { Outcome, Question, Trial, TrialOptions } from "./trial.js";

/** A trial, and the levels of its plan. */
export type Run = Trial & { levels: Levels };

/** Keeps the trials of a search. Those alone decide its course, so with the journal of an earlier search it goes on where that stopped. */
export interface Journal {
  find: (config: ResolvedConfig) => Trial | undefined;
  add: (trial: Trial) => void;
}

export interface RunOptions extends Omit<TrialOptions, "onStep" | "start"> {
  /** The most that the work of all runs may come to. */
  budget: number;
  /** The most that a first run may take, where the budget allows none. */
  lastResort: number;
  journal?: Journal | undefined;
  onProgress: (config: ResolvedConfig, progress: number) => void;
}

/** A first run may take this much work whatever the budget, so that there is an answer. It takes about a second. */
const FIRST_RUN = 3e6;
/** A run that is one level finer takes about three times as long, so the first leaves room for it. */
const FIRST_SHARE = 1 / 4;
/** Each retry shrinks the cells at a failure threefold, so these reach 1e-5 of the first ones. */
const RETRIES = 10;

export class OverBudget extends Error {}

export class Runs<Answer> {
  count = 0;
  private work = 0;
  private readonly taken = new Map<string, Run>();
  /** The finest run. Whole results are large, so only its own is kept; and it has none if it came from the journal. */
  private finest: { run: Run; outcome: Outcome<Answer> | undefined } | undefined;
  private readonly slice = new TimeSlice();

  constructor(
    readonly plan: RefinementPlan,
    private readonly question: Question<Answer>,
    private readonly options: RunOptions,
  ) {}

  /**
   * At the plan's first levels, or at lower ones that fit the budget. One that would leave too little of
   * that for finer runs is given up, and taken again with looser steps.
   */
  async first(share = FIRST_SHARE): Promise<Run> {
    const { plan, question, options } = this;
    const allowed = Math.max(options.budget, FIRST_RUN);
    let levels = plan.start;
    while (
      question.workOf(plan.configAt(levels)) > FIRST_SHARE * allowed &&
      levels.x + levels.v > 0
    )
      levels = moved(levels, ["x", "v"], -1);
    const limit = share < 1 ? share * allowed : Math.max(allowed, options.lastResort);
    try {
      const run = await this.take(levels, this.work + limit, RETRIES);
      return plan.steps.follow(run) ? run : await this.first(share);
    } catch (error) {
      if (!(error instanceof OverBudget)) throw error;
    }
    if (share < 1) {
      plan.steps.loosen();
      return this.first(1);
    }
    const needed = count(Math.max(question.workOf(plan.configAt(levels)), limit));
    throw invalid(
      "budget",
      `= ${count(this.options.budget)} is too small for even a first run, which takes over ${needed} nodes ` +
        `times steps; raise it, end earlier, or ask for a rougher accuracy`,
    );
  }

  /** The next finest run, if the budget allows for it. */
  finer(levels: Levels): Promise<Run> {
    return this.take(levels, this.options.budget, RETRIES);
  }

  /** A run to compare the finest with. It is taken whatever the budget, since no claim holds without it. */
  async coarser(levels: Levels): Promise<Run> {
    return this.taken.get(this.keyOf(levels)) ?? this.take(levels, Infinity, RETRIES);
  }

  affords(levels: Levels): boolean {
    return this.work + this.question.workOf(this.plan.configAt(levels)) <= this.options.budget;
  }

  requireBudgetFor(work: number, budget = this.options.budget): void {
    if (this.work + work > budget) throw new OverBudget();
  }

  /** The whole result of the finest run, unless that came from the journal. */
  outcomeOf(run: Run): Outcome<Answer> | undefined {
    return this.finest?.run === run ? this.finest.outcome : undefined;
  }

  /** Takes a run from the journal again, for its whole result. */
  async repeat({ config }: Run): Promise<Outcome<Answer>> {
    return (await this.simulate(config, Infinity)).outcome;
  }

  private keyOf(levels: Levels): string {
    return JSON.stringify([levels, this.plan.revision]);
  }

  /** A run that fails gets smaller cells where it did. A first run that fails at no one place gets a finer grid. */
  private async take(levels: Levels, budget: number, retries: number): Promise<Run> {
    const { plan, question, options } = this;
    const config = plan.configAt(levels);
    const before = this.work;
    this.requireBudgetFor(question.workOf(config), budget);
    this.count++;
    try {
      const stored = options.journal?.find(config);
      const { trial, outcome } = stored ? { trial: stored } : await this.simulate(config, budget);
      if (!stored) options.journal?.add(trial);
      const run = { ...trial, levels };
      this.work = before + trial.work;
      this.taken.set(this.keyOf(levels), run);
      if (budget < Infinity) this.finest = { run, outcome };
      return run;
    } catch (error) {
      if (!(error instanceof SolverError) || retries === 0) throw error;
      this.work = Math.max(this.work, before + question.workOf(config));
      if (error.x !== undefined) plan.focusOn(error.x, config, levels.x);
      else if (this.finest) throw error;
      else return this.take(moved(levels, ["x", "v"], 1), budget, retries >> 1);
      return this.take(levels, budget, retries - 1);
    }
  }

  private async simulate(
    config: ResolvedConfig,
    budget: number,
  ): ReturnType<Question<Answer>["take"]> {
    const { onProgress } = this.options;
    const before = this.work;
    onProgress(config, 0);
    // Short runs never pause by themselves, and a signal would not get through.
    if (this.slice.isOver) await this.slice.next();
    return this.question.take(config, {
      ...this.options,
      start: this.finest?.run,
      onStep: (work, progress) => {
        this.work = before + work;
        this.requireBudgetFor(0, budget);
        onProgress(config, progress);
      },
    });
  }
}
