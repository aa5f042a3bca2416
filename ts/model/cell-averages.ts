/**
 * Cell averages of initial data, by Gauss rules chosen for each direction.
 *
 * Most data are short sums of products X(x) V(v), whose averages take one-dimensional rules
 * alone. Other data get a tensor rule, with orders found on a few lines across the grid.
 */
import { evaluate, type Points } from "../config/expression/evaluate.js";
import { separate, type Term } from "../config/expression/separate.js";
import { ALONG_V, ALONG_X, type Expression, mayJump } from "../config/expression/tree.js";
import type { Grid } from "./grid.js";
import { gaussRule, midpointRule, type QuadratureRule } from "./quadrature.js";

/** The grid, with the profiles that expressions may name. */
export type Cells = Grid & Pick<Points, "chi1" | "chi2">;

/** Data as values on a tensor grid of points, indexed `i * points.v.length + j`. */
export type Sampler = (points: Points) => Float64Array;

/** Two rules that agree this well have converged; the finer one is then right to round-off. */
const AGREEMENT = 1e-11;
/** An odd rule follows an even one, because two even rules agree on any jump near the centre. */
const LINE_ORDERS = [4, 7, 12, 32, 64, 256, 1024];
/** Small rules have no points near a cell's edges, and would agree on missing a jump there. */
const ROUGH_LINE_ORDERS = [256, 1024];
const TENSOR_ORDERS = [3, 4, 5, 8, 11, 16, 32];
const PROBE_LINES = 16;
/** Rules for data that never converge, such as a jump, stop at about this many points in all. */
const BUDGET = 2 ** 23;
/** Points evaluated at a time, which bounds the memory of an evaluation. */
const BATCH = 2 ** 15;

/** The points of a rule in each cell; with no widths, each cell's value repeated. */
function spread(
  centres: Float64Array,
  { offsets }: QuadratureRule,
  widths?: Float64Array,
): Float64Array {
  const points = new Float64Array(centres.length * offsets.length);
  for (let i = 0, k = 0; i < centres.length; i++) {
    for (let p = 0; p < offsets.length; p++)
      points[k++] = centres[i] + (widths?.[i] ?? 0) * offsets[p];
  }
  return points;
}

/** The averages by a tensor rule over the cells with these centres. */
function integrate(
  sample: Sampler,
  cells: Cells,
  alongX: QuadratureRule,
  alongV: QuadratureRule,
): Float64Array {
  const [nx, nv] = [cells.x.length, cells.v.length];
  const [xWeights, vWeights] = [alongX.weights, alongV.weights];
  const velocities = {
    v: spread(cells.v, alongV, cells.vWeights),
    chi1: spread(cells.chi1, alongV),
    chi2: spread(cells.chi2, alongV),
  };
  const averages = new Float64Array(nx * nv);
  const rows = Math.ceil(BATCH / (xWeights.length * velocities.v.length));
  for (let first = 0; first < nx; first += rows) {
    const [centres, widths] = [cells.x, cells.xWeights].map((all) =>
      all.subarray(first, first + rows),
    );
    const x = spread(centres, alongX, widths);
    const values = sample({ x, ...velocities });
    for (let i = first, k = 0; k < values.length; i++) {
      for (let p = 0; p < xWeights.length; p++) {
        for (let j = 0; j < nv; j++) {
          let sum = 0;
          for (let q = 0; q < vWeights.length; q++) sum += vWeights[q] * values[k++];
          averages[i * nv + j] += xWeights[p] * sum;
        }
      }
    }
  }
  return averages;
}

/** Compares at each velocity on its own scale, since tails count as much as the middle. */
function agree(coarse: Float64Array, fine: Float64Array, nv: number): boolean {
  for (let j = 0; j < nv; j++) {
    let [size, difference] = [0, 0];
    for (let k = j; k < fine.length; k += nv) {
      size = Math.max(size, Math.abs(fine[k]));
      difference = Math.max(difference, Math.abs(fine[k] - coarse[k]));
    }
    if (difference > AGREEMENT * size + 1e-300) return false;
  }
  return true;
}

interface Refinement {
  order: number;
  averages: Float64Array;
  converged: boolean;
}

/** Raises the order along one axis until the averages settle, with the midpoint across it. */
function refine(sample: Sampler, cells: Cells, axis: number, orders: number[]): Refinement {
  let last: Refinement | undefined;
  for (const order of orders) {
    if (last && last.order >= 16 && order * last.averages.length > BUDGET) break;
    const [alongX, alongV] = [ALONG_X, ALONG_V].map((a) =>
      a === axis ? gaussRule(order) : midpointRule,
    );
    const averages = integrate(sample, cells, alongX, alongV);
    last = { order, averages, converged: !!last && agree(last.averages, averages, cells.v.length) };
    if (last.converged) break;
  }
  return last as Refinement;
}

/** The same grid with only some lines, evenly spaced, that run along the axis. */
function lines(cells: Cells, axis: number, most: number): Cells {
  const pick = (values: Float64Array): Float64Array => {
    const count = Math.min(most, values.length);
    return new Float64Array(count).map(
      (_, k) => values[Math.floor(((k + 0.5) * values.length) / count)],
    );
  };
  if (axis === ALONG_V) return { ...cells, x: pick(cells.x), xWeights: pick(cells.xWeights) };
  return {
    ...cells,
    v: pick(cells.v),
    vWeights: pick(cells.vWeights),
    chi1: pick(cells.chi1),
    chi2: pick(cells.chi2),
  };
}

/** Gauss velocities are the nodes of a rule already, and take the values there. */
function hasCells({ isUniform }: Cells, axis: number): boolean {
  return axis === ALONG_X || isUniform.v;
}

export function midpointValues(sample: Sampler, cells: Cells): Float64Array {
  return integrate(sample, cells, midpointRule, midpointRule);
}

export function tensorAverages(sample: Sampler, cells: Cells): Float64Array {
  const affordable = Math.sqrt(BUDGET / (cells.nx * cells.nv));
  const [alongX, alongV] = [ALONG_X, ALONG_V].map((axis) => {
    if (!hasCells(cells, axis)) return midpointRule;
    const { order, converged } = refine(
      sample,
      lines(cells, axis, PROBE_LINES),
      axis,
      TENSOR_ORDERS,
    );
    const fallback = Math.max(6, ...TENSOR_ORDERS.filter((points) => points <= affordable));
    return gaussRule(converged ? order : fallback);
  });
  return integrate(sample, cells, alongX, alongV);
}

/** Undefined if a factor is so large that its partner may have underflowed. */
function separatedAverages(terms: Term[], cells: Cells): Float64Array | undefined {
  const along = (factor: Expression, axis: number): Float64Array => {
    const sample: Sampler = (points) => evaluate(factor, points);
    const line = lines(cells, axis, 1);
    if (factor.kind !== "call" || !hasCells(cells, axis)) return midpointValues(sample, line);
    const isRough = mayJump(factor) && 256 * line.x.length * line.v.length <= BUDGET;
    return refine(sample, line, axis, isRough ? ROUGH_LINE_ORDERS : LINE_ORDERS).averages;
  };
  const factors = terms.map(({ x, v }) => [along(x, ALONG_X), along(v, ALONG_V)]);
  if (!factors.flat().every((values) => values.every((value) => Math.abs(value) < 1e30))) {
    return undefined;
  }
  const averages = new Float64Array(cells.nx * cells.nv);
  const sizes = new Float64Array(cells.nv);
  for (let i = 0, k = 0; i < cells.nx; i++, k += cells.nv) {
    for (const [alongX, alongV] of factors) {
      for (let j = 0; j < cells.nv; j++) {
        const term = alongX[i] * alongV[j];
        averages[k + j] += term;
        sizes[j] += Math.abs(term);
      }
    }
    for (let j = 0; j < cells.nv; j++) {
      // Terms that cancel exactly, as in 1 - (x < 1)*(v < 0), must not leave a negative crumb.
      if (Math.abs(averages[k + j]) <= 64 * Number.EPSILON * sizes[j]) averages[k + j] = 0;
      sizes[j] = 0;
    }
  }
  return averages;
}

export function expressionAverages(expression: Expression, cells: Cells): Float64Array {
  const terms = separate(expression);
  const separated = terms && separatedAverages(terms, cells);
  return separated ?? tensorAverages((points) => evaluate(expression, points), cells);
}
