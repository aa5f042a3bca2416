import type { Endpoint } from "comlink";

export interface LocalChannel {
  ends: [Endpoint, Endpoint];
  close: () => void;
}

/** Two ends on this thread. jsdom has no MessageChannel, and there the messages pass as they are. */
export function createLocalChannel(): LocalChannel {
  if (typeof MessageChannel === "function") {
    const { port1, port2 } = new MessageChannel();
    return { ends: [port1, port2], close: port1.close.bind(port1) };
  }
  const targets = [new EventTarget(), new EventTarget()];
  const [first, second] = targets.map((target, n): Endpoint => ({
    addEventListener: target.addEventListener.bind(target),
    removeEventListener: target.removeEventListener.bind(target),
    postMessage(data: unknown) {
      setTimeout(() =>
        targets.at(1 - n)?.dispatchEvent(Object.assign(new Event("message"), { data, origin: "" })),
      );
    },
  }));
  return { ends: [first, second], close: () => targets.splice(0) };
}
