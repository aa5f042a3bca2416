/** What a figure may show of an answer of `solve`: nothing below its accuracy, where the grid's echoes and rounding are. */
import { snapshotTimes } from "../config/time.js";
import { equilibriumDensities } from "../model/equilibrium.js";
import type { Result } from "../simulation/result.js";
import type { Line } from "./lines.js";

/** A result, with the fields that `solve` adds if it is one of its answers. */
export type MaybeSolved = Result & { accuracy?: number; error?: Record<string, number> };

/** A distance that has stayed below its level for this share of the time so far has settled. A dip is shorter. */
const SETTLED = 0.25;

/** Two levels within this factor are drawn as one. */
const CLOSE = 10;

/** The relative error that is claimed; 0 for a plain run, and where nothing is known. */
function claimedError({ accuracy = 0, error = {} }: MaybeSolved): number {
  const total = Object.values(error).reduce((sum, part) => sum + part, 0);
  return Math.max(accuracy, total < 1 ? total : 0);
}

/** The distances of F and of the densities that this error stands for. Where all dies out it keeps its digits, and they are 0. */
export function knownLevels(result: MaybeSolved): Record<"distance" | "densities", number> {
  const [f, g] = equilibriumDensities(result);
  const unit = claimedError(result) * Math.sqrt(result.config.grid.length);
  const distance = unit * Math.sqrt(f + g);
  const densities = unit * (f + g);
  const higher = Math.max(distance, densities);
  const areClose = higher < CLOSE * Math.min(distance, densities);
  return areClose ? { distance: higher, densities: higher } : { distance, densities };
}

/**
 * A series with NaN where it is below the level. What rises again once it has settled is an echo of the grid, and
 * is left out too, unless a later time that was asked for, and so checked, is above the level.
 */
export function knownPart(
  { history: { t }, config }: Result,
  values: Float64Array,
  level: number,
): Float64Array {
  if (level === 0) return values;
  const asked = new Set([...snapshotTimes(config.time), config.time.end]);
  const lastChecked = values.findLastIndex((value, n) => value >= level && asked.has(t[n]));
  let lastAbove = Infinity;
  let hasSettled = false;
  return values.map((value, n) => {
    if (value >= level) lastAbove = t[n];
    hasSettled ||= n > lastChecked && t[n] - lastAbove > SETTLED * t[n];
    return value >= level && !hasSettled ? value : NaN;
  });
}

/** A level as a line across the figure. */
export function levelLine(
  result: MaybeSolved,
  level: number,
  label: string,
  dashes = "3 3",
): Line[] {
  if (level === 0) return [];
  const points: Line["points"] = [
    [0, level],
    [result.final.t, level],
  ];
  return [
    {
      label: `${label} ${claimedError(result).toExponential(0)}`,
      colour: "#888",
      dashes,
      points,
    },
  ];
}
