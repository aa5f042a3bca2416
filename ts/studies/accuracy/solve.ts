/** An answer to a stated accuracy. */
import { brief, invalid, show, type Warning } from "../../config/errors.js";
import { resolveReal, resolveTolerance } from "../../config/numbers.js";
import { findParameterWarnings } from "../../config/parameters.js";
import {
  AbortError,
  type Config,
  type ResolvedConfig,
  type Result,
  type SteadyState,
} from "../../index.js";
import { checkOptions } from "../../simulation/options.js";
import { RefinementPlan } from "./plan.js";
import { overriddenKeys, resolveProblem } from "./problem.js";
import { type Errors, type Obstacle, Search } from "./search.js";
import type { Answer } from "./trial.js";

export interface SolveOptions {
  /** The error allowed in ρ_f and ρ_g, as a share of their largest values at that time. Default 1e-6. */
  accuracy?: number | string | undefined;
  /** The most work to spend, in nodes of phase space times steps. Default 2e8, which takes about a minute. */
  budget?: number | string | undefined;
  /** Solves for the steady state, in place of a run. */
  steady?: boolean | undefined;
  /** Called as each run starts, and after its steps. `progress` is that of the run, and `error` the best estimate so far. */
  onProgress?:
    | ((update: { run: number; progress: number; config: ResolvedConfig; error: Errors }) => void)
    | undefined;
  /** Cancels the work, which then rejects with an `AbortError` that holds the best answer so far, if there is one. */
  signal?: AbortSignal | undefined;
}

/** What `solve` adds to a result. */
export interface Accuracy {
  /** The one that was asked for. */
  accuracy: number;
  /** The estimated error in each direction. Their sum is within `accuracy`, or there is a warning. */
  error: Errors;
  /** The keys of the configuration that were set aside. */
  overridden: string[];
  /** How many runs it took. */
  runs: number;
}

const DEFAULT_ACCURACY = 1e-6;
const DEFAULT_BUDGET = 2e8;

/** Advice on keys that the search has chosen, and whose effect on the densities it has measured. */
const superseded = [
  "unresolved-profile",
  "unresolved-data",
  "unresolved-modes",
  "unresolved-coefficient",
  "unresolved-inflow",
  "unresolved-strokes",
  "recurrence",
  "stiff-reaction",
];

function shortfall({ accuracy, error }: Accuracy, obstacle: Obstacle, budget: number): Warning {
  const total = error.x + error.v + error.time;
  const worst =
    total === Infinity ? "" : Object.entries(error).reduce((a, b) => (b[1] > a[1] ? b : a))[0];
  const estimate = worst
    ? `the error is about ${total.toExponential(1)}, mostly in ${worst}`
    : "the error is not known";
  const reason =
    obstacle === "budget"
      ? `the budget of ${budget.toExponential()} is spent; raise it, or smooth any jumps in the data`
      : obstacle === "rounding"
        ? "rounding allows no more digits; ask for fewer"
        : `a finer run failed: ${obstacle.message}`;
  return {
    code: "accuracy-not-met",
    message: `the accuracy of ${brief(accuracy)} was not met, and ${estimate}: ${reason}`,
  };
}

/** @param keepsSnapshots Without them, memory does not grow with their number. */
export async function searchFor(
  given: Config,
  options: SolveOptions,
  keepsSnapshots: boolean,
): Promise<Answer & Accuracy> {
  checkOptions(options, ["accuracy", "budget", "steady", "onProgress", "signal"]);
  const { signal, onProgress } = options;
  const isSteady: unknown = options.steady ?? false;
  if (typeof isSteady !== "boolean")
    throw invalid("steady", `must be true or false, got ${show(isSteady)}`);
  const accuracy = resolveTolerance("accuracy", options.accuracy ?? DEFAULT_ACCURACY, {}, "1e-6");
  const budget = resolveReal("budget", options.budget ?? DEFAULT_BUDGET, {}, "positive");
  const problem = resolveProblem(given, isSteady);
  const search: Search = new Search(new RefinementPlan(problem, accuracy, isSteady), {
    accuracy,
    budget,
    isSteady,
    keepsSnapshots,
    signal,
    onProgress: (config, progress) =>
      onProgress?.({ run: search.runs, progress, config, error: search.errors() }),
  });
  const describe = (answer: Answer, obstacle?: Obstacle): Answer & Accuracy => {
    const overridden = overriddenKeys(given, problem, answer.config, isSteady);
    const found = { accuracy, error: search.errors(), overridden, runs: search.runs };
    const warnings = [
      ...(obstacle ? [shortfall(found, obstacle, budget)] : []),
      ...findParameterWarnings(given),
      ...answer.warnings.filter(({ code }) => !superseded.includes(code)),
    ];
    return { ...answer, ...found, warnings };
  };
  try {
    const { best, obstacle } = await search.run();
    return describe(best.answer, obstacle);
  } catch (error) {
    if (!(error instanceof AbortError)) throw error;
    const partial = search.best && describe(search.best.answer);
    throw new AbortError(`the search was cancelled in run ${search.runs}`, error.cause, partial);
  }
}

/**
 * Solves the equations to an accuracy. The configuration gives the problem; the method, the grid and the
 * steps are chosen here, and the result's `config` reruns them.
 *
 * @example
 * const { final, error } = await solve({ preset: "test3" }, { accuracy: 1e-6 });
 *
 * @throws {ConfigError} If the configuration or an option is not valid, or data are values that cannot be refined.
 * @throws {SolverError} If not even a first run can be solved.
 * @throws {AbortError} If the signal is aborted.
 */
export function solve(
  config: Config,
  options: SolveOptions & { steady: true },
): Promise<SteadyState & Accuracy>;
export function solve(
  config: Config,
  options?: SolveOptions & { steady?: false | undefined },
): Promise<Result & Accuracy>;
export function solve(config: Config, options: SolveOptions = {}): Promise<Answer & Accuracy> {
  return searchFor(config, options, true);
}
