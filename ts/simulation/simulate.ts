/** A whole run in one call. */
import type { Config } from "../config/schema.js";
import type { RunOptions, SimulationOptions } from "./interface.js";
import { checkOptions } from "./options.js";
import type { Result } from "./result.js";
import { createSimulation } from "./simulation.js";

export type SimulateOptions = RunOptions & SimulationOptions;

/**
 * Runs a simulation from t = 0 to `time.end`.
 *
 * @example
 * const { rhoInf, history } = await simulate({ preset: "test3", flux: "upwind" });
 *
 * @throws {ConfigError} If the configuration is not valid.
 * @throws {SolverError} If a step cannot be solved.
 * @throws {AbortError} If the signal is aborted.
 */
export async function simulate(config: Config, options: SimulateOptions = {}): Promise<Result> {
  checkOptions(options, ["onStep", "onSnapshot", "signal"]);
  const { onSnapshot, ...rest } = options;
  const simulation = await createSimulation(config, { onSnapshot });
  try {
    return await simulation.run(rest);
  } finally {
    simulation.dispose();
  }
}
