/**
 * A signal that Ctrl-C aborts, as does a scheduler's SIGTERM. After the first, or after `release`,
 * they end the process at once again.
 */
export function interruption(): { signal: AbortSignal; release: () => void } {
  const controller = new AbortController();
  const release = (): void => void process.off("SIGINT", abort).off("SIGTERM", abort);
  const abort = (): void => {
    release();
    controller.abort();
  };
  process.on("SIGINT", abort).on("SIGTERM", abort);
  return { signal: controller.signal, release };
}
