/** A whole run in one call. */
import { brief } from "../config/errors.js";
import type { Config } from "../config/schema.js";
import { AbortError } from "./errors.js";
import { checkOptions } from "./options.js";
import type { Result, StepInfo } from "./result.js";
import { createSimulation } from "./simulation.js";
import { TimeSlice } from "./time-slice.js";

export interface SimulateOptions {
  /** Called after each step. */
  onStep?: ((step: StepInfo) => void) | undefined;
  /** Cancels the run, which then rejects with an `AbortError` that holds the result so far. */
  signal?: AbortSignal | undefined;
}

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
  checkOptions(options, ["onStep", "signal"]);
  const { onStep, signal } = options;
  const slice = new TimeSlice();
  const simulation = await createSimulation(config);
  try {
    while (!simulation.done) {
      if (slice.isOver) await slice.next();
      if (signal?.aborted) {
        const message = `the simulation was cancelled at t = ${brief(simulation.t)}`;
        throw new AbortError(message, signal.reason, simulation.result());
      }
      const step = simulation.step();
      onStep?.(step);
    }
    return simulation.result();
  } finally {
    simulation.dispose();
  }
}
