/** The time loop, one step at a time. */
import { show } from "../config/errors.js";
import { count, limits } from "../config/limits.js";
import { resolve } from "../config/resolve.js";
import type { Config } from "../config/schema.js";
import { largestStep, roundOff, snapshotTimes } from "../config/time.js";
import { density } from "../diagnostics/moments.js";
import { createSeriesMeter, type SeriesMeter } from "../diagnostics/series.js";
import { loadCore } from "../engine/instance.js";
import { Stepper } from "../engine/stepper.js";
import { addRows } from "../model/equilibrium.js";
import { discretize, type Problem } from "../model/problem.js";
import type { Pair, State } from "../model/state.js";
import { stepFailed } from "./errors.js";
import { Recorder } from "./history.js";
import type { Measurement, Result, StepInfo } from "./result.js";
import { StepControl } from "./step-control.js";
import { findWarnings } from "./warnings.js";

/** A simulation that its caller advances. Dispose of it to free its memory at once. */
export interface Simulation
  extends
    Disposable,
    Readonly<Pick<Result, "rhoInf" | "x" | "v" | "chi1" | "chi2" | "config" | "warnings">> {
  /** The present time. */
  readonly t: number;
  /** Whether `time.end` has been reached. Steps may go on past it. */
  readonly done: boolean;
  /** Takes one step. After a `SolverError` the state is as it was before. */
  step(): StepInfo;
  /** Takes steps up to exactly this time. */
  advanceTo(t: number): void;
  /** A copy of the present state. */
  state(): State;
  /** The result so far. */
  result(): Result;
  dispose(): void;
}

/** Where `Symbol.dispose` is missing, compilers turn `using` into a look-up of this one. */
const disposeKey: typeof Symbol.dispose = ((Symbol as Partial<SymbolConstructor>).dispose ??
  Symbol.for("Symbol.dispose")) as typeof Symbol.dispose;

function toState({ config, grid, equilibrium }: Problem, unknowns: Pair, t: number): State {
  const isLinearized = config.model === "linearized";
  const [f, g] = (["f", "g"] as const).map((species) =>
    isLinearized ? addRows(unknowns[species].slice(), 1, equilibrium[species]) : unknowns[species],
  );
  const state = { t, f, g, rhoF: density(f, grid), rhoG: density(g, grid) };
  return isLinearized ? { ...state, perturbation: unknowns } : state;
}

class Run implements Simulation {
  readonly rhoInf;
  readonly x;
  readonly v;
  readonly chi1;
  readonly chi2;
  readonly config;
  readonly warnings;
  readonly #problem: Problem;
  readonly #end: number;
  readonly #series: SeriesMeter | undefined;
  readonly #control: StepControl;
  readonly #recorder: Recorder;
  readonly #saveAt: number[];
  readonly #snapshots: State[] = [];
  #liveStepper: Stepper | undefined;
  #steps = 0;
  #rejectedSteps = 0;

  constructor(problem: Problem, stepper: Stepper, series: SeriesMeter | undefined) {
    ({ rhoInf: this.rhoInf, chi1: this.chi1, chi2: this.chi2, config: this.config } = problem);
    ({ x: this.x, v: this.v } = problem.grid);
    this.warnings = findWarnings(problem);
    this.#problem = problem;
    this.#end = problem.config.time.end;
    this.#series = series;
    this.#recorder = new Recorder(problem.config.diagnostics);
    this.#control = new StepControl(problem.config.time);
    this.#saveAt = snapshotTimes(problem.config.time);
    this.#liveStepper = stepper;
    this.#record();
  }

  get t(): number {
    return this.#control.t;
  }

  get done(): boolean {
    return this.t >= this.#end;
  }

  step(): StepInfo {
    return this.#stepTowards(Infinity);
  }

  advanceTo(t: number): void {
    if (!Number.isFinite(t) || t < this.t - roundOff(this.t)) {
      throw new RangeError(`advanceTo needs a finite time from t = ${this.t} on, got ${show(t)}`);
    }
    if (this.#steps + (t - this.t) / largestStep(this.#problem.config.time) > limits.steps + 1) {
      const limit = `the limit of ${count(limits.steps)} steps`;
      throw new RangeError(`advanceTo(${t}) would pass ${limit}; configure larger steps`);
    }
    while (!this.#control.reaches(t)) this.#stepTowards(t);
    this.#settle();
  }

  state(): State {
    return toState(this.#problem, this.#stepper.unknowns(), this.t);
  }

  result(): Result {
    const { rhoInf, x, v, chi1, chi2, config, warnings } = this;
    return {
      ...{ rhoInf, x, v, chi1, chi2, config },
      final: this.state(),
      snapshots: [...this.#snapshots],
      history: this.#recorder.history(),
      massDrift: this.#recorder.massChange() / this.#problem.totalMass,
      stats: { steps: this.#steps, rejectedSteps: this.#rejectedSteps, ...this.#stepper.work() },
      warnings,
    };
  }

  dispose(): void {
    this.#liveStepper?.dispose();
    this.#liveStepper = undefined;
  }

  [disposeKey](): void {
    this.dispose();
  }

  get #stepper(): Stepper {
    if (this.#liveStepper) return this.#liveStepper;
    throw new Error("this simulation has been disposed; create a new one");
  }

  #stepTowards(time: number): StepInfo {
    const nextSave = this.#saveAt.at(this.#snapshots.length) ?? Infinity;
    const target = Math.min(time, nextSave, this.done ? Infinity : this.#end);
    for (;;) {
      const plan = this.#control.plan(target);
      const outcome = this.#steps < limits.steps ? this.#stepper.step(plan.dt) : "step-limit";
      if (typeof outcome === "number") {
        this.#control.accept(plan, outcome);
        const step = ++this.#steps;
        const measurement = this.#record();
        const progress = Math.min(1, this.t / this.#end);
        return Object.assign(measurement, { t: this.t, step, dt: plan.dt, progress });
      }
      const canShrink = outcome === "no-convergence" || outcome === "non-finite";
      if (!canShrink || !this.#control.reject(plan)) {
        throw stepFailed(outcome, plan.dt, this.result());
      }
      this.#rejectedSteps++;
    }
  }

  #record(): Measurement {
    const { distance, excessMass, rhoFDistance, rhoGDistance } = this.#stepper.measures();
    const massDifference = this.#problem.equilibrium.massDifference + excessMass;
    const measurement = { t: this.t, distance, massDifference, rhoFDistance, rhoGDistance };
    if (this.#series) Object.assign(measurement, this.#series(this.state()));
    this.#recorder.record(measurement);
    this.#settle();
    return measurement;
  }

  /** Takes the snapshots that are due, and absorbs targets that only rounding keeps apart. */
  #settle(): void {
    const [saveAt, snapshots] = [this.#saveAt, this.#snapshots];
    while (snapshots.length < saveAt.length && this.#control.reaches(saveAt[snapshots.length])) {
      snapshots.push({ ...this.state(), t: saveAt[snapshots.length] });
    }
    this.#control.reaches(this.#end);
    this.#recorder.retime(this.t);
  }
}

/**
 * Sets up a simulation at t = 0, to be advanced by hand.
 *
 * @throws {ConfigError} If the configuration is not valid.
 */
export async function createSimulation(config: Config): Promise<Simulation> {
  const { problem, unknowns } = discretize(resolve(config));
  const isAsked = problem.config.diagnostics.length > 0;
  const series = isAsked ? createSeriesMeter(problem, toState(problem, unknowns, 0)) : undefined;
  return new Run(problem, new Stepper(await loadCore(), problem, unknowns), series);
}
