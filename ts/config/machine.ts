/** Faults of the machine. Unlike those of a configuration, they may be gone at the next try. */

const NO_MEMORY = "WebAssembly could not reserve its memory";

/**
 * For an instance that could not be made. Node reserves about 10 GB of addresses for each, to check
 * bounds with guard pages, though it uses few of them.
 */
export function asMachineError(cause: unknown, subject: string): unknown {
  if (!/Out of memory|Cannot allocate|could not allocate/i.test(String(cause))) return cause;
  return machineError(
    `${NO_MEMORY} for ${subject}, as under a limit on virtual memory (ulimit -v); ` +
      `set NODE_OPTIONS=--disable-wasm-trap-handler, or lift the limit`,
    cause,
  );
}

export function machineError(message: string, cause?: unknown): Error {
  return Object.assign(new Error(message, { cause }), { name: "MachineError" });
}

/** Whether a message says that no run can start here. Only text comes back from a worker. */
export function isMachineFault(message: string | null): message is string {
  return message?.startsWith(NO_MEMORY) ?? false;
}

/** Whether a message, of this release or an earlier one, says that memory ran out. */
export function isLackOfMemory(message: string | null): boolean {
  return /Out of memory|ran out of memory|want of memory|free memory|allocation failed/.test(
    message ?? "",
  );
}
