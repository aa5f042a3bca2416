/** A parameter sweep: a run for each combination of values. */
import { idleBudget } from "../accuracy/goal.js";
import { resolveProblem } from "../accuracy/problem.js";
import { requireHomogeneous } from "../config/coefficients.js";
import { ConfigError, invalid, show } from "../config/errors.js";
import { limits } from "../config/limits.js";
import { isMachineFault, machineError } from "../config/machine.js";
import { asksForAccuracy, statedAccuracy } from "../config/method.js";
import { resolveReal } from "../config/numbers.js";
import { unusedParameters } from "../config/parameters.js";
import { completeForSpectrum, completeForSteadyState, resolve } from "../config/resolve.js";
import { hasFunctions } from "../config/validate.js";
import { AbortError, type Config, type SolveOptions } from "../index.js";
import { discretize } from "../model/problem.js";
import { requireUniformMesh } from "../model/uniformity.js";
import { lacksFourierModes } from "../simulation/warnings.js";
import { resolveModes } from "../simulation/modes.js";
import { checkOptions } from "../simulation/options.js";
import {
  type Axis,
  configOf,
  type Range,
  resolveAxes,
  runCount,
  tiedKeys,
  valuesOf,
} from "./axes.js";
import { resolveCount } from "./counts.js";
import type { Outcome, Task } from "./outcome.js";
import { createPool } from "./platform.js";
import { createLocalPool } from "./pool.js";

export interface SweepOptions {
  /** The values of each key, such as `"grid.length"`, or of each of the `parameters`. */
  vary: Record<string, ArrayLike<unknown> | Range>;
  /** Groups of varied keys that take their values in step, and not in every combination. */
  together?: string[][] | undefined;
  /** Computes the exact rates alone, with no time stepping. */
  spectrumOnly?: boolean | undefined;
  /** Solves for the steady states and their currents, with no time stepping and no rates. */
  steady?: boolean | undefined;
  /** Sets the key `accuracy`. */
  accuracy?: SolveOptions["accuracy"];
  /** The budget of each run that is solved to an accuracy. */
  budget?: SolveOptions["budget"];
  /** The Fourier modes to take the exact rates from. By default all. */
  modes?: ArrayLike<number> | undefined;
  /** How many worker threads. By default one for each core. */
  jobs?: number | undefined;
  /** Called after each run, in the order in which they end. */
  onProgress?: ((update: { row: SweepRow; progress: number }) => void) | undefined;
  /** Cancels the sweep, which then rejects with an `AbortError` that holds the rows so far. */
  signal?: AbortSignal | undefined;
}

export interface SweepRow extends Outcome {
  /** The value of each varied key. */
  values: Record<string, unknown>;
}

export interface Sweep {
  /** The varied keys. */
  keys: string[];
  /** One for each run. The last key changes fastest. */
  rows: SweepRow[];
  /** The groups of them that were varied in step, if there are any. */
  together?: string[][];
  /** Set if the rows are steady states. */
  isSteady?: true;
}

/** All that decides the rows. */
export interface SweepPlan extends Task {
  axes: Axis[];
}

/** Where no run can start, it is the input that is at fault, and not a run. */
function requireOneRun({ config, axes, spectrumOnly, steady, modes, budget }: SweepPlan): void {
  let first: ConfigError | undefined;
  for (let index = 0; index < runCount(axes); index++) {
    try {
      const run = configOf(config, axes, index);
      if (asksForAccuracy(run)) {
        statedAccuracy(run);
        const problem = resolveProblem(run, steady || spectrumOnly);
        if (modes) requireHomogeneous("the spectrum", problem);
        return;
      }
      if (budget !== undefined) throw idleBudget("budget", budget);
      const complete = (given: Config): Config =>
        spectrumOnly ? completeForSpectrum(given, !lacksFourierModes(given)) : given;
      const resolved = resolve(run, steady ? completeForSteadyState : complete);
      resolveModes(modes, resolved);
      const { grid } = discretize(resolved).problem;
      // Without Fourier modes to choose from, the rates are those of `decayModes`.
      if (!spectrumOnly || !modes) return;
      requireUniformMesh(grid, "the spectrum");
      requireHomogeneous("the spectrum", resolved);
      return;
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      first ??= error;
    }
  }
  if (first) throw first;
}

/** Varying a parameter that nothing uses would give equal rows. */
function requireUsed({ config, axes }: SweepPlan): void {
  const unused = unusedParameters(
    config,
    axes.map(({ path, values }) => [path, values]),
  );
  const idle = axes.find(({ path }) => path[0] === "parameters" && unused.includes(path[1]));
  if (!idle) return;
  const cure = "use it in an expression, or vary the key that it was meant for";
  throw invalid(
    idle.path.join("."),
    `is varied, but no key uses it, so the rows would be equal; ${cure}`,
  );
}

export function planSweep(config: Config, options: SweepOptions): SweepPlan {
  const [spectrumOnly, steady] = (["spectrumOnly", "steady"] as const).map((key) => {
    const given: unknown = options[key] ?? false;
    if (typeof given === "boolean") return given;
    throw invalid(key, `must be true or false, got ${show(given)}`);
  });
  if (steady && (spectrumOnly || options.modes)) {
    throw invalid(
      "steady",
      "gives no rates, so it does not go with the options of a spectrum; leave one out",
    );
  }
  const axes = resolveAxes(config, options.vary, options.together);
  const modes = options.modes
    ? resolveModes(options.modes, { grid: { nx: limits.nx } })
    : undefined;
  const { accuracy } = options;
  const budget =
    options.budget === undefined
      ? undefined
      : resolveReal("budget", options.budget, {}, "positive");
  const stated = accuracy === undefined ? config : { ...config, accuracy };
  const plan = { config: stated, axes, spectrumOnly, steady, modes, budget };
  requireOneRun(plan);
  requireUsed(plan);
  return plan;
}

/** Takes the runs of these indices, or as many as end before the signal is aborted. */
export async function takeRuns(
  { axes, ...task }: SweepPlan,
  indices: number[],
  { jobs, signal }: Pick<SweepOptions, "jobs" | "signal">,
  onOutcome: (index: number, outcome: Outcome) => void,
): Promise<void> {
  if (indices.length === 0) return;
  const taskOf = (index: number): Task => ({ ...task, config: configOf(task.config, axes, index) });
  const isLocal = indices.some((index) => hasFunctions(taskOf(index).config));
  const pool = isLocal ? createLocalPool() : await createPool(jobs, indices.length);

  const finished = new AbortController();
  const isOver = (): boolean => finished.signal.aborted || signal?.aborted === true;
  const queue = indices.values();
  const feed = async (): Promise<void> => {
    for (const index of queue) {
      const outcome = isOver() ? undefined : await pool.run(taskOf(index));
      if (!outcome || isOver()) return;
      if (isMachineFault(outcome.reason)) throw machineError(outcome.reason);
      onOutcome(index, outcome);
    }
  };
  try {
    await new Promise((stop, fail) => {
      signal?.addEventListener("abort", stop, { signal: finished.signal });
      Promise.all(Array.from({ length: pool.capacity }, feed)).then(stop, fail);
    });
  } finally {
    finished.abort();
    await pool.close();
  }
}

function rowOf(axes: Axis[], index: number, outcome: Outcome): SweepRow {
  const values = valuesOf(axes, index).map((value, n): [string, unknown] => [axes[n].key, value]);
  return { values: Object.fromEntries(values), ...outcome };
}

/** The rows of the runs that have ended, in order. */
export function gather(
  { axes, steady }: Pick<SweepPlan, "axes" | "steady">,
  outcomes: Map<number, Outcome>,
): Sweep {
  const rows = [...outcomes].sort(([a], [b]) => a - b).map((entry) => rowOf(axes, ...entry));
  const together = tiedKeys(axes);
  return {
    keys: axes.map(({ key }) => key),
    rows,
    ...(together.length > 0 && { together }),
    ...(steady && { isSteady: true }),
  };
}

/**
 * Runs every combination of the varied values. A run that fails is a row with its reason.
 *
 * @example
 * const { rows } = await sweep({ preset: "test3" }, { vary: { "grid.length": [2, 4, 8] } });
 *
 * @throws {ConfigError} If an option is not valid, or the configuration of no run is.
 * @throws {AbortError} If the signal is aborted.
 */
export async function sweep(config: Config, options: SweepOptions): Promise<Sweep> {
  const given = { ...options };
  checkOptions(given, [
    "vary",
    "together",
    "spectrumOnly",
    "steady",
    "accuracy",
    "budget",
    "modes",
    "jobs",
    "onProgress",
    "signal",
  ]);
  if (given.jobs !== undefined) resolveCount("jobs", given.jobs, 1, limits.jobs);
  const plan = planSweep(config, given);
  const total = runCount(plan.axes);
  const outcomes = new Map<number, Outcome>();
  await takeRuns(plan, [...Array(total).keys()], given, (index, outcome) => {
    outcomes.set(index, outcome);
    given.onProgress?.({ row: rowOf(plan.axes, index, outcome), progress: outcomes.size / total });
  });
  const result = gather(plan, outcomes);
  if (outcomes.size === total) return result;
  const message = `the sweep was cancelled after ${outcomes.size} of ${total} runs`;
  throw new AbortError(message, given.signal?.reason, result);
}
