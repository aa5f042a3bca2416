/** Flags that take whole numbers. */
import { invalid, show } from "../../config/errors.js";
import { resolveCount } from "../../studies/counts.js";

export function readInteger(
  flag: string,
  text: string | undefined,
  least: number,
  most: number,
): number | undefined {
  if (text === undefined) return undefined;
  return resolveCount(flag, /^\s*\d+\s*$/.test(text) ? Number(text) : text, least, most);
}

export function readModes(text: string | undefined): number[] | undefined {
  if (text === undefined || /^\s*\d+\s*(,\s*\d+\s*)*$/.test(text)) {
    return text?.split(",").map(Number);
  }
  throw invalid("--modes", `must be integers separated by commas, as in 0,1,2, got ${show(text)}`);
}
