/**
 * A service is what a page can call in a worker. The element, the playground and `kinreact/worker`
 * each have their own, so that none of them carries the code of the others.
 */
import { type Endpoint, expose, wrap } from "comlink";
import "./messages.js";

export interface Context {
  signal: AbortSignal;
  /** Reports to the page while the work goes on. */
  emit: (event: unknown) => void;
}

export type Cancellable<Service> = Service & {
  /** Cancels all that is under way, for good. */
  cancel: () => void;
};

/** Events go back through the same port as the answers, which keeps them in order. */
export function serve<Service>(
  port: Endpoint,
  createService: (context: Context) => Service,
): Cancellable<Service> {
  const listener = wrap<(event: unknown) => void>(port);
  const controller = new AbortController();
  const emit = (event: unknown): void => void listener(event);
  const service = {
    ...createService({ signal: controller.signal, emit }),
    // comlink closes the port once the listener is collected, so it is kept even if nothing emits.
    emit,
    cancel: controller.abort.bind(controller, undefined),
  };
  expose(service, port);
  return service;
}
