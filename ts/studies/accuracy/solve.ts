/** An answer to a stated accuracy. */
import { invalid, show } from "../../config/errors.js";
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
import { type Agreement, agreementOf } from "./agreement.js";
import type { Answer } from "./outputs.js";
import { RefinementPlan } from "./plan.js";
import { overriddenKeys, resolveProblem } from "./problem.js";
import { type Run, type RunOptions, Runs } from "./runs.js";
import { type Errors, type Obstacle, Search, totalError } from "./search.js";
import type { Outcome } from "./trial.js";
import { uncertaintiesOf } from "./uncertainties.js";
import { aboutTheAnswer, shortfall } from "./warnings.js";

export interface SolveOptions {
  /** The error allowed in the densities, the currents, the observables and their curves, each as a share of its size. Default 1e-6. */
  accuracy?: number | string | undefined;
  /** The most work to spend, in nodes of phase space times steps. Default 3e8, which takes a minute or two. */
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
  /** The estimated error in each direction; those that were refined together share theirs equally. Their sum is within `accuracy`, or there is a warning. */
  error: Errors;
  /** The keys of the configuration that were set aside. */
  overridden: string[];
  /** How many runs it took. */
  runs: number;
  /** Of a run: when its distances and its `diagnostics` agree with those of a coarser run to 10%. */
  known?: Agreement;
}

const DEFAULT_ACCURACY = 1e-6;
const DEFAULT_BUDGET = 3e8;

/** All that a search has found. */
export interface Finding {
  answer: Answer & Accuracy;
  /** For each kind of `Outputs`, how far its numbers may be off. */
  uncertainties: Record<string, number>;
  /** See `Outcome`. */
  checkpoint: Uint8Array | undefined;
}

/** The accuracy and the budget, as numbers. */
export function resolveGoal(
  options: Pick<SolveOptions, "accuracy" | "budget">,
): Record<"accuracy" | "budget", number> {
  return {
    accuracy: resolveTolerance("accuracy", options.accuracy ?? DEFAULT_ACCURACY, {}, "1e-6"),
    budget: resolveReal("budget", options.budget ?? DEFAULT_BUDGET, {}, "positive"),
  };
}

/** @throws {AbortError} Whose `partial` is the `Finding` so far, if there is one. */
export async function searchFor(
  given: Config,
  options: SolveOptions,
  kept: Pick<RunOptions, "keepsSnapshots" | "keepsCheckpoint" | "journal">,
): Promise<Finding> {
  checkOptions(options, ["accuracy", "budget", "steady", "onProgress", "signal"]);
  const { signal, onProgress } = options;
  const isSteady: unknown = options.steady ?? false;
  if (typeof isSteady !== "boolean")
    throw invalid("steady", `must be true or false, got ${show(isSteady)}`);
  const { accuracy, budget } = resolveGoal(options);
  const problem = resolveProblem(given, isSteady);
  const runs: Runs = new Runs(new RefinementPlan(problem, accuracy, isSteady), {
    budget,
    isSteady,
    ...kept,
    signal,
    onProgress: (config, progress) =>
      onProgress?.({ run: runs.count, progress, config, error: search.errors() }),
  });
  const search = new Search(runs, accuracy);
  const describe = (best: Run, outcome: Outcome, obstacle: Obstacle | undefined): Finding => {
    const { answer, checkpoint } = outcome;
    const error = search.errors();
    const overridden = overriddenKeys(given, problem, answer.config, isSteady);
    const isShort = obstacle && totalError(error) > accuracy;
    const warnings = [
      ...(isShort ? [shortfall(accuracy, error, obstacle, budget)] : []),
      ...findParameterWarnings(given),
      ...aboutTheAnswer(answer.warnings),
    ];
    const known = isSteady ? {} : { known: agreementOf(search.witness, best) };
    return {
      answer: { ...answer, accuracy, error, overridden, runs: runs.count, ...known, warnings },
      uncertainties: uncertaintiesOf(search.witness, best, accuracy, totalError(error)),
      checkpoint,
    };
  };
  try {
    const { best, obstacle } = await search.run();
    return describe(best, runs.outcomeOf(best) ?? (await runs.repeat(best)), obstacle);
  } catch (error) {
    if (!(error instanceof AbortError)) throw error;
    const { best } = search;
    const outcome = best && runs.outcomeOf(best);
    const partial = best && outcome && describe(best, outcome, "cancelled");
    throw new AbortError(`the search was cancelled in run ${runs.count}`, error.cause, partial);
  }
}

/**
 * Solves the equations to an accuracy. The configuration gives the problem; the method, the grid and the
 * steps are chosen here, and the result's `config` reruns them.
 *
 * @example
 * const { final, error } = await solve({ preset: "test3" }, { accuracy: 1e-6 });
 *
 * @throws {ConfigError} If the configuration or an option is not valid, data are values that cannot be refined, or the budget allows no run.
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
export function solve(config: Config, options?: SolveOptions): Promise<Answer & Accuracy>;
export async function solve(
  config: Config,
  options: SolveOptions = {},
): Promise<Answer & Accuracy> {
  try {
    return (await searchFor(config, options, { keepsSnapshots: true })).answer;
  } catch (error) {
    if (!(error instanceof AbortError)) throw error;
    throw new AbortError(
      error.message,
      error.cause,
      (error.partial as Finding | undefined)?.answer,
    );
  }
}
