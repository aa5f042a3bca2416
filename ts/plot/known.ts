/** What a figure may show of an answer of `solve`: no echo of its grid, no rounding, and no accuracy that was not met. */
import type { Warning } from "../config/errors.js";
import { significantDensities } from "../model/equilibrium.js";
import type { Result } from "../simulation/result.js";
import type { Line } from "./lines.js";

/** Two levels within this factor are drawn as one. */
const CLOSE = 10;

export function isMet(warnings: Warning[]): boolean {
  return !warnings.some(({ code }) => code === "accuracy-not-met");
}

/** Whether the last two runs of a search agree on a series at a time. A plain run is drawn whole. */
export function isKnown({ known }: Result, name: string, t: number): boolean {
  return !known || (known[name] ?? []).some(([from, to]) => from <= t && t <= to);
}

/** A series of the history, with NaN where it is not known. */
export function knownPart(result: Result, name: string): Float64Array {
  const { t, [name]: values } = result.history;
  return values.map((value, n) => (isKnown(result, name, t[n]) ? value : NaN));
}

/** The distances of F and of the densities that the accuracy stands for. Where all dies out it keeps its digits, and they are 0. */
export function accuracyLevels(result: Result): Record<"distance" | "densities", number> {
  const [f, g] = significantDensities(result);
  const accuracy = isMet(result.warnings) ? (result.accuracy ?? 0) : 0;
  const unit = accuracy * Math.sqrt(result.config.grid.length);
  const distance = unit * Math.sqrt(f + g);
  const densities = unit * (f + g);
  const higher = Math.max(distance, densities);
  const areClose = higher < CLOSE * Math.min(distance, densities);
  return areClose ? { distance: higher, densities: higher } : { distance, densities };
}

/** For the legend of a figure whose series are known nowhere. */
export function noteOfNothingKnown({ known }: Result): Line[] {
  const isEmpty = known && Object.values(known).every((spans) => spans.length === 0);
  return isEmpty ? [{ label: "none is drawn: no two runs agree", colour: "none", points: [] }] : [];
}

/** A level as a line across the figure. */
export function levelLine(
  { final, accuracy = 0 }: Result,
  level: number,
  label: string,
  dashes = "3 3",
): Line[] {
  if (level === 0) return [];
  const points: Line["points"] = [
    [0, level],
    [final.t, level],
  ];
  return [{ label: `${label} ${accuracy.toExponential()}`, colour: "#888", dashes, points }];
}
