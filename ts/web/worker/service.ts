/** The worker's side: what a page can call. */
import { type Endpoint, expose, type ProxyMarked, wrap } from "comlink";
import type { Config, SpectrumOptions, State, StepInfo } from "../../index.js";
import { type Result, simulate, spectrum, steadyState } from "../../index.js";
import { analyse } from "./analysis.js";
import { accurateOverlay, byFiniteVolumes, overlayOf } from "./comparison.js";
import { FrameRenderer } from "./frame-renderer.js";
import { moved } from "./messages.js";

/** Steps are reported in batches, this many milliseconds apart. */
const BATCH_TIME = 15;

export type RunEvent = { steps: StepInfo[] } | { snapshot: State };

async function run(
  config: Config,
  wanted: { steps: boolean; snapshots: boolean },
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
  const callbacks = { ...(wanted.steps && { onStep }), ...(wanted.snapshots && { onSnapshot }) };
  return simulate(config, { signal, ...callbacks }).finally(flush);
}

function createService(emit: (event: unknown) => void) {
  const controller = new AbortController();
  const { signal } = controller;
  return {
    simulate: (config: Config, wanted: Parameters<typeof run>[1]) =>
      run(config, wanted, signal, emit).then(moved),
    spectrum: (config: Config, options: SpectrumOptions) =>
      spectrum(config, { ...options, signal, onProgress: emit }).then(moved),
    steadyState: (config: Config) => steadyState(config, { signal }).then(moved),
    analyse: (config: Config) => analyse(config, signal),
    finiteVolumes: (config: Config) => overlayOf(byFiniteVolumes(config), signal),
    accurate: (config: Config) => accurateOverlay(config, signal),
    renderer: new FrameRenderer(signal) as FrameRenderer & ProxyMarked,
    /** Cancels all that is under way, for good. */
    cancel: controller.abort.bind(controller, undefined),
  };
}

export type Service = ReturnType<typeof createService>;

/** Events go back through the same port as the answers, which keeps them in order. */
export function serve(port: Endpoint): Service {
  const listener = wrap<(event: unknown) => void>(port);
  const service = createService((event) => void listener(event));
  expose(service, port);
  return service;
}
