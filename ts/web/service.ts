/** The worker's side: it answers requests on a port. */
import type { Config, SpectrumOptions, State, StepInfo } from "../index.js";
import { simulate, spectrum } from "../index.js";
import { analyse, decayCurve } from "./analysis.js";
import { buffersIn, flatten, type Port, type Reply, type Request } from "./messages.js";
import { Playback } from "./playback.js";

/** Steps are reported in batches, this many milliseconds apart. */
const BATCH_TIME = 15;

export interface Context {
  signal: AbortSignal;
  emit: (event: unknown) => void;
}

export type RunEvent = { steps: StepInfo[] } | { snapshot: State };

async function run(
  { signal, emit }: Context,
  config: Config,
  wanted: { steps: boolean; snapshots: boolean },
): ReturnType<typeof simulate> {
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
    emit({ snapshot });
  };
  try {
    return await simulate(config, {
      signal,
      ...(wanted.steps && { onStep }),
      ...(wanted.snapshots && { onSnapshot }),
    });
  } finally {
    flush();
  }
}

function createMethods(playback: Playback) {
  return {
    simulate: run,
    spectrum: ({ signal, emit }: Context, config: Config, options: SpectrumOptions) =>
      spectrum(config, { ...options, signal, onProgress: emit }),
    analyse: ({ signal }: Context, config: Config) => analyse(config, signal),
    decayCurve: ({ signal }: Context, config: Config) => decayCurve(config, signal),
    open: (_: Context, config: Config) => playback.open(config),
    seek: ({ signal }: Context, t: number) => playback.seek(t, signal),
    dab: (_: Context, ...dab: Parameters<Playback["dab"]>) => playback.dab(...dab),
    painted: () => playback.painted(),
    result: () => playback.result(),
  };
}

export type Methods = ReturnType<typeof createMethods>;

/** Returns the function that ends the service and frees its memory. */
export function serve(port: Port): () => void {
  const playback = new Playback();
  const methods = createMethods(playback) as Record<
    string,
    (context: Context, ...args: unknown[]) => unknown
  >;
  const running = new Map<number, AbortController>();
  const reply = (message: Reply): void => {
    port.postMessage(message, [...buffersIn(message)]);
  };
  const answer = async (id: number, method: string, args: unknown[]): Promise<void> => {
    const controller = new AbortController();
    running.set(id, controller);
    const emit = (event: unknown): void => {
      reply({ id, event });
    };
    try {
      reply({ id, value: await methods[method]({ signal: controller.signal, emit }, ...args) });
    } catch (error) {
      reply({ id, error: flatten(error) });
    } finally {
      running.delete(id);
    }
  };
  port.onmessage = ({ data }: MessageEvent<Request>) => {
    if ("cancel" in data) running.get(data.id)?.abort();
    else void answer(data.id, data.method, data.args);
  };
  return () => {
    for (const controller of running.values()) controller.abort();
    playback.close();
  };
}
