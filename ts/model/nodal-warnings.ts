/**
 * Data that the nodes of the Fourier method do not do justice to. A short wave looks like a long one
 * at the nodes, and a spike may miss them all, so the data are also sampled in between.
 */
import type { Warning } from "../config/errors.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { spaceMethods } from "../config/space.js";
import type { Cells, Integrand } from "./averages/cells.js";
import type { Grid } from "./grid.js";
import { stencilAt } from "./interpolation.js";

/** How many positions are sampled. */
const POINTS = 64;
/** Their offsets are multiples of this, so that no wave has a node at each of them. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The share of the solution that may lie beyond the grid's modes without a warning. */
export function spatialTolerance({ time }: ResolvedConfig): number {
  return Math.min(Math.max(1000 * (time.tolerance ?? 0), 1e-6), 1e-3);
}

/** A density at each position. Its weights are uneven in v, lest odd parts cancel. */
function skewDensities(values: Float64Array, { nv, vWeights }: Grid): Float64Array {
  const densities = new Float64Array(values.length / nv);
  for (let i = 0, k = 0; i < densities.length; i++) {
    for (let j = 0; j < nv; j++) densities[i] += vWeights[j] * (1 + j / nv) * values[k++];
  }
  return densities;
}

/** The amplitude of the mode nx/2, which an even grid drops. */
function nyquistAmplitude(values: Float64Array): number {
  if (values.length % 2 === 1) return 0;
  return Math.abs(values.reduce((sum, value) => value - sum)) / values.length;
}

/** The largest gap between the data and the interpolant of their densities at the nodes. */
function misfit(data: Integrand, atNodes: Float64Array, cells: Cells, grid: Grid): number {
  const x = new Float64Array(POINTS).map(
    (_, k) => (grid.length * (k + (((k + 1) * GOLDEN) % 1))) / POINTS,
  );
  let between: Float64Array;
  try {
    between = skewDensities(data.sample({ ...cells, x }), grid);
  } catch {
    // A user's function need only work at the nodes.
    return 0;
  }
  let gap = 0;
  for (let k = 0; k < POINTS; k++) {
    const { first, weights } = stencilAt(spaceMethods.fourier, grid, x[k]);
    let interpolated = 0;
    for (let n = 0; n < weights.length; n++) interpolated += weights[n] * atNodes[first + n];
    gap = Math.max(gap, Math.abs(between[k] - interpolated) || 0);
  }
  return gap;
}

/** @param data Absent if there are only the values. */
export function findNodalWarnings(
  path: string,
  data: Integrand | undefined,
  values: Float64Array,
  { config, cells, grid }: { config: ResolvedConfig; cells: Cells; grid: Grid },
): Warning[] {
  const atNodes = skewDensities(values, grid);
  const gap = Math.max(nyquistAmplitude(atNodes), data ? misfit(data, atNodes, cells, grid) : 0);
  const most = atNodes.reduce((a, b) => Math.max(a, b));
  const least = atNodes.reduce((a, b) => Math.min(a, b));
  // Level data have no range but their rounding.
  const share = gap / Math.max(most - least, gap, 1e-7 * Math.abs(most));
  if (!(share > spatialTolerance(config))) return [];
  const cure =
    data && config.initial.sampling === "average"
      ? 'set initial.sampling to "midpoint", since averages smooth them'
      : `raise grid.nx to ${2 * grid.nx}, or, if they are not smooth and periodic, set space.method to "dg" or "finite-volume"`;
  const message =
    `the Fourier modes of grid.nx = ${grid.nx} miss the data ${path} by ` +
    `${share.toExponential(0)} of their range; ${cure}`;
  return [{ code: "unresolved-data", message }];
}
