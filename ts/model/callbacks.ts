import { brief, invalid, show } from "../config/errors.js";

/**
 * Calls a user's function of v, or of x and v, so that a throw or a result of the wrong type
 * names the key and the point.
 */
export function callUser(
  path: string,
  callback: (...point: number[]) => unknown,
  ...point: number[]
): number {
  let value: unknown;
  try {
    value = callback(...point);
  } catch (cause) {
    const reason = show(cause instanceof Error ? cause.message : cause);
    throw invalid(path, `threw ${reason} ${at(point)}; it must work on the whole grid`, cause);
  }
  if (typeof value === "number") return value;
  throw invalid(path, `must return a number, got ${show(value)} ${at(point)}`);
}

function at(point: number[]): string {
  const [a, b] = point.map(brief);
  return point.length === 1 ? `at v = ${a}` : `at x = ${a}, v = ${b}`;
}
