/** `kinreact/worker`: `simulate`, `steadyState`, `solve` and `spectrum`, each call in a worker of its own. */
import type { Remote } from "comlink";
import type {
  Accuracy,
  Config,
  Result,
  SimulateOptions,
  SolveOptions,
  Spectrum,
  SpectrumOptions,
  SteadyOptions,
  SteadyState,
} from "../../index.js";
import {
  AbortError,
  simulate as simulateHere,
  solve as solveHere,
  spectrum as spectrumHere,
  steadyState as steadyStateHere,
} from "../../index.js";
import { checkOptions } from "../../simulation/options.js";
import { withoutFunctions } from "../../simulation/plain-config.js";
import { asksForAccuracy } from "../../config/method.js";
import { completeForSpectrum, completeForSteadyState } from "../../config/resolve.js";
import { functionOfTime } from "../../config/sources.js";
import { hasFunctions, validate } from "../../config/validate.js";
import { Connection } from "./connection.js";
import { createService, type LibraryService, type RunEvent } from "./library-service.js";
import { source } from "./library-service.js?worker";
import { sendable } from "./sendable.js";

export { AbortError, ConfigError, SolverError } from "../../index.js";

/** A cancellation counts even if the work was over before the worker heard of it. */
async function inWorker<Value>(
  signal: AbortSignal | undefined,
  onEvent: ((event: never) => void) | undefined,
  work: (service: Remote<LibraryService>) => Promise<Value>,
): Promise<Value> {
  let fail: (error: unknown) => void;
  const failure = new Promise<never>((_, reject) => (fail = reject));
  const connection = new Connection({ createService, source }, (event) => {
    try {
      onEvent?.(event);
    } catch (error) {
      fail(error);
    }
  });
  const service = await connection.service;
  const cancel = (): void => void service.cancel();
  signal?.addEventListener("abort", cancel);
  try {
    if (signal?.aborted) cancel();
    const value = await Promise.race([work(service), failure]);
    if (signal?.aborted) throw new AbortError("the work was cancelled as it ended", null, value);
    return value;
  } catch (error) {
    const isCancelled = error instanceof AbortError && signal?.aborted;
    throw isCancelled ? new AbortError(error.message, signal.reason, error.partial) : error;
  } finally {
    signal?.removeEventListener("abort", cancel);
    connection.close();
  }
}

/** A function cannot be sent. Its values can, unless it is one of t, or must be sampled on each grid of a search. */
function staysHere(given: Config): boolean {
  const config = validate(given);
  return functionOfTime(config) !== undefined || (hasFunctions(config) && asksForAccuracy(config));
}

/** As in the main entry. Callbacks come in batches, a moment after their steps. */
export async function simulate(config: Config, options: SimulateOptions = {}): Promise<Result> {
  checkOptions(options, ["onStep", "onSnapshot", "onProgress", "signal"]);
  if (staysHere(config)) return simulateHere(config, options);
  const { onStep, onSnapshot, onProgress, signal } = options;
  const plain = sendable(config);
  const wanted = { steps: !!onStep, snapshots: !!onSnapshot, progress: !!onProgress };
  const onEvent = (event: RunEvent): void => {
    if ("snapshot" in event) onSnapshot?.(event.snapshot);
    else if ("search" in event) onProgress?.(event.search);
    else for (const step of event.steps) onStep?.(step);
  };
  return inWorker(signal, onEvent, (service) =>
    service.simulate(plain.config, wanted).then(plain.annotate),
  );
}

/** As in the main entry. */
export async function spectrum(config: Config, options: SpectrumOptions = {}): Promise<Spectrum> {
  checkOptions(options, ["rhoInf", "modes", "onProgress", "signal"]);
  if (staysHere(config)) return spectrumHere(config, options);
  const { onProgress, signal, ...rest } = options;
  const plain = sendable(config, (given) =>
    completeForSpectrum(given, (rest.rhoInf ?? null) === null),
  );
  return inWorker(signal, onProgress, (service) =>
    service.spectrum(plain.config, rest).then(plain.annotate),
  );
}

/** As in the main entry. */
export async function steadyState(
  config: Config,
  options: SteadyOptions = {},
): Promise<SteadyState> {
  checkOptions(options, ["signal", "start", "onProgress"]);
  if (staysHere(config)) return steadyStateHere(config, options);
  const plain = sendable(config, completeForSteadyState);
  const { signal, start, onProgress } = options;
  const from = start && { config: withoutFunctions(start.config), state: start.state };
  return inWorker(signal, onProgress, (service) =>
    service.steadyState(plain.config, { start: from }).then(plain.annotate),
  );
}

/** As in the main entry. A function must be sampled on each new grid, so a configuration with one is solved on this thread. */
export function solve(
  config: Config,
  options: SolveOptions & { steady: true },
): Promise<SteadyState & Accuracy>;
export function solve(
  config: Config,
  options?: SolveOptions & { steady?: false | undefined },
): Promise<Result & Accuracy>;
export async function solve(
  config: Config,
  options: SolveOptions = {},
): Promise<(Result | SteadyState) & Accuracy> {
  checkOptions(options, ["accuracy", "budget", "steady", "onProgress", "signal"]);
  const plain = validate(config);
  if (hasFunctions(plain)) return solveHere(config, options);
  const { onProgress, signal, ...rest } = options;
  return inWorker<(Result | SteadyState) & Accuracy>(signal, onProgress, (service) =>
    service.solve(plain, rest),
  );
}
