/** How far the outputs of two trials are from each other, and where. */
import { isSpectral, spaceOf } from "../config/space.js";
import { type Grid, gridFor } from "../model/grid.js";
import { cellAt, interpolate, stencilAt } from "../model/interpolation.js";
import { type Output, type Outputs, peakOf, SMALL } from "./outputs.js";
import type { Trial } from "./trial.js";

export interface Gap {
  /** The largest of any output that the accuracy covers, as a share of the largest of its kind. */
  size: number;
  /** For each cell of the finer trial, the same of its densities, and the place of that. */
  cells: { size: number; place: number }[];
  /** For each of the other outputs, the differences themselves. */
  differences: Record<string, number[]>;
}

/** Numbers that differ by this share of what they are summed from differ by rounding. */
const ROUNDING = 1e-13;
/** A value is known to be no artefact if it is so many times its difference, and a cell's gap is small if the worst is so many times that. */
const DISTINCT = 10;
/** After its peak a curve is measured beside its own value, down to this share of the peak. */
export const LEAST_SHARE_OF_PEAK = 1e-6;

/** A current that stays below this share of the largest need not be closer than `LEAST_SHARE_OF_PEAK` of that. */
const SMALL_CURRENT = 0.1;

/** The share of its bulk below which a number has too few digits for the accuracy. */
function leastShare(accuracy: number): number {
  return Math.min(SMALL, ROUNDING / accuracy);
}

/** The nodes; and the faces from both sides, where the polynomials of `dg` are worst, or the seam of Fourier modes. */
export function comparedPlaces({ x, cellFaces, degree }: Grid): number[] {
  if (degree === 0) return [0, ...x];
  const ends = [...cellFaces.subarray(1)].flatMap((right, n) => {
    const hair = 1e-4 * (right - cellFaces[n]);
    return [cellFaces[n] + hair, right - hair];
  });
  return [0, ...x, ...ends, cellFaces[cellFaces.length - 1]];
}

/** What each density is measured beside: its peak at that time; or, once it has died out, the rounding of what it was. */
function densityScales({ densities }: Trial, grid: Grid, accuracy: number): Float64Array {
  const size = densities.length / grid.nx;
  const peaks = new Float64Array(size).fill(leastShare(accuracy) * peakOf(densities));
  densities.forEach((value, k) => (peaks[k % size] = Math.max(peaks[k % size], Math.abs(value))));
  return peaks;
}

function densityGaps(coarse: Trial, fine: Trial, accuracy: number): Gap["cells"] {
  const [coarseGrid, fineGrid] = [coarse.config, fine.config].map(gridFor);
  const scales = densityScales(fine, fineGrid, accuracy);
  const [first, second] = [0, 1].map(() => new Float64Array(scales.length));
  const { config } = fine;
  const method = spaceOf(config);
  // See `RefinementPlan.initialError`.
  const skipped = isSpectral(config) && coarseGrid.nx !== fineGrid.nx ? 2 * fine.initialStates : 0;
  const cells = Array.from(fineGrid.cellFaces.subarray(1), (place) => ({ size: 0, place }));
  for (const place of comparedPlaces(fineGrid)) {
    interpolate(stencilAt(method, coarseGrid, place), coarse.densities, first);
    interpolate(stencilAt(method, fineGrid, place), fine.densities, second);
    const cell = cellAt(fineGrid, place);
    for (let k = skipped; k < scales.length; k++) {
      const size = Math.abs(first[k] - second[k]) / scales[k];
      if (size > cells[cell].size) cells[cell] = { size, place };
    }
  }
  return cells;
}

/** What an output with this difference is measured beside. It cannot be told from 0 while it is within that. */
export function scaleOf(
  { values, bulk = 0 }: Output,
  difference: number,
  accuracy: number,
): number {
  const peak = peakOf(values);
  return Math.max(peak, bulk * (peak <= difference ? SMALL : leastShare(accuracy)));
}

/**
 * What each value of a curve is measured beside: its peak while it rises or if it changes sign, and else the value itself.
 * @param differences From another run. A change of sign that is within them is not known to be one.
 */
export function curveScales(curve: Output, differences: number[], accuracy: number): number[] {
  const { values, bulk = 0, kindPeak = 0 } = curve;
  const ownPeak = peakOf(values);
  const ofKind = Math.min(LEAST_SHARE_OF_PEAK / accuracy, SMALL_CURRENT) * kindPeak;
  const peak = Math.max(scaleOf(curve, peakOf(differences), accuracy), ofKind);
  const top = values.findIndex((value) => Math.abs(value) === ownPeak);
  const changesSign = values.some(
    (value, n) => value * values[top] < 0 && Math.abs(value) > DISTINCT * Math.abs(differences[n]),
  );
  const least = Math.max(LEAST_SHARE_OF_PEAK * peak, leastShare(accuracy) * bulk);
  return values.map((value, n) =>
    n <= top || changesSign ? peak : Math.max((peak / ownPeak) * Math.abs(value) || 0, least),
  );
}

/** The least share of its peak that a curve ends on. */
export function fallOfCurves(outputs: Outputs): number {
  const falls = Object.values(outputs).flatMap((output) => {
    if (output.kindPeak === undefined) return [];
    const scales = curveScales(
      output,
      output.values.map(() => 0),
      SMALL,
    );
    return (scales.at(-1) ?? 0) / scales[0] || 1;
  });
  return Math.min(1, ...falls);
}

export function gapBetween(coarse: Trial, fine: Trial, accuracy: number): Gap {
  const cells = densityGaps(coarse, fine, accuracy);
  let size = peakOf(cells.map((cell) => cell.size));
  const differences: Gap["differences"] = {};
  for (const [kind, output] of Object.entries(fine.outputs)) {
    const other = coarse.outputs[kind];
    const changes = (differences[kind] = output.values.map((value, n) => value - other.values[n]));
    if (output.bulk === undefined || other.bulk === undefined) continue;
    const scale = scaleOf(output, peakOf(changes), accuracy);
    const scales = output.kindPeak === undefined ? [] : curveScales(output, changes, accuracy);
    // An observable that is no number has a warning of its own.
    const own = peakOf(changes.map((change, n) => change / (scales.at(n) ?? scale) || 0));
    size = Math.max(size, own);
  }
  return { size, cells, differences };
}

/** The places where the densities disagree far more than elsewhere: the worst of each run of such cells. */
export function hotSpots({ size, cells }: Gap): number[] {
  const densitySize = peakOf(cells.map((cell) => cell.size));
  const isHot = cells.map((cell) => cell.size > densitySize / DISTINCT);
  // If much of the mesh disagrees, or the densities do not, no one place is at fault.
  if (densitySize < size / DISTINCT || isHot.filter(Boolean).length > cells.length / 2) return [];
  const isPeak = (n: number): boolean =>
    [n - 2, n - 1, n + 1, n + 2].every((other) => cells[n].size >= (cells[other]?.size ?? 0));
  return cells.flatMap(({ place }, n) => (isHot[n] && isPeak(n) ? place : []));
}
