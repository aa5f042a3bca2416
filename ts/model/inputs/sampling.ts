/** An input on the grid: its values at the nodes, or its projection on the polynomials of each cell. */
import { brief, invalid, show } from "../../config/errors.js";
import { limits } from "../../config/limits.js";
import { spaceMethods } from "../../config/space.js";
import type { Grid } from "../grid.js";
import { stencilAt } from "../interpolation.js";
import { gaussLegendre } from "../quadrature.js";
import { type Averages, cellAverages } from "./averages.js";
import type { Formula, ProfileValues } from "./formula.js";

export interface Sampled extends Averages {
  /** The cell averages of a projection, which unlike its values keep the sign of the formula. */
  means?: Float64Array;
}

/**
 * The L² projection. Gauss nodes make the Lagrange polynomials ℓ orthogonal, so the value at node a
 * is the cell average of the formula times ℓₐ / ωₐ. With one node in a cell that is the plain average.
 */
export function project(formula: Formula, grid: Grid, { chi1, chi2 }: ProfileValues): Sampled {
  const { nx, nv, v, degree, cellFaces } = grid;
  const profiles = { chi1, chi2 };
  // Gauss velocities are the nodes of a rule already, and take the values there.
  const vWidths = grid.isUniform.v ? grid.vWeights : new Float64Array(nv);
  if (degree === 0)
    return cellAverages(formula, {
      x: grid.x,
      v,
      widths: { x: grid.xWeights, v: vWidths },
      profiles,
    });

  const x = cellFaces.subarray(1).map((face, i) => (cellFaces[i] + face) / 2);
  const widths = { x: cellFaces.subarray(1).map((face, i) => face - cellFaces[i]), v: vWidths };
  const values = new Float64Array(nx * nv);
  const means = new Float64Array(x.length * nv);
  const errors = gaussLegendre(degree + 1).weights.map((omega, a) => {
    const weight = (place: number): number =>
      stencilAt(spaceMethods.dg, grid, place).weights[a] / omega;
    const part = cellAverages(formula, { x, v, widths, profiles, weight });
    part.values.forEach((value, k) => {
      values[(Math.floor(k / nv) * (degree + 1) + a) * nv + (k % nv)] = value;
      means[k] += omega * value;
    });
    return part.error;
  });
  return { values, means, error: Math.max(...errors) };
}

interface Range {
  /** Where the value with this index is, as in "at x = 1". */
  place: (k: number) => string;
  /** The least value that is allowed there. By default 0. */
  least?: (k: number) => number;
  /** Words to follow "must not be negative", and what to do about it. */
  negative?: { where?: string; cure: string };
}

/** Refuses values that are negative, too large or no numbers. @param given What the key holds. */
export function requireInRange(
  path: string,
  given: unknown,
  values: Float64Array,
  range: Range,
): void {
  const { place, least = () => 0, negative = { cure: "clip it with max(0, ...)" } } = range;
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (Math.abs(value) <= limits.magnitude && (value >= 0 || value >= least(k))) continue;
    const [rule, cure] = !Number.isFinite(value)
      ? ["be finite", "avoid the singularity there"]
      : Math.abs(value) > limits.magnitude
        ? [`stay within the limit of ${limits.magnitude}`, "scale it down"]
        : [`not be negative${negative.where ?? ""}`, negative.cure];
    const subject = typeof given === "string" ? `= ${show(given)} ` : "";
    throw invalid(path, `${subject}must ${rule}, got ${brief(value)} ${place(k)}; ${cure}`);
  }
}
