/** The wording of errors and warnings. */
import { ConfigError } from "./config-error.js";

export { ConfigError };

/** Something that did not stop the work, but that its results need care for. */
export interface Warning {
  /** Stable, unlike the message. */
  code: string;
  message: string;
}

/** An error whose message is a sentence with the key as its subject. */
export function invalid(path: string, complaint: string, cause?: unknown): ConfigError {
  return new ConfigError(path, `${path} ${complaint}`, cause === undefined ? {} : { cause });
}

/** A value as it may appear in a message: short, and with control characters escaped. */
export function show(value: unknown): string {
  if (typeof value === "string") {
    return JSON.stringify(value.length > 80 ? `${value.slice(0, 77)}...` : value);
  }
  if (typeof value === "function") return "a function";
  if (typeof value === "bigint") return `${value}n`;
  if (isList(value)) return `an array of length ${value.length}`;
  if (typeof value !== "object" || value === null) return String(value);
  return kindOf(value) === "Object" ? "an object" : `a ${kindOf(value)}`;
}

/** A computed number, without the digits that would only distract. */
export function brief(value: number, digits = 6): string {
  const rounded = Number(value.toPrecision(digits));
  return Math.abs(rounded) < 1e9 ? String(rounded) : rounded.toExponential();
}

/** Whether the value is an array or a typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** "Object", "Array", "Map" and so on, whichever realm the value comes from. */
export function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}
