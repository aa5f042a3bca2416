const SIGNALS = ["SIGINT", "SIGTERM"] as const;
/** npx passes on the Ctrl-C that the terminal has sent too. Within this many milliseconds, it is one. */
const ECHO = 1000;

/**
 * A signal that Ctrl-C aborts, as does a scheduler's SIGTERM. A later one ends the process at once,
 * and so does the first after `release`.
 */
export function interruption(): { signal: AbortSignal; release: () => void } {
  const controller = new AbortController();
  let first: number | undefined;
  const stopListening = (): void => {
    for (const name of SIGNALS) process.off(name, listener);
  };
  const listener = (name: NodeJS.Signals): void => {
    first ??= performance.now();
    controller.abort();
    if (performance.now() - first < ECHO) return;
    stopListening();
    process.kill(process.pid, name);
  };
  for (const name of SIGNALS) process.on(name, listener);
  const release = (): void => {
    // An echo may yet come, while the files are written.
    if (first === undefined) stopListening();
  };
  return { signal: controller.signal, release };
}
