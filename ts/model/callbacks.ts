import { brief, invalid, show } from "../config/errors.js";

type Callback = (...point: number[]) => unknown;

/** A throw or a result of the wrong type names the key, and the point that `place` describes. */
function tabulate(
  path: string,
  callback: Callback,
  [outer, inner]: [Float64Array | undefined, Float64Array],
  place: (i: number, j: number) => string,
): Float64Array {
  const values = new Float64Array((outer?.length ?? 1) * inner.length);
  let k = 0;
  let value: unknown = 0;
  const at = (): string => `at ${place(Math.floor(k / inner.length), k % inner.length)}`;
  try {
    for (let i = 0; k < values.length && typeof value === "number"; i++) {
      for (let j = 0; j < inner.length; j++, k++) {
        value = outer ? callback(outer[i], inner[j]) : callback(inner[j]);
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

/** A user's function of x and v on a tensor grid of points. */
export function tabulateUser(
  path: string,
  callback: Callback,
  x: Float64Array,
  v: Float64Array,
): Float64Array {
  return tabulate(path, callback, [x, v], (i, j) => `x = ${brief(x[i])}, v = ${brief(v[j])}`);
}

/** A user's function of one variable. */
export function tabulateAlong(
  path: string,
  callback: Callback,
  name: "x" | "v",
  points: Float64Array,
): Float64Array {
  return tabulate(path, callback, [undefined, points], (_, n) => `${name} = ${brief(points[n])}`);
}
