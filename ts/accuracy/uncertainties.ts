/** How far each number of a summary may be off, so that it is printed with the digits that are known. */
import { curveTimes } from "../simulation/curves/times.js";
import { currentNames } from "../simulation/history.js";
import { curveScales, gapBetween, scaleOf } from "./gap.js";
import { peakOf } from "./outputs.js";
import type { Trial } from "./trial.js";

/**
 * By the kinds of `Outputs`. What the accuracy covers is off by the estimate, and all else by as much as it last moved.
 * @param error The estimate, which stands on the coarser trial.
 */
export function uncertaintiesOf(
  coarse: Trial | undefined,
  fine: Trial,
  accuracy: number,
  error: number,
): Record<string, number> {
  const kinds = Object.keys(fine.outputs).filter((kind) => !kind.startsWith("curves."));
  if (!coarse) return Object.fromEntries(kinds.map((kind) => [kind, Infinity]));
  const { differences } = gapBetween(coarse, fine, accuracy);

  // A summary has the values at the end. Where the curves end there too, they may vouch for more digits.
  const haveEnd = curveTimes(fine.config).at(-1) === fine.config.time.end;
  const scaleAtEnd = (kind: string): number => {
    const names = kind === "currents" ? currentNames : [/^observables\.(.*)/.exec(kind)?.[1]];
    const scales = names.map((name) => {
      const curve = `curves.${name ?? ""}`;
      if (!haveEnd || !(curve in fine.outputs)) return Infinity;
      return curveScales(fine.outputs[curve], differences[curve], accuracy).at(-1) ?? Infinity;
    });
    return Math.max(...scales);
  };
  const uncertaintyOf = (kind: string): number => {
    const output = fine.outputs[kind];
    const difference = peakOf(differences[kind]);
    if (output.bulk === undefined) return difference >= 0 ? difference : Infinity;
    return error * Math.min(scaleOf(output, difference, accuracy), scaleAtEnd(kind)) || 0;
  };
  return Object.fromEntries(kinds.map((kind) => [kind, uncertaintyOf(kind)]));
}
