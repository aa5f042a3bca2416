/** A run, in one call or step by step: by the method that its configuration names, or else to an accuracy. */
import { findAnswer, type SearchOptions } from "../accuracy/finding.js";
import { runQuestion } from "../accuracy/questions/run.js";
import { asksForAccuracy } from "../config/method.js";
import type { Config } from "../config/schema.js";
import type { RunOptions, Simulation, SimulationOptions } from "../simulation/interface.js";
import { checkOptions } from "../simulation/options.js";
import type { Result } from "../simulation/result.js";
import { createRun } from "../simulation/simulation.js";
import { verdictOf } from "../simulation/verdict.js";

/** `onProgress` and `signal` are those of the search, if there is one. */
export type CreateOptions = SimulationOptions & Pick<SearchOptions, "onProgress" | "signal">;
export type SimulateOptions = RunOptions & CreateOptions;

/**
 * Sets up a simulation at t = 0, to be advanced by hand. If the configuration names no method, a search
 * chooses one first, and the simulation then takes the steps of its answer.
 *
 * @throws {ConfigError} If the configuration is not valid.
 * @throws {SolverError} If the search cannot solve even a first run.
 * @throws {AbortError} If the signal is aborted during the search.
 */
export async function createSimulation(
  config: Config,
  options: CreateOptions = {},
): Promise<Simulation> {
  checkOptions(options, ["onSnapshot", "onProgress", "signal"]);
  const { onSnapshot, ...ofSearch } = options;
  if (!asksForAccuracy(config)) return createRun(config, { onSnapshot });
  const answer = await findAnswer(config, runQuestion, ofSearch);
  return createRun(answer.config, { onSnapshot }, verdictOf(answer, answer.config.time.end));
}

/**
 * Runs a simulation from t = 0 to `time.end`. If the configuration names no method, it is solved to its
 * `accuracy`, which is 1e-3 by default.
 *
 * @example
 * const { rhoInf, history } = await simulate({ initial: { f: "chi1*(2 + cos(2*x))", g: "chi2" }, time: { end: 5 } });
 *
 * @throws {ConfigError} If the configuration is not valid.
 * @throws {SolverError} If a step cannot be solved.
 * @throws {AbortError} If the signal is aborted.
 */
export async function simulate(config: Config, options: SimulateOptions = {}): Promise<Result> {
  checkOptions(options, ["onStep", "onSnapshot", "onProgress", "signal"]);
  const { onStep, onSnapshot, onProgress, signal } = options;
  // Which run is the answer is known only after it. So it is taken again for those who watch its steps.
  if (asksForAccuracy(config) && !onStep && !onSnapshot)
    return findAnswer(config, runQuestion, { onProgress, signal, keepsSnapshots: true });
  const simulation = await createSimulation(config, { onSnapshot, onProgress, signal });
  try {
    return await simulation.run({ onStep, signal });
  } finally {
    simulation.dispose();
  }
}
