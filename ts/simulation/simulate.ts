/** A whole run in one call. */
import { ConfigError, invalid, show } from "../config/errors.js";
import type { Config } from "../config/schema.js";
import { AbortError } from "./errors.js";
import type { Result, StepInfo } from "./result.js";
import { createSimulation } from "./simulation.js";

export interface SimulateOptions {
  /** Called after each step. */
  onStep?: ((step: StepInfo) => void) | undefined;
  /** Cancels the run, which then rejects with an `AbortError` that holds the result so far. */
  signal?: AbortSignal | undefined;
}

/** Milliseconds of work between visits to the event loop. */
const TIME_SLICE = 12;

/** Lets timers, input and signals in. `setTimeout` would do, but background tabs throttle it. */
function nextTask(): Promise<unknown> {
  return new Promise((resume) => {
    const { setImmediate } = globalThis as { setImmediate?: (task: typeof resume) => unknown };
    if (setImmediate) return void setImmediate(resume);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resume(undefined);
    };
    port2.postMessage(undefined);
  });
}

function checkOptions(options: SimulateOptions): void {
  for (const [key, value] of Object.entries(options) as [string, unknown][]) {
    if (key !== "onStep" && key !== "signal") {
      const cure = "the options are onStep and signal, and the configuration is the first argument";
      throw new ConfigError(key, `unknown option ${show(key)}; ${cure}`);
    }
    if (value === undefined || value === null) continue;
    if (key === "onStep" && typeof value !== "function") {
      throw invalid(key, `must be a function, got ${show(value)}`);
    }
    if (key === "signal" && !(typeof value === "object" && "aborted" in value)) {
      throw invalid(key, `must be the signal of an AbortController, got ${show(value)}`);
    }
  }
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
  checkOptions(options);
  const { onStep, signal } = options;
  let sliceEnd = performance.now() + TIME_SLICE;
  const simulation = await createSimulation(config);
  try {
    while (!simulation.done) {
      if (performance.now() > sliceEnd) {
        await nextTask();
        sliceEnd = performance.now() + TIME_SLICE;
      }
      if (signal?.aborted) throw new AbortError(signal.reason, simulation.result());
      const step = simulation.step();
      onStep?.(step);
    }
    return simulation.result();
  } finally {
    simulation.dispose();
  }
}
