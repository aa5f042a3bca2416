/** The time loop, one step at a time. */
import { isOpen, type Species } from "../config/boundary.js";
import { hasAbsorption } from "../config/coefficients.js";
import { brief, show } from "../config/errors.js";
import { count, limits } from "../config/limits.js";
import { findParameterWarnings } from "../config/parameters.js";
import { resolve } from "../config/resolve.js";
import type { Config } from "../config/schema.js";
import { hasVaryingSources } from "../config/sources.js";
import { spaceOf } from "../config/space.js";
import { largestStep, snapshotTimes } from "../config/time.js";
import { roundOff } from "../config/times.js";
import { createSeriesMeter, type SeriesMeter } from "../diagnostics/series.js";
import { loadCore } from "../engine/instance.js";
import { type Measures, Stepper, type Work } from "../engine/stepper.js";
import { nodesOf } from "../model/grid.js";
import { sampleData } from "../model/initial-data.js";
import type { Currents } from "../model/inflow.js";
import { withNegligibleSpecies } from "../model/negligible.js";
import { discretize, type Problem } from "../model/problem.js";
import type { Pair, State } from "../model/state.js";
import { paint, strokesOn } from "../model/strokes.js";
import { findLongDefaultSteps } from "./default-steps.js";
import {
  createRunRoundings,
  findRoundedCurrents,
  knownDigits,
  largestCurrent,
} from "./currents.js";
import { CurveRecorder } from "./curves/recorder.js";
import { curveNames } from "./curves/times.js";
import { Driving } from "./driving.js";
import { AbortError, stepFailed } from "./errors.js";
import { currentSeries, Recorder } from "./history.js";
import type { RunOptions, Simulation, SimulationOptions } from "./interface.js";
import { checkOptions } from "./options.js";
import type { Measurement, Result, Stats, StepInfo, Warning } from "./result.js";
import { setUp } from "./set-up.js";
import { toState, withDensities } from "./states.js";
import { withSteadyState } from "./steady/steady-state.js";
import { type Clock, StepControl } from "./step-control.js";
import { Stepping } from "./stepping.js";
import { TimeSlice } from "./time-slice.js";
import { type Verdict, verdictAt } from "./verdict.js";
import { findWarnings, nonFiniteObservable } from "./warnings.js";
import { type ResolutionIndicators, Watch } from "./watch.js";

/** What a run has done so far, beside its unknowns. */
export interface Past extends Pick<Result, "history" | "curves" | "stats" | "snapshots"> {
  clock: Clock;
  /** How many snapshots were taken, those that went to `onSnapshot` included. */
  snapshotCount: number;
  warmStart: Float64Array;
  strain?: ResolutionIndicators | undefined;
}

/** All that a run needs to go on. */
export interface Position {
  problem: Problem;
  unknowns: Pair;
  past?: Past;
  verdict?: Verdict | undefined;
}

/** Where `Symbol.dispose` is missing, compilers turn `using` into a look-up of this one. */
const disposeKey: typeof Symbol.dispose = ((Symbol as Partial<SymbolConstructor>).dispose ??
  Symbol.for("Symbol.dispose")) as typeof Symbol.dispose;

/** f and g at t = 0, for a run that goes on from a checkpoint. They were checked when it began. */
function initialValues(problem: Problem): Pair {
  const { config, grid } = problem;
  const [f, g] = (["f", "g"] as const).map((species) =>
    paint(
      sampleData(species, config, grid, problem).values,
      strokesOn(species, config),
      grid,
      config,
    ),
  );
  return { f, g };
}

/** What only some runs need beside their stepper. */
interface Companions {
  series: SeriesMeter | undefined;
  watch: Watch | undefined;
  driving: Driving | undefined;
}

export class Run implements Simulation {
  readonly rhoInf;
  readonly rhoGInf;
  declare readonly steady?: State;
  readonly x: Float64Array;
  readonly v: Float64Array;
  readonly xWeights: Float64Array;
  readonly vWeights: Float64Array;
  readonly chi1;
  readonly chi2;
  readonly config;
  declare readonly negligible?: Species[];
  /** Those of its grid and its steps. */
  #ownWarnings: Warning[];
  /** Those that no later step can change. */
  #lastingWarnings: Warning[];
  readonly #finiteObservables: Set<string>;
  readonly #problem: Problem;
  readonly #verdict: Verdict | undefined;
  readonly #end: number;
  /** Where a wall is open. */
  readonly #currentRoundings: ((measures: Measures) => Currents) | undefined;
  readonly #series: SeriesMeter | undefined;
  readonly #control: StepControl;
  readonly #stepping: Stepping;
  readonly #recorder: Recorder;
  readonly #curves: CurveRecorder;
  readonly #saveAt: number[];
  readonly #snapshots: State[];
  readonly #onSnapshot: (state: State) => void;
  /** The work that was done before this stepper. */
  readonly #earlierWork: Work | undefined;
  #liveStepper: Stepper | undefined;
  #snapshotCount: number;
  #isInCallback = false;

  static async create(position: Position, options: SimulationOptions): Promise<Run> {
    const { problem, unknowns, past } = position;
    const initial = (): State =>
      toState(problem, past ? discretize(problem.config).unknowns : unknowns, 0);
    const { isHighOrder } = spaceOf(problem.config);
    const watch = isHighOrder
      ? new Watch(problem, past ? initialValues(problem) : unknowns, past?.strain)
      : undefined;
    const isAsked = problem.config.diagnostics.length > 0 || problem.config.observables;
    const series = isAsked ? createSeriesMeter(problem, initial) : undefined;
    const driving = hasVaryingSources(problem.config) ? new Driving(problem) : undefined;
    const stepper = new Stepper(await loadCore(), problem, unknowns, {
      hasVaryingSources: driving !== undefined,
      interpolates: curveNames(problem.config).length > 0,
    });
    try {
      driving?.start(stepper);
      return new Run(position, stepper, { series, watch, driving }, options);
    } catch (error) {
      stepper.dispose();
      throw error;
    }
  }

  private constructor(
    { problem, past, verdict }: Position,
    stepper: Stepper,
    { series, watch, driving }: Companions,
    { onSnapshot }: SimulationOptions,
  ) {
    ({ rhoInf: this.rhoInf, rhoGInf: this.rhoGInf } = problem);
    ({ chi1: this.chi1, chi2: this.chi2, config: this.config } = problem);
    // Copies, since what a user does to them must not reach the densities.
    const { x, v, xWeights, vWeights } = problem.grid;
    [this.x, this.v, this.xWeights, this.vWeights] = [x, v, xWeights, vWeights].map((values) =>
      values.slice(),
    );
    const { steady } = problem;
    if (steady)
      this.steady = withDensities(
        { f: steady.f.slice(), g: steady.g.slice() },
        problem.grid,
        Infinity,
      );
    if (problem.negligible) this.negligible = problem.negligible;
    this.#verdict = verdict;
    this.#ownWarnings = this.#lastingWarnings = findWarnings(problem);
    this.#finiteObservables = new Set(Object.keys(problem.config.observables ?? {}));
    this.#problem = problem;
    this.#end = problem.config.time.end;
    this.#currentRoundings = isOpen(problem.config) ? createRunRoundings(problem) : undefined;
    this.#series = series;
    this.#recorder = new Recorder(problem.config, past?.history);
    this.#curves = new CurveRecorder(problem, driving, past);
    this.#control = new StepControl(problem.config.time, past?.clock);
    this.#saveAt = snapshotTimes(problem.config.time);
    this.#snapshots = past?.snapshots ?? [];
    this.#snapshotCount = past?.snapshotCount ?? 0;
    this.#onSnapshot = onSnapshot ?? ((state) => this.#snapshots.push(state));
    this.#earlierWork = past?.stats;
    this.#stepping = new Stepping(problem, this.#control, watch, driving, past);
    this.#liveStepper = stepper;
    if (past) {
      stepper.restore(past.warmStart);
      for (const name of this.#finiteObservables) {
        const step = past.history[name].findIndex((value) => !Number.isFinite(value));
        if (step >= 0)
          this.#noteNonFinite({ [name]: past.history[name][step] }, past.history.t[step]);
      }
      series?.(this.state());
      this.#updateWarnings();
      this.#settle();
    } else {
      this.#record();
    }
  }

  /** Static, so that it is no part of what users see of a simulation. */
  static position(run: Run): Required<Position> {
    const past = {
      history: run.#recorder.history(),
      curves: run.#curves.curves(),
      stats: run.#stats(),
      snapshots: run.#snapshots,
      clock: run.#control.clock(),
      snapshotCount: run.#snapshotCount,
      warmStart: run.#stepper.warmStart(),
      strain: run.#stepping.watch?.strain,
    };
    const verdict = run.#verdict;
    return { problem: run.#problem, unknowns: run.#stepper.unknowns(), past, verdict };
  }

  get warnings(): Warning[] {
    return this.#verdict ? verdictAt(this.#verdict, this.t).warnings : this.#ownWarnings;
  }

  get t(): number {
    return this.#control.t;
  }

  get done(): boolean {
    return this.t >= this.#end;
  }

  step(): StepInfo {
    this.#refuseReentry("step");
    return this.#stepTowards(Infinity);
  }

  advanceTo(t: number): void {
    this.#refuseReentry("advanceTo");
    if (!Number.isFinite(t) || t < this.t - roundOff(this.t)) {
      throw new RangeError(`advanceTo needs a finite time from t = ${this.t} on, got ${show(t)}`);
    }
    const { steps } = this.#stepping.counts;
    if (steps + (t - this.t) / largestStep(this.#problem.config.time) > limits.steps + 1) {
      const limit = `the limit of ${count(limits.steps)} steps`;
      throw new RangeError(`advanceTo(${t}) would pass ${limit}; configure larger steps`);
    }
    while (!this.#control.reaches(t)) this.#stepTowards(t);
    this.#settle();
  }

  async run(options: RunOptions = {}): Promise<Result> {
    this.#refuseReentry("run");
    checkOptions(options, ["onStep", "signal"]);
    const { onStep, signal } = options;
    const slice = new TimeSlice();
    while (!this.done) {
      if (slice.isOver) await slice.next();
      if (signal?.aborted) {
        const message = `the simulation was cancelled at t = ${brief(this.t)}`;
        throw new AbortError(message, signal.reason, this.result());
      }
      const step = this.step();
      onStep?.(step);
    }
    return this.result();
  }

  state(): State {
    return toState(this.#problem, this.#stepper.unknowns(), this.t);
  }

  result(): Result {
    const { rhoInf, rhoGInf, steady, negligible, chi1, chi2, config } = this;
    return {
      rhoInf,
      rhoGInf,
      ...nodesOf(this),
      chi1,
      chi2,
      config,
      ...(steady && { steady }),
      ...(negligible && { negligible }),
      final: this.state(),
      snapshots: [...this.#snapshots],
      history: this.#recorder.history(),
      curves: this.#curves.curves(),
      massDrift: this.#recorder.massDrift(this.#problem.totalMass),
      stats: this.#stats(),
      warnings: this.#ownWarnings,
      ...(this.#verdict && verdictAt(this.#verdict, this.t)),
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

  #refuseReentry(method: string): void {
    if (!this.#isInCallback) return;
    throw new Error(
      `${method}() was called from within onSnapshot, in the middle of a step, and a simulation ` +
        `cannot be re-entered; call it after that step has returned`,
    );
  }

  #stats(): Stats {
    const work = this.#stepper.work();
    for (const key of Object.keys(work) as (keyof Work)[])
      work[key] += this.#earlierWork?.[key] ?? 0;
    return { ...this.#stepping.counts, ...work };
  }

  #stepTowards(time: number): StepInfo {
    const nextSave = this.#saveAt.at(this.#snapshotCount) ?? Infinity;
    const target = Math.min(time, nextSave, this.done ? Infinity : this.#end);
    const { dt, failure } = this.#stepping.step(this.#stepper, target);
    if (failure) {
      const x = failure === "no-convergence" ? this.#stepper.negativePlace() : undefined;
      throw stepFailed(failure, dt, this.result(), x);
    }
    const measurement = this.#record();
    const step = this.#stepping.counts.steps;
    const progress = Math.min(1, this.t / this.#end);
    return Object.assign(measurement, { t: this.t, step, dt, progress });
  }

  #record(): Measurement {
    const measures = this.#stepper.measures();
    const { distance, excessMass, rhoFDistance, rhoGDistance } = measures;
    const massDifference = this.#problem.equilibrium.massDifference + excessMass;
    const measurement = { t: this.t, distance, massDifference, rhoFDistance, rhoGDistance };
    const { massInflow, absorbedF, absorbedG } = this.#stepping.exchange;
    if (hasAbsorption(this.config)) Object.assign(measurement, { absorbedF, absorbedG });
    const roundings = this.#currentRoundings?.(measures);
    if (roundings) {
      const currents = knownDigits(this.#stepper.currents(), roundings);
      Object.assign(measurement, currentSeries(currents), { massInflow });
    }
    if (this.#series) {
      const values = this.#series(this.state());
      Object.assign(measurement, values);
      this.#noteNonFinite(values, this.t);
    }
    this.#recorder.record(measurement);
    this.#curves.record(measurement, this.#stepper, roundings);
    this.#updateWarnings();
    this.#settle();
    return measurement;
  }

  /** Warns once of each observable that is no number. A checkpoint has that in its history. */
  #noteNonFinite(values: Partial<Record<string, number>>, t: number): void {
    for (const name of this.#finiteObservables) {
      const warnings = nonFiniteObservable(name, values[name] ?? 0, t);
      if (warnings.length === 0) continue;
      this.#finiteObservables.delete(name);
      this.#ownWarnings = this.#lastingWarnings = [...this.#lastingWarnings, ...warnings];
    }
  }

  #updateWarnings(): void {
    const { watch } = this.#stepping;
    const roundings =
      this.done && this.t > 0 ? this.#currentRoundings?.(this.#stepper.measures()) : undefined;
    if (!watch && !roundings) return;
    // Currents that tend to an equilibrium's 0 are judged by their peaks, and others by their last values.
    // If none is known to flow, nothing has happened yet.
    const currents = roundings && this.#recorder.currents(this.steady ? "last" : "peak");
    this.#ownWarnings = [
      ...this.#lastingWarnings,
      ...(watch?.warnings(this.t) ?? []),
      ...(currents && largestCurrent(currents) > 0 ? findRoundedCurrents(currents, roundings) : []),
    ];
  }

  /** Takes the snapshots that are due, and absorbs targets that only rounding keeps apart. */
  #settle(): void {
    const saveAt = this.#saveAt;
    while (
      this.#snapshotCount < saveAt.length &&
      this.#control.reaches(saveAt[this.#snapshotCount])
    ) {
      // Counted first, so that a checkpoint saved from the callback does not take it again.
      const snapshot = { ...this.state(), t: saveAt[this.#snapshotCount++] };
      this.#isInCallback = true;
      try {
        this.#onSnapshot(snapshot);
      } catch (error) {
        this.#snapshotCount--;
        throw error;
      } finally {
        this.#isInCallback = false;
      }
    }
    this.#control.reaches(this.#end);
    this.#recorder.retime(this.t);
  }
}

/** A simulation at t = 0, by the method that the configuration names. */
export async function createRun(
  config: Config,
  options: SimulationOptions,
  verdict?: Verdict,
): Promise<Run> {
  const { problem: guess, unknowns } = setUp(resolve(config));
  guess.warnings.unshift(...findParameterWarnings(config));
  guess.warnings.push(...findLongDefaultSteps(guess, unknowns));
  const problem = withNegligibleSpecies(await withSteadyState(guess, unknowns), unknowns);
  return Run.create({ problem, unknowns, verdict }, options);
}
