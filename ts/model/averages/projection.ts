/**
 * The L² projection on the polynomials of each cell. Gauss nodes make the Lagrange polynomials ℓ
 * orthogonal, so the value at node a is the cell average of the data times ℓₐ / ωₐ.
 */
import { spaceMethods } from "../../config/space.js";
import type { Grid } from "../grid.js";
import { stencilAt } from "../interpolation.js";
import { gaussLegendre } from "../quadrature.js";
import type { Averages } from "./cell-averages.js";
import type { Cells, Weight } from "./cells.js";

/** @param average Takes the averages of the data, times a weight, over these cells. */
export function project(
  grid: Grid,
  nodes: Cells,
  average: (cells: Cells, weight: Weight) => Averages,
): Averages & { means: Float64Array } {
  const { nx, nv, degree, cellFaces } = grid;
  const cells = {
    ...nodes,
    x: cellFaces.subarray(1).map((face, i) => (cellFaces[i] + face) / 2),
    xWidths: cellFaces.subarray(1).map((face, i) => face - cellFaces[i]),
  };
  const values = new Float64Array(nx * nv);
  const means = new Float64Array(cells.x.length * nv);
  const parts = Array.from(gaussLegendre(degree + 1).weights, (omega, a) => {
    const part = average(cells, (x) => stencilAt(spaceMethods.dg, grid, x).weights[a] / omega);
    part.values.forEach((value, k) => {
      values[(Math.floor(k / nv) * (degree + 1) + a) * nv + (k % nv)] = value;
      means[k] += omega * value;
    });
    return part;
  });
  return { ...parts[0], values, means, error: Math.max(...parts.map(({ error }) => error)) };
}
