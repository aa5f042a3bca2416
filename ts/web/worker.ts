/** `kinreact/worker`: `simulate` and `spectrum`, each call in a worker of its own. */
import type { Config, Result, SimulateOptions, Spectrum, SpectrumOptions } from "../index.js";
import { AbortError } from "../index.js";
import { checkOptions } from "../simulation/options.js";
import { completeForSpectrum } from "../config/resolve.js";
import { Connection } from "./connection.js";
import { sendable } from "./sendable.js";
import type { RunEvent } from "./service.js";

export { AbortError, ConfigError, SolverError } from "../index.js";

/** A cancellation counts even if the work was over before the worker heard of it. */
async function inWorker<Value>(
  signal: AbortSignal | undefined,
  work: (connection: Connection) => Promise<Value>,
): Promise<Value> {
  const connection = new Connection();
  try {
    const value = await work(connection);
    if (signal?.aborted)
      throw new AbortError("the work was cancelled as it ended", signal.reason, value);
    return value;
  } finally {
    connection.close();
  }
}

/** As in the main entry. Callbacks come in batches, a moment after their steps. */
export async function simulate(config: Config, options: SimulateOptions = {}): Promise<Result> {
  checkOptions(options, ["onStep", "onSnapshot", "signal"]);
  const { onStep, onSnapshot, signal } = options;
  const [plain, wanted] = [sendable(config), { steps: !!onStep, snapshots: !!onSnapshot }];
  const onEvent = (event: RunEvent): void => {
    if ("snapshot" in event) onSnapshot?.(event.snapshot);
    else for (const step of event.steps) onStep?.(step);
  };
  return inWorker(signal, (connection) =>
    connection.call("simulate", [plain, wanted], { onEvent, signal }),
  );
}

/** As in the main entry. */
export async function spectrum(config: Config, options: SpectrumOptions = {}): Promise<Spectrum> {
  checkOptions(options, ["rhoInf", "modes", "onProgress", "signal"]);
  const { onProgress: onEvent, signal, ...rest } = options;
  const plain = sendable(config, (given) =>
    completeForSpectrum(given, (rest.rhoInf ?? null) === null),
  );
  return inWorker(signal, (connection) =>
    connection.call("spectrum", [plain, rest], { onEvent, signal }),
  );
}
