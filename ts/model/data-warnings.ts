/** Initial data whose values on the grid may not be what the user wrote. */
import { brief, type Warning } from "../config/errors.js";
import type { Interval } from "../config/expression/interval.js";
import type { Averages } from "./averages/cell-averages.js";
import type { Integrand } from "./averages/cells.js";
import { LEAST_POINTS } from "./averages/search.js";
import type { Grid } from "./grid.js";
import { findTruncation, REACH } from "./truncation.js";

/** The error of the cell averages that is worth a warning, as a share of the mass. */
const TOLERANCE = 5e-3;
/** Positions at which the data beyond vMax are sampled. */
const POSITIONS = 128;

/** The mean over x of ∫ |f| dv. */
function absoluteDensity(
  values: Float64Array,
  { nx, nv, xWeights, vWeights, length }: Grid,
): number {
  let mass = 0;
  for (let i = 0, k = 0; i < nx; i++) {
    let density = 0;
    for (let j = 0; j < nv; j++) density += vWeights[j] * Math.abs(values[k++]);
    mass += xWeights[i] * density;
  }
  return mass / length;
}

/** Beyond vMax the profiles count as 0: they are scaled to the grid, and lose no mass. */
function truncation(
  data: Integrand,
  inside: number,
  { length, vMax }: Grid,
): ReturnType<typeof findTruncation> {
  const zero: Interval = [0, 0];
  const mayHoldMass = ([low, high]: Interval): boolean => {
    const bounds = data.enclose?.({ x: [0, length], v: [low, high], chi1: zero, chi2: zero });
    return !bounds?.range.every((end) => Math.abs(end) * (high - low) <= TOLERANCE * inside);
  };
  if (!mayHoldMass([vMax, REACH * vMax]) && !mayHoldMass([-REACH * vMax, -vMax])) return undefined;

  const x = new Float64Array(POSITIONS).map((_, i) => (length * (i + 0.5)) / POSITIONS);
  return findTruncation(vMax, inside, (speeds) => {
    const means = new Float64Array(speeds.length);
    const chi = new Float64Array(speeds.length);
    try {
      for (const v of [speeds, speeds.map((speed) => -speed)]) {
        const values = data.sample({ x, v, chi1: chi, chi2: chi });
        for (let k = 0; k < values.length; k++)
          means[k % v.length] += Math.abs(values[k] || 0) / POSITIONS;
      }
    } catch {
      // A user's function need only work on the grid.
      means.fill(0);
    }
    return means;
  });
}

/** @param data Not the constant 0. */
export function findDataWarnings(
  path: string,
  data: Integrand,
  averages: Averages,
  grid: Grid,
): Warning[] {
  const { values, error, coarseSearch } = averages;
  const inside = absoluteDensity(values, grid);
  const cut = truncation(data, inside, grid);
  const warnings: (Warning | false | undefined)[] = [
    inside === 0 && {
      code: "empty-data",
      message:
        `${path} comes out as 0 in every cell; move it within 0 ≤ x ≤ ${brief(grid.length)} and ` +
        `|v| ≤ ${brief(grid.vMax)}, widen it or refine the grid, or write the number 0 if that is meant`,
    },
    error > TOLERANCE && {
      code: "unconverged-averages",
      message:
        `the cell averages of ${path} have not converged, and may be off by ${brief(100 * error, 1)}% ` +
        `of its mass; smooth it, refine the grid, or give its values as an array`,
    },
    coarseSearch !== undefined && {
      code: "coarse-search",
      message:
        `the grid is too large to search ${path} for features narrower than ` +
        `1/${coarseSearch < LEAST_POINTS ? 3 : coarseSearch} of a cell; ` +
        `${data.enclose ? "keep it finite" : "write it as an expression"}, or if it is smooth set ` +
        `initial.sampling to "midpoint"`,
    },
    cut && {
      code: "truncated-data",
      message:
        `grid.vMax = ${brief(grid.vMax)} cuts off ${Math.round(100 * cut.share)}% of the mass of ` +
        `${path}; raise grid.vMax to ${cut.needed}`,
    },
  ];
  return warnings.filter((warning) => typeof warning === "object");
}
