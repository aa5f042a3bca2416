/** Shares the thread during long work. */

/** Milliseconds of work between visits to the event loop. */
const TIME_SLICE = 12;

/** Lets timers, input and signals in. `setTimeout` would do, but background tabs throttle it. */
function nextTask(): Promise<unknown> {
  return new Promise((resume) => {
    const { setImmediate } = globalThis as { setImmediate?: (task: typeof resume) => unknown };
    if (setImmediate) return void setImmediate(resume);
    // jsdom has neither.
    if (typeof MessageChannel !== "function") return void setTimeout(resume);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resume(undefined);
    };
    port2.postMessage(undefined);
  });
}

export class TimeSlice {
  private end = performance.now() + TIME_SLICE;

  get isOver(): boolean {
    return performance.now() > this.end;
  }

  /** Waits for the next slice. */
  async next(): Promise<void> {
    await nextTask();
    this.end = performance.now() + TIME_SLICE;
  }
}
