/** What passes between a page and its worker. */
import { AbortError, ConfigError, SolverError } from "../index.js";

export type Request = { id: number } & ({ method: string; args: unknown[] } | { cancel: true });

export type Reply = { id: number } & (
  { value: unknown } | { event: unknown } | { error: PlainError }
);

/** Both a worker and a `MessagePort` are one. */
export interface Port {
  postMessage(message: unknown, transfer: Transferable[]): void;
  onmessage: ((event: MessageEvent) => void) | null;
}

/** Cloning would drop an error's class and its fields. */
export type PlainError = Pick<Error, "name" | "message"> &
  Partial<Pick<ConfigError, "path"> & Pick<SolverError<unknown>, "cause" | "t" | "partial">>;

export function flatten(error: unknown): PlainError {
  if (error instanceof ConfigError)
    return { name: error.name, message: error.message, path: error.path };
  if (error instanceof AbortError)
    return { name: error.name, message: error.message, partial: error.partial };
  if (!(error instanceof SolverError)) return { name: "Error", message: String(error) };
  const { name, message, cause, t, partial } = error as SolverError<unknown>;
  return { name, message, cause, t, partial };
}

/** @param reason The reason of the caller's own signal. */
export function revive(
  { name, message, path = "", cause = "trap", t = 0, partial }: PlainError,
  reason: unknown,
): Error {
  if (name === "ConfigError") return new ConfigError(path, message);
  if (name === "AbortError") return new AbortError(message, reason, partial);
  return name === "SolverError" ? new SolverError(message, cause, t, partial) : new Error(message);
}

/** The buffers of the typed arrays in a value, to be moved and not copied. */
export function buffersIn(value: unknown, found = new Set<ArrayBuffer>()): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) found.add(value.buffer as ArrayBuffer);
  else if (
    typeof value === "object" &&
    value !== null &&
    typeof (value as unknown[])[0] !== "number"
  ) {
    for (const part of Object.values(value)) buffersIn(part, found);
  }
  return found;
}
