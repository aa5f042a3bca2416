/** What comlink needs to know of the values that pass between a page and its worker. */
import { transfer, transferHandlers } from "comlink";
import { AbortError, ConfigError, SolverError } from "../../index.js";

/** Cloning would drop an error's class and its fields. */
type PlainError = Pick<Error, "name" | "message"> &
  Partial<Pick<ConfigError, "path"> & Pick<SolverError<unknown>, "cause" | "t" | "partial" | "x">>;

function flatten(error: unknown): PlainError {
  if (!(error instanceof Error)) return { name: "Error", message: String(error) };
  const { name, message, path, cause, t, partial } = error as PlainError;
  return {
    name,
    message,
    path,
    t,
    partial,
    ...(error instanceof SolverError && { cause, x: error.x }),
  } as PlainError;
}

function revive({
  name,
  message,
  path = "",
  cause = "trap",
  t = 0,
  partial,
  x,
}: PlainError): Error {
  if (name === "ConfigError") return new ConfigError(path, message);
  if (name === "AbortError") return new AbortError(message, undefined, partial);
  return name === "SolverError"
    ? new SolverError(message, cause, t, partial, x)
    : new Error(message);
}

// comlink is bundled, so this does not touch a copy that the page may have.
Object.assign(transferHandlers.get("throw") ?? {}, {
  serialize: ({ value }: { value: unknown }) => [flatten(value), []],
  deserialize(plain: PlainError) {
    throw revive(plain);
  },
});

function buffersIn(value: unknown): ArrayBufferLike[] {
  if (ArrayBuffer.isView(value)) return [value.buffer];
  const isLeaf = !value || typeof value !== "object" || typeof (value as unknown[])[0] === "number";
  return isLeaf ? [] : Object.values(value).flatMap(buffersIn);
}

/** Marks the typed arrays in a value to be moved to the other thread, and not copied. */
export function moved<Value>(value: Value): Value {
  return transfer(value, [...new Set(buffersIn(value))]);
}
