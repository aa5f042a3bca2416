/**
 * Fourier modes are chosen for many digits, so their data are held to more than their integrals. A
 * short wave looks like a long one at the nodes, so the interpolant is compared with the data in between.
 */
import type { Warning } from "../../config/errors.js";
import type { ResolvedConfig } from "../../config/resolve.js";
import { spaceOf } from "../../config/space.js";
import type { Grid } from "../../model/grid.js";
import { misfit } from "../../model/interpolation.js";
import { probesOf, type Trace } from "../../model/inputs/traces.js";
import { memoized } from "../../model/memo.js";

/** The most positions at which they are compared. Each costs as much as there are nodes. */
const MOST_PROBES = 256;
/** Level data have no range but their rounding, so a range counts as at least this share of the values. */
const LEAST_RANGE = 1e-7;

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

function shareOfRange(gap: number, values: Float64Array): number {
  const most = values.reduce((a, b) => Math.max(a, b));
  const least = values.reduce((a, b) => Math.min(a, b));
  return gap && gap / Math.max(most - least, gap, LEAST_RANGE * Math.abs(most));
}

/** The positions of the comparison, and the data there. They are the same for every grid. */
const probed = memoized((trace: Trace) => {
  const all = probesOf(trace);
  const probes = all.filter((_, k) => k % Math.ceil(all.length / MOST_PROBES) === 0);
  return { probes, exact: trace.curve(probes) };
});

/** @param trace Absent if there are only the values. */
export function findMissedModes(
  path: string,
  values: Float64Array,
  config: ResolvedConfig,
  grid: Grid,
  trace?: Trace,
): Warning | undefined {
  const { nx } = grid;
  const densities = skewDensities(values, grid);
  // An even grid drops the mode nx/2.
  const dropped = nx % 2 === 1 ? 0 : Math.abs(densities.reduce((sum, value) => value - sum)) / nx;
  const isAveraged = trace && config.initial.sampling === "average";
  let share = shareOfRange(dropped, densities);
  if (trace) {
    const { probes, exact } = probed(trace);
    const atNodes = trace.curve(grid.x);
    // The average over a cell differs from the value at its centre by a 24th of the second difference.
    const averaged = (value: number, i: number): number =>
      value + (atNodes[(i + nx - 1) % nx] - 2 * value + atNodes[(i + 1) % nx]) / 24;
    const taken = isAveraged ? atNodes.map(averaged) : atNodes;
    const gap = misfit(spaceOf(config), grid, taken, probes, exact);
    share = Math.max(share, shareOfRange(gap, atNodes));
  }
  if (!(share > spatialTolerance(config))) return undefined;
  const cure = isAveraged
    ? 'set initial.sampling to "midpoint", since averages smooth them'
    : `raise grid.nx to ${2 * nx}, or, if they are not smooth and periodic, set space.method to "dg" or "finite-volume"`;
  const message =
    `the Fourier modes of grid.nx = ${nx} miss the data ${path} by ` +
    `${share.toExponential(0)} of their range; ${cure}`;
  return { code: "unresolved-data", message };
}
