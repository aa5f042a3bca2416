import { ConfigError } from "../config/errors.js";

/** A configuration is four deep at most. The limit protects the stack. */
export const MAX_DEPTH = 16;
export const TOO_DEEP = `nested deeper than the limit of ${MAX_DEPTH}; a configuration needs 4 levels`;

/** The most values that a small file may unfold into through aliases. */
const MAX_VALUES = 4_000_000;

/** Refuses what dotted keys or aliases have made deep, endless or huge. */
export function requireShallow(whole: unknown, source: string): unknown {
  let values = 0;
  const visit = (value: unknown, depth: number): void => {
    if (depth > MAX_DEPTH) throw new ConfigError("", `${source} is ${TOO_DEEP}`);
    if (++values > MAX_VALUES) {
      throw new ConfigError(
        "",
        `${source} unfolds beyond the limit of ${MAX_VALUES} values; use fewer aliases`,
      );
    }
    if (typeof value !== "object" || value === null) return;
    for (const item of Object.values(value)) visit(item, depth + 1);
  };
  visit(whole, 0);
  return whole;
}
