/** The cells that a formula is averaged over, and a tensor rule on them. */
import type { QuadratureRule } from "../quadrature.js";
import type { Axis, Formula, ProfileValues } from "./formula.js";

/** Centres and widths. Where the width is 0, the average is the value at the node. */
export interface Cells extends Record<Axis, Float64Array> {
  widths: Record<Axis, Float64Array>;
  /** Their values in each cell, where they count as constant. By default the exact profiles. */
  profiles?: ProfileValues | undefined;
  /** A function of x by which the formula is multiplied. */
  weight?: ((x: number) => number) | undefined;
}

/** Points evaluated at a time, which bounds the memory of an evaluation. */
const BATCH = 2 ** 15;

export function mapProfiles(
  { profiles }: Cells,
  change: (values: Float64Array) => Float64Array,
): Cells["profiles"] {
  return profiles && { chi1: change(profiles.chi1), chi2: change(profiles.chi2) };
}

export function weighted(formula: Formula, { weight }: Cells): Formula["sample"] {
  if (!weight) return formula.sample;
  return (x, v, profiles) => {
    const values = formula.sample(x, v, profiles);
    for (let i = 0, k = 0; i < x.length; i++) {
      const factor = weight(x[i]);
      for (let j = 0; j < v.length; j++) values[k++] *= factor;
    }
    return values;
  };
}

/** Only some lines of cells, evenly spaced, that run along the axis and have no width across it. */
export function lines(cells: Cells, axis: Axis, most: number): Cells {
  const count = Math.min(most, (axis === "v" ? cells.x : cells.v).length);
  const pick = (values: Float64Array): Float64Array =>
    new Float64Array(count).map((_, k) => values[Math.floor(((k + 0.5) * values.length) / count)]);
  const none = new Float64Array(count);
  if (axis === "v") return { ...cells, x: pick(cells.x), widths: { x: none, v: cells.widths.v } };
  const widths = { x: cells.widths.x, v: none };
  return { ...cells, v: pick(cells.v), widths, profiles: mapProfiles(cells, pick) };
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
  formula: Formula,
  cells: Cells,
  alongX: QuadratureRule,
  alongV: QuadratureRule,
): Float64Array {
  const nx = cells.x.length;
  const nv = cells.v.length;
  const v = spread(cells.v, alongV, cells.widths.v);
  const profiles = mapProfiles(cells, (chi) => spread(chi, alongV));
  const sample = weighted(formula, cells);
  const averages = new Float64Array(nx * nv);
  const rows = Math.ceil(BATCH / (alongX.weights.length * v.length));
  for (let first = 0; first < nx; first += rows) {
    const end = first + rows;
    const x = spread(cells.x.subarray(first, end), alongX, cells.widths.x.subarray(first, end));
    const values = sample(x, v, profiles);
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
