/** A steady state: by the method that its configuration names, or else to an accuracy. */
import { findAnswer, type SearchOptions } from "../accuracy/finding.js";
import { steadyQuestion } from "../accuracy/questions/steady.js";
import { asksForAccuracy } from "../config/method.js";
import type { Config } from "../config/schema.js";
import { checkOptions } from "../simulation/options.js";
import type { SteadyState } from "../simulation/result.js";
import { type GridOptions, steadyStateOnGrid } from "../simulation/steady/steady-state.js";

/** `onProgress` is that of the search, if there is one. */
export type SteadyOptions = GridOptions & Pick<SearchOptions, "onProgress">;

/**
 * The steady state that the data relax to, and its currents through the walls. `time` may be left
 * out, unless a source depends on t; and where both species can leave, `initial` too. If the configuration
 * names no method, it is solved to its `accuracy`.
 *
 * @example
 * const { currents } = await steadyState({ boundary: { left: { f: "2*chi1" }, right: "vacuum" } });
 *
 * @throws {ConfigError} If the configuration is not valid, or has no steady state.
 * @throws {SolverError} If it cannot be solved for. `partial` is then the best state.
 * @throws {AbortError} If the signal is aborted.
 */
export async function steadyState(
  config: Config,
  options: SteadyOptions = {},
): Promise<SteadyState> {
  checkOptions(options, ["signal", "start", "onProgress"]);
  const { signal, start, onProgress } = options;
  return asksForAccuracy(config)
    ? findAnswer(config, steadyQuestion(start), { signal, onProgress })
    : steadyStateOnGrid(config, { signal, start });
}
