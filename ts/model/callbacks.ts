import { brief, invalid, show } from "../config/errors.js";

/**
 * A user's function of x and v on a tensor grid of points; without `x`, a function of v alone. A
 * throw or a result of the wrong type names the key and the point.
 */
export function tabulateUser(
  path: string,
  callback: (...point: number[]) => unknown,
  x: Float64Array | undefined,
  v: Float64Array,
): Float64Array {
  const values = new Float64Array((x?.length ?? 1) * v.length);
  let k = 0;
  let value: unknown = 0;
  const at = (): string =>
    `at ${x ? `x = ${brief(x[Math.floor(k / v.length)])}, ` : ""}v = ${brief(v[k % v.length])}`;
  try {
    for (let i = 0; k < values.length && typeof value === "number"; i++) {
      for (let j = 0; j < v.length; j++, k++) {
        value = x ? callback(x[i], v[j]) : callback(v[j]);
        if (typeof value !== "number") break;
        values[k] = value;
      }
    }
  } catch (cause) {
    const reason = show(cause instanceof Error ? cause.message : cause);
    throw invalid(path, `threw ${reason} ${at()}; it must work on the whole grid`, cause);
  }
  if (typeof value === "number") return values;
  throw invalid(path, `must return a number, got ${show(value)} ${at()}`);
}
