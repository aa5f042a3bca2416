import { ConfigError, invalid, show } from "../config/errors.js";

/** Checks the second argument of a function: its keys, its callbacks and its signal. */
export function checkOptions(options: object, known: string[]): void {
  for (const [key, value] of Object.entries(options) as [string, unknown][]) {
    if (!known.includes(key)) {
      const cure = `the options are ${known.join(", ")}; the configuration is the first argument`;
      throw new ConfigError(key, `unknown option ${show(key)}; ${cure}`);
    }
    if (value === undefined || value === null) continue;
    if (key.startsWith("on") && typeof value !== "function") {
      throw invalid(key, `must be a function, got ${show(value)}`);
    }
    if (key === "signal" && !(typeof value === "object" && "aborted" in value)) {
      throw invalid(key, `must be the signal of an AbortController, got ${show(value)}`);
    }
  }
}
