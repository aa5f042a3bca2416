/** The worker's side of `kinreact/worker`. */
import type {
  Accuracy,
  Config,
  SearchProgress,
  SolveOptions,
  SpectrumOptions,
  State,
  StepInfo,
} from "../../index.js";
import {
  type Result,
  simulate,
  solve,
  spectrum,
  type SteadyState,
  steadyState,
} from "../../index.js";
import { moved } from "./messages.js";
import type { Context } from "./service.js";

/** Steps are reported in batches, this many milliseconds apart. */
const BATCH_TIME = 15;

export type RunEvent = { steps: StepInfo[] } | { snapshot: State } | { search: SearchProgress };

/** Which events the caller has a callback for. */
interface Wanted {
  steps: boolean;
  snapshots: boolean;
  progress: boolean;
}

async function run(
  config: Config,
  wanted: Wanted,
  signal: AbortSignal,
  emit: (event: RunEvent) => void,
): Promise<Result> {
  const steps: StepInfo[] = [];
  let due = 0;
  const flush = (): void => {
    if (steps.length > 0) emit({ steps: steps.splice(0) });
    due = performance.now() + BATCH_TIME;
  };
  const onStep = (step: StepInfo): void => {
    steps.push(step);
    if (performance.now() >= due) flush();
  };
  const onSnapshot = (snapshot: State): void => {
    flush();
    emit(moved({ snapshot }));
  };
  const onProgress = thinned((search) => {
    emit({ search });
  });
  const callbacks = {
    ...(wanted.steps && { onStep }),
    ...(wanted.snapshots && { onSnapshot }),
    ...(wanted.progress && { onProgress }),
  };
  return simulate(config, { signal, ...callbacks }).finally(flush);
}

/** Passes on the first update of each run, and others `BATCH_TIME` apart. */
function thinned(emit: (update: SearchProgress) => void): (update: SearchProgress) => void {
  let due = 0;
  return (update) => {
    if (update.progress > 0 && performance.now() < due) return;
    due = performance.now() + BATCH_TIME;
    emit(update);
  };
}

export interface LibraryService {
  simulate: (config: Config, wanted: Wanted) => Promise<Result>;
  spectrum: typeof spectrum;
  steadyState: typeof steadyState;
  solve: (config: Config, options: SolveOptions) => Promise<(Result | SteadyState) & Accuracy>;
}

export function createService({ signal, emit }: Context): LibraryService {
  return {
    simulate: (config, wanted) => run(config, wanted, signal, emit).then(moved),
    spectrum: (config, options?: SpectrumOptions) =>
      spectrum(config, { ...options, signal, onProgress: emit }).then(moved),
    steadyState: (config, options) =>
      steadyState(config, { ...options, signal, onProgress: thinned(emit) }).then(moved),
    solve: (config, options) =>
      solve(config, { ...options, signal, onProgress: thinned(emit) }).then(moved),
  };
}
