/** An answer to a stated accuracy. */
import {
  find,
  findAnswer,
  type Finding,
  type SearchOptions,
  type SearchProgress,
} from "../accuracy/finding.js";
import { modesQuestion } from "../accuracy/questions/modes.js";
import { runQuestion } from "../accuracy/questions/run.js";
import { steadyQuestion } from "../accuracy/questions/steady.js";
import type { Question } from "../accuracy/trial.js";
import { invalid, show } from "../config/errors.js";
import type { Config } from "../config/schema.js";
import { validate } from "../config/validate.js";
import { checkOptions } from "../simulation/options.js";
import type { Accuracy, DecayModes, Result, SteadyState } from "../simulation/result.js";

export interface SolveOptions {
  /** The error allowed in the densities, the currents, the observables and their curves, each as a share of its size. Default: the key `accuracy`, or else 1e-6. */
  accuracy?: number | string | undefined;
  /** The most work to spend, in nodes of phase space times steps. Default 3e8, which takes a minute or two. */
  budget?: number | string | undefined;
  /** Solves for the steady state, in place of a run. */
  steady?: boolean | undefined;
  /** Called as each run starts, and after its steps. */
  onProgress?: ((update: SearchProgress) => void) | undefined;
  /** Cancels the work, which then rejects with an `AbortError` that holds the best answer so far, if there is one. */
  signal?: AbortSignal | undefined;
}

const SOLVE_ACCURACY = 1e-6;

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
export function solve(
  config: Config,
  options?: SolveOptions,
): Promise<(Result | SteadyState) & Accuracy>;
export async function solve(
  config: Config,
  options: SolveOptions = {},
): Promise<(Result | SteadyState) & Accuracy> {
  checkOptions(options, ["accuracy", "budget", "steady", "onProgress", "signal"]);
  const { budget, onProgress, signal } = options;
  const isSteady: unknown = options.steady ?? false;
  if (typeof isSteady !== "boolean")
    throw invalid("steady", `must be true or false, got ${show(isSteady)}`);
  const given = validate(config);
  const accuracy = options.accuracy ?? given.accuracy ?? SOLVE_ACCURACY;
  const question: Question<Result | SteadyState> = isSteady ? steadyQuestion() : runQuestion;
  return findAnswer(
    { ...given, accuracy },
    question,
    { budget, onProgress, signal, keepsSnapshots: true },
    ({ best }) => best?.answer,
  );
}

export interface Answers {
  run: Result;
  steady: SteadyState;
  modes: DecayModes;
}

/** The search with all that it finds. The command and the sweeps take it from the main entry; it is no part of the API. */
export function searchFor<Kind extends keyof Answers>(
  kind: Kind,
  config: Config,
  { count = 1, ...options }: SearchOptions & { count?: number },
): Promise<Finding<Answers[Kind]>> {
  const questions: { [Each in keyof Answers]: Question<Answers[Each]> } = {
    run: runQuestion,
    steady: steadyQuestion(),
    modes: modesQuestion(count),
  };
  return find(config, questions[kind], options);
}
