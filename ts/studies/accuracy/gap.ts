/** How far the outputs of two trials are from each other, and where. */
import { isSpectral, spaceOf } from "../../config/space.js";
import type { Grid } from "../../model/grid.js";
import { cellAt, interpolate, stencilAt } from "../../model/interpolation.js";
import { type Output, peakOf } from "./outputs.js";
import type { Trial } from "./trial.js";

export interface Gap {
  /** The largest of any output that the accuracy covers, as a share of the largest of its kind. */
  size: number;
  /** For each cell of the finer trial, the same of its densities, and the place of that. */
  cells: { size: number; place: number }[];
  /** For each of the other outputs, the largest difference itself. */
  differences: Record<string, number>;
}

/** Numbers that differ by this share of what they are summed from differ by rounding. */
const ROUNDING = 1e-13;
/** A number that cannot be told from 0 is held to this share of what it is summed from, and none to a larger one. */
const SMALL = 1e-3;
/** It cannot be told from 0 while it is within so many of its gaps. */
const INDISTINCT = 10;

/** The share of its bulk below which a number has too few digits for the accuracy. */
function leastShare(accuracy: number): number {
  return Math.min(SMALL, ROUNDING / accuracy);
}

/** The nodes; and the faces from both sides, where the polynomials of `dg` are worst, or the seam of Fourier modes. */
function comparedPlaces({ x, cellFaces, degree }: Grid): number[] {
  if (degree === 0) return [0, ...x];
  const ends = [...cellFaces.subarray(1)].flatMap((right, n) => {
    const hair = 1e-4 * (right - cellFaces[n]);
    return [cellFaces[n] + hair, right - hair];
  });
  return [0, ...x, ...ends, cellFaces[cellFaces.length - 1]];
}

/** What each density is measured beside: its peak at that time; or, once it has died out, the rounding of what it was. */
function densityScales({ densities, grid }: Trial, accuracy: number): Float64Array {
  const size = densities.length / grid.nx;
  const peaks = new Float64Array(size).fill(leastShare(accuracy) * peakOf(densities));
  densities.forEach((value, k) => (peaks[k % size] = Math.max(peaks[k % size], Math.abs(value))));
  return peaks;
}

function densityGaps(coarse: Trial, fine: Trial, accuracy: number): Gap["cells"] {
  const scales = densityScales(fine, accuracy);
  const [first, second] = [0, 1].map(() => new Float64Array(scales.length));
  const { config } = fine.answer;
  const method = spaceOf(config);
  // See `RefinementPlan.initialError`.
  const skipped =
    isSpectral(config) && coarse.grid.nx !== fine.grid.nx ? 2 * fine.initialStates : 0;
  const cells = Array.from(fine.grid.cellFaces.subarray(1), (place) => ({ size: 0, place }));
  for (const place of comparedPlaces(fine.grid)) {
    interpolate(stencilAt(method, coarse.grid, place), coarse.densities, first);
    interpolate(stencilAt(method, fine.grid, place), fine.densities, second);
    const cell = cellAt(fine.grid, place);
    for (let k = skipped; k < scales.length; k++) {
      const size = Math.abs(first[k] - second[k]) / scales[k];
      if (size > cells[cell].size) cells[cell] = { size, place };
    }
  }
  return cells;
}

/** What an output with this difference is measured beside. */
export function scaleOf(
  { values, bulk = 0 }: Output,
  difference: number,
  accuracy: number,
): number {
  const peak = peakOf(values);
  return Math.max(peak, bulk * (peak <= INDISTINCT * difference ? SMALL : leastShare(accuracy)));
}

export function gapBetween(coarse: Trial, fine: Trial, accuracy: number): Gap {
  const cells = densityGaps(coarse, fine, accuracy);
  let size = peakOf(cells.map((cell) => cell.size));
  const differences: Gap["differences"] = {};
  for (const [kind, output] of Object.entries(fine.outputs)) {
    const other = coarse.outputs[kind];
    const difference = peakOf(output.values.map((value, n) => value - other.values[n]));
    differences[kind] = difference;
    // An observable that is no number has a warning of its own.
    if (output.bulk !== undefined && other.bulk !== undefined && difference > 0)
      size = Math.max(size, difference / scaleOf(output, difference, accuracy) || 0);
  }
  return { size, cells, differences };
}

/** The places where the densities disagree far more than elsewhere: the worst of each run of such cells. */
export function hotSpots({ size, cells }: Gap): number[] {
  const densitySize = peakOf(cells.map((cell) => cell.size));
  const isHot = cells.map((cell) => cell.size > densitySize / INDISTINCT);
  // If much of the mesh disagrees, or the densities do not, no one place is at fault.
  if (densitySize < size / INDISTINCT || isHot.filter(Boolean).length > cells.length / 2) return [];
  const isPeak = (n: number): boolean =>
    [n - 2, n - 1, n + 1, n + 2].every((other) => cells[n].size >= (cells[other]?.size ?? 0));
  return cells.flatMap(({ place }, n) => (isHot[n] && isPeak(n) ? place : []));
}
