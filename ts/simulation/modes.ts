import { invalid, isList, show } from "../config/errors.js";
import { lastMode } from "../config/space.js";

/** The `modes` option: ascending Fourier modes, by default all. */
export function resolveModes(given: unknown, config: Parameters<typeof lastMode>[0]): number[] {
  const last = lastMode(config);
  const rule = 2 * last + 1 < config.grid.nx ? "grid.nx/2 − 1" : "grid.nx/2";
  if (given === undefined || given === null) return Array.from({ length: last + 1 }, (_, k) => k);
  if (!isList(given) || given.length === 0) {
    throw invalid("modes", `must be a list of modes such as [0, 1], got ${show(given)}`);
  }
  const modes = Array.from(given, (k) => {
    if (typeof k === "number" && Number.isInteger(k) && k >= 0 && k <= last) return k;
    throw invalid("modes", `must hold integers from 0 to ${rule} = ${last}, got ${show(k)}`);
  });
  return [...new Set(modes)].sort((a, b) => a - b);
}
