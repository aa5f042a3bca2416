/** How far each number of a summary may be off, so that it is printed with the digits that are known. */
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

  /** A summary has the value at the end. Where a curve ends there too, that may vouch for more digits. */
  const scaleAtEnd = (kind: string): number => {
    const name = kind.replace("observables.", "curves.");
    const hasCurve = name !== kind && name in fine.outputs;
    if (!hasCurve || fine.outputs[name].values.at(-1) !== fine.outputs[kind].values.at(-1))
      return Infinity;
    return curveScales(fine.outputs[name], differences[name], accuracy).at(-1) ?? Infinity;
  };
  const uncertaintyOf = (kind: string): number => {
    const output = fine.outputs[kind];
    const difference = peakOf(differences[kind]);
    if (output.bulk === undefined) return difference >= 0 ? difference : Infinity;
    return error * Math.min(scaleOf(output, difference, accuracy), scaleAtEnd(kind)) || 0;
  };
  return Object.fromEntries(kinds.map((kind) => [kind, uncertaintyOf(kind)]));
}
