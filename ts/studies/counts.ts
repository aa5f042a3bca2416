import { invalid, show } from "../config/errors.js";
import { count } from "../config/limits.js";

/** An option that counts something. */
export function resolveCount(path: string, given: unknown, least: number, most: number): number {
  if (typeof given === "number" && Number.isInteger(given) && given >= least && given <= most) {
    return given;
  }
  throw invalid(path, `must be an integer from ${least} to ${count(most)}, got ${show(given)}`);
}
