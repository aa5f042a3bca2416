import { invalid, isList, show } from "../config/errors.js";

/** The `modes` option: ascending Fourier modes, by default all. */
export function resolveModes(given: unknown, nx: number): number[] {
  const last = Math.floor(nx / 2);
  if (given === undefined || given === null) return Array.from({ length: last + 1 }, (_, k) => k);
  if (!isList(given) || given.length === 0) {
    throw invalid("modes", `must be a list of modes such as [0, 1], got ${show(given)}`);
  }
  const modes = Array.from(given, (k) => {
    if (typeof k === "number" && Number.isInteger(k) && k >= 0 && k <= last) return k;
    throw invalid("modes", `must hold integers from 0 to grid.nx/2 = ${last}, got ${show(k)}`);
  });
  return [...new Set(modes)].sort((a, b) => a - b);
}
