/** The slowest decay modes: of the scheme that a configuration names, or else of the equation, to an accuracy. */
import { findAnswer } from "../accuracy/finding.js";
import { modesQuestion } from "../accuracy/questions/modes.js";
import { invalid, show } from "../config/errors.js";
import { limits } from "../config/limits.js";
import { asksForAccuracy } from "../config/method.js";
import type { Config } from "../config/schema.js";
import { decayModesOnGrid } from "../simulation/decay-modes/decay-modes.js";
import { checkOptions } from "../simulation/options.js";
import type { DecayModes } from "../simulation/result.js";

export interface DecayModesOptions {
  /** How many modes. Default 1. The equation may have fewer. */
  count?: number | undefined;
  /** Called with the share of the work that is done, which starts afresh on each grid of a search. It may end early. */
  onProgress?: ((update: { progress: number }) => void) | undefined;
  /** Cancels the work, which then rejects with an `AbortError` that holds the modes so far. */
  signal?: AbortSignal | undefined;
}

/**
 * The slowest modes of the equations, linearized about their steady state. It takes what `steadyState` takes. If the
 * configuration names no method, their rates are the equation's, to its `accuracy`; and else they are the scheme's.
 *
 * @example
 * const { rate, modes } = await decayModes({ boundary: "vacuum", scattering: { f: 1, g: 1 } }, { count: 3 });
 *
 * @throws {ConfigError} If the configuration is not valid, is too large, or has no steady state.
 * @throws {SolverError} If the steady state or the modes cannot be solved for.
 * @throws {AbortError} If the signal is aborted.
 */
export async function decayModes(
  config: Config,
  options: DecayModesOptions = {},
): Promise<DecayModes> {
  checkOptions(options, ["count", "onProgress", "signal"]);
  const { count = 1, onProgress, signal } = options;
  if (!Number.isInteger(count) || count < 1 || count > limits.decayModes) {
    const rule = `must be an integer from 1 to the limit of ${limits.decayModes}`;
    throw invalid("count", `${rule}, got ${show(count)}`);
  }
  return asksForAccuracy(config)
    ? findAnswer(config, modesQuestion(count), { onProgress, signal })
    : decayModesOnGrid(config, { count, onProgress, signal });
}
