/** A search from a configuration to what it has found. Every answer to an accuracy comes from here. */
import type { Warning } from "../config/errors.js";
import { findParameterWarnings } from "../config/parameters.js";
import type { ResolvedConfig } from "../config/resolve.js";
import type { Config } from "../config/schema.js";
import { validate } from "../config/validate.js";
import { withVerdict } from "../simulation/checkpoint/checkpoint.js";
import { AbortError } from "../simulation/errors.js";
import type { Accuracy } from "../simulation/result.js";
import { verdictOf } from "../simulation/verdict.js";
import { agreementOf } from "./agreement.js";
import { resolveGoal } from "./goal.js";
import { RefinementPlan } from "./plan.js";
import { overriddenKeys, resolveProblem } from "./problem.js";
import { type Journal, type Run, Runs } from "./runs.js";
import { type Errors, type Obstacle, Search, totalError } from "./search.js";
import type { Outcome, Question } from "./trial.js";
import { uncertaintiesOf } from "./uncertainties.js";
import { aboutTheAnswer, shortfall } from "./warnings.js";

/** How far a search has come. */
export interface SearchProgress {
  /** The number of the present run, counted from 1, and its configuration. */
  run: number;
  config: ResolvedConfig;
  /** The share of that run that is done. */
  progress: number;
  /** The best estimate so far. */
  error: Errors;
}

export interface SearchOptions {
  budget?: number | string | undefined;
  /** Called as each run starts, and after its steps. */
  onProgress?: ((update: SearchProgress) => void) | undefined;
  signal?: AbortSignal | undefined;
  /** See `TrialOptions`. */
  keepsSnapshots?: boolean;
  keepsCheckpoint?: boolean;
  journal?: Journal | undefined;
}

/** All that a search has found. */
export interface Finding<Answer> {
  answer: Answer & Accuracy;
  /** For each kind of `Outputs`, how far its numbers may be off. */
  uncertainties: Record<string, number>;
  /** See `Outcome`. */
  checkpoint: Uint8Array | undefined;
}

/** What a search holds when it is cancelled. */
export interface SoFar<Answer> {
  /** Absent if no run has ended. */
  best: Finding<Answer> | undefined;
  /** What the run that was under way has reached. */
  unfinished: Answer;
}

interface OnGrid {
  config: ResolvedConfig;
  warnings: Warning[];
}

/**
 * @param given Its key `accuracy` says how close, and is 1e-3 by default.
 * @throws {AbortError} Whose `partial` is a `SoFar`.
 */
export async function find<Answer extends OnGrid>(
  given: Config,
  question: Question<Answer>,
  options: SearchOptions,
): Promise<Finding<Answer>> {
  const goal = resolveGoal(validate(given), options.budget);
  const { accuracy } = goal;
  const isSteady = question.kind !== "run";
  const problem = resolveProblem(given, isSteady);
  const plan = new RefinementPlan(problem, accuracy, question.kind);
  const runs: Runs<Answer> = new Runs(plan, question, {
    keepsSnapshots: false,
    ...options,
    ...goal,
    signal: options.signal,
    onProgress: (config, progress) =>
      options.onProgress?.({ run: runs.count, progress, config, error: search.errors() }),
  });
  const search = new Search(runs, accuracy);
  const describe = (
    best: Run,
    { answer, checkpoint }: Outcome<Answer>,
    obstacle: Obstacle | undefined,
  ): Finding<Answer> => {
    const error = search.errors();
    const isShort = obstacle && totalError(error) > accuracy;
    const described = {
      ...answer,
      accuracy,
      error,
      overridden: overriddenKeys(given, problem, answer.config, isSteady),
      runs: runs.count,
      ...(!isSteady && { known: agreementOf(search.witness, best) }),
      warnings: [
        ...(isShort ? [shortfall(goal, error, obstacle)] : []),
        ...findParameterWarnings(given),
        ...aboutTheAnswer(answer.warnings),
      ],
    };
    return {
      answer: described,
      uncertainties: uncertaintiesOf(search.witness, best, accuracy, totalError(error)),
      checkpoint: checkpoint && withVerdict(checkpoint, verdictOf(described, problem.time.end)),
    };
  };
  try {
    const { best, obstacle } = await search.run();
    return describe(best, runs.outcomeOf(best) ?? (await runs.repeat(best)), obstacle);
  } catch (error) {
    if (!(error instanceof AbortError)) throw error;
    const { best } = search;
    const outcome = best && runs.outcomeOf(best);
    const soFar: SoFar<Answer> = {
      best: best && outcome && describe(best, outcome, "cancelled"),
      unfinished: error.partial as Answer,
    };
    throw new AbortError(`the search was cancelled in run ${runs.count}`, error.cause, soFar);
  }
}

/**
 * The answer alone.
 * @param partialOf Picks what a cancellation holds. By default the best answer, or else the part of a first run.
 */
export async function findAnswer<Answer extends OnGrid>(
  given: Config,
  question: Question<Answer>,
  options: SearchOptions,
  partialOf = ({ best, unfinished }: SoFar<Answer>): unknown => best?.answer ?? unfinished,
): Promise<Answer & Accuracy> {
  try {
    return (await find(given, question, options)).answer;
  } catch (error) {
    if (!(error instanceof AbortError)) throw error;
    throw new AbortError(error.message, error.cause, partialOf(error.partial as SoFar<Answer>));
  }
}
