/** What the rules for cell averages share: the cells, the data, and a tensor rule over them. */
import type { Points } from "../../config/expression/evaluate.js";
import type { Box, Enclosure, Interval } from "../../config/expression/interval.js";
import { ALONG_V } from "../../config/expression/tree.js";
import type { Grid } from "../grid.js";
import type { QuadratureRule } from "../quadrature.js";

/** Centres and widths. Where the width is 0, the average is the value at the node. */
export interface Cells extends Points {
  xWidths: Float64Array;
  vWidths: Float64Array;
}

export interface Integrand {
  /** The values on a tensor grid of points, indexed `i * points.v.length + j`. */
  sample: (points: Points) => Float64Array;
  /** Absent for a function, which can only be called. */
  enclose?: (box: Box) => Enclosure;
}

/** A function of x by which the data are multiplied. */
export type Weight = (x: number) => number;

/** The bounds are those of the data alone. They show just as well where it is rough. */
export function weighted(data: Integrand, weight: Weight | undefined): Integrand {
  if (!weight) return data;
  const sample = (points: Points): Float64Array => {
    const values = data.sample(points);
    const nv = points.v.length;
    points.x.forEach((x, i) => {
      for (let k = i * nv, factor = weight(x); k < (i + 1) * nv; k++) values[k] *= factor;
    });
    return values;
  };
  return { ...data, sample };
}

/** Points evaluated at a time, which bounds the memory of an evaluation. */
const BATCH = 2 ** 15;

/** Gauss velocities are the nodes of a rule already, and take the values there. */
export function cellsOf(grid: Grid, chi1: Float64Array, chi2: Float64Array): Cells {
  const vWidths = grid.isUniform.v ? grid.vWeights : new Float64Array(grid.nv);
  return { x: grid.x, v: grid.v, chi1, chi2, xWidths: grid.xWeights, vWidths };
}

/** Only some lines of cells, evenly spaced, that run along the axis and have no width across it. */
export function lines(cells: Cells, axis: number, most: number): Cells {
  const count = Math.min(most, (axis === ALONG_V ? cells.x : cells.v).length);
  const pick = (values: Float64Array): Float64Array =>
    new Float64Array(count).map((_, k) => values[Math.floor(((k + 0.5) * values.length) / count)]);
  const none = new Float64Array(count);
  if (axis === ALONG_V) return { ...cells, x: pick(cells.x), xWidths: none };
  return {
    ...cells,
    v: pick(cells.v),
    vWidths: none,
    chi1: pick(cells.chi1),
    chi2: pick(cells.chi2),
  };
}

/** The one cell with the index `i * nv + j`. */
export function cellAt({ x, v, chi1, chi2, xWidths, vWidths }: Cells, index: number): Cells {
  const i = Math.floor(index / v.length);
  const j = index % v.length;
  const one = (values: Float64Array, k: number): Float64Array => values.subarray(k, k + 1);
  return {
    x: one(x, i),
    xWidths: one(xWidths, i),
    v: one(v, j),
    vWidths: one(vWidths, j),
    chi1: one(chi1, j),
    chi2: one(chi2, j),
  };
}

/** A cell less a hair at each end, so that a jump or a singularity on a face stays outside it. */
export function interior(centre: number, width: number): Interval {
  const radius = Math.max(width * (0.5 - 1e-12) - 4 * Number.EPSILON * Math.abs(centre), 0);
  return [centre - radius, centre + radius];
}

/** The points of a rule in each cell; with no widths, each cell's value repeated. */
function spread(
  centres: Float64Array,
  { offsets }: QuadratureRule,
  widths?: Float64Array,
): Float64Array {
  if (offsets.length === 1) return centres;
  const points = new Float64Array(centres.length * offsets.length);
  for (let i = 0, k = 0; i < centres.length; i++) {
    const width = widths ? widths[i] : 0;
    for (let p = 0; p < offsets.length; p++) points[k++] = centres[i] + width * offsets[p];
  }
  return points;
}

/** Adds the weighted values to the averages of their cells, from the one at `start` on. */
function accumulate(
  averages: Float64Array,
  start: number,
  nv: number,
  values: Float64Array,
  xWeights: Float64Array,
  vWeights: Float64Array,
): void {
  for (let row = start, k = 0; k < values.length; row += nv) {
    for (let p = 0; p < xWeights.length; p++) {
      for (let j = 0; j < nv; j++) {
        let sum = 0;
        for (let q = 0; q < vWeights.length; q++) sum += vWeights[q] * values[k++];
        averages[row + j] += xWeights[p] * sum;
      }
    }
  }
}

/** The averages over all cells by a tensor rule. */
export function integrate(
  { sample }: Integrand,
  cells: Cells,
  alongX: QuadratureRule,
  alongV: QuadratureRule,
): Float64Array {
  const nx = cells.x.length;
  const nv = cells.v.length;
  const v = spread(cells.v, alongV, cells.vWidths);
  const chi1 = spread(cells.chi1, alongV);
  const chi2 = spread(cells.chi2, alongV);
  const averages = new Float64Array(nx * nv);
  const rows = Math.ceil(BATCH / (alongX.weights.length * v.length));
  for (let first = 0; first < nx; first += rows) {
    const end = first + rows;
    const x = spread(cells.x.subarray(first, end), alongX, cells.xWidths.subarray(first, end));
    const values = sample({ x, v, chi1, chi2 });
    accumulate(averages, first * nv, nv, values, alongX.weights, alongV.weights);
  }
  return averages;
}

/** The largest magnitude at each velocity. Tails count as much as the middle, each on its own scale. */
export function peaks(averages: Float64Array, nv: number): Float64Array {
  const most = new Float64Array(nv);
  for (let k = 0; k < averages.length;) {
    for (let j = 0; j < nv; j++, k++) most[j] = Math.max(most[j], Math.abs(averages[k]));
  }
  return most;
}
