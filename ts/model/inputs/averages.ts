/**
 * The cell averages of a formula, in two passes.
 *
 * 1. Gauss rules estimate them all (`gauss.ts`). For a smooth formula that is the answer.
 * 2. A cell is in doubt if the rules disagree on it, or if the survey has found a feature in it, on
 *    which two rules may agree by seeing nothing. It is cut along the survey's boxes, and its
 *    patches are subdivided.
 *
 * Most expressions are short sums of products X(x) V(v), whose factors take these passes in one dimension.
 */
import type { Interval } from "../../config/expression/interval.js";
import { midpointRule } from "../quadrature.js";
import { detectorOf, fineTreeOf, leavesIn, PATCH_ORDER } from "./boxes.js";
import { type Cells, integrate, lines, mapProfiles, weighted } from "./cells.js";
import { type Axis, type Formula, type Rectangle, widthOf } from "./formula.js";
import { type Estimate, lineEstimate, tensorEstimate } from "./gauss.js";
import { measure, type Patch, roundingIn, subdivide } from "./patches.js";
import { LARGEST_FACTOR } from "./traces.js";

/** A patch is done once its error is this share of the mass at its velocity. */
const TOLERANCE = 1e-14;
/** A velocity with less than this share of the mass is measured against that. */
const LEAST_SHARE = 1e-40;
/** Where the coefficients of degree 9 are this small, those beyond the rule's 17 are rounding. */
const SMOOTH = 1e-7;
/** On a jump, the rule is off by about this share of what the null rules give. */
const JUMP_ERROR = 0.1;
/** A wave that rules up to this order integrate to 11 digits spans more than eight cells. */
const SMOOTH_ORDER = 7;
/** The most halvings, about a quarter of a second of them. A jump along a curve is never done. */
const BUDGET = { total: 2 ** 13, round: Infinity };

export interface Averages {
  values: Float64Array;
  /** An estimate of their error, as a share of the mass. */
  error: number;
  /** Whether a low order sufficed along x, and no cell was in doubt. Nothing then varies much within a cell. */
  isSmooth?: boolean;
}

/** The cell with the index `i * nv + j`, less an inset at each edge. */
function rectangleOf(cells: Cells, cell: number, insets = { x: 0, v: 0 }): Rectangle {
  const side = (axis: Axis, k: number): Interval => {
    const radius = Math.max(cells.widths[axis][k] / 2 - insets[axis], 0);
    return [cells[axis][k] - radius, cells[axis][k] + radius];
  };
  return { x: side("x", Math.floor(cell / cells.v.length)), v: side("v", cell % cells.v.length) };
}

/** The indices of the cells along an axis that meet an interval. */
function meeting(cells: Cells, axis: Axis, [low, high]: Interval): number[] {
  const centres = cells[axis];
  const widths = cells.widths[axis];
  let first = 0;
  for (let step = 2 ** 24; step >= 1; step /= 2) {
    const last = first + step - 1;
    if (last < centres.length && centres[last] + widths[last] / 2 < low) first += step;
  }
  const found: number[] = [];
  for (let k = first; k < centres.length && centres[k] - widths[k] / 2 <= high; k++) found.push(k);
  return found;
}

/** The cells that hold a feature of the survey. One that lies on a face does not count. */
function cellsWithFeatures(formula: Formula, cells: Cells, insets: Record<Axis, number>): number[] {
  const candidates = new Set<number>();
  for (const box of leavesIn(fineTreeOf(formula), formula.domain)) {
    const velocities = meeting(cells, "v", box.v);
    for (const i of meeting(cells, "x", box.x)) {
      const isFiner = box.isRough || widthOf(box.x) < cells.widths.x[i];
      for (const j of velocities) {
        if (isFiner || widthOf(box.v) < cells.widths.v[j]) candidates.add(i * cells.v.length + j);
      }
    }
  }
  const { roughAxes } = detectorOf(formula);
  return [...candidates].filter((cell) => roughAxes(rectangleOf(cells, cell, insets)).length > 0);
}

const areaOf = ({ x, v }: Rectangle): number => (widthOf(x) || 1) * (widthOf(v) || 1);
const errorOf = (patch: Patch): number =>
  patch.error > SMOOTH * patch.size ? JUMP_ERROR * patch.error * areaOf(patch) : 0;

function settle(
  formula: Formula,
  cells: Cells,
  { averages, unsettled, order }: Estimate,
): Averages {
  // Values that are not finite are refused as they are.
  if (!averages.every(Number.isFinite)) return { values: averages, error: 0 };
  const { domain } = formula;
  const insets = { x: roundingIn(domain.x), v: roundingIn(domain.v) };
  const doubtful = new Set([...unsettled, ...cellsWithFeatures(formula, cells, insets)]);
  if (doubtful.size === 0) return { values: averages, error: 0, isSmooth: order <= SMOOTH_ORDER };

  const nv = cells.v.length;
  const sample = weighted(formula, cells);
  const remeasure = (parts: (Rectangle & { cell: number })[]): (Patch & { cell: number })[] =>
    parts.map(({ cell, ...part }) => {
      const profiles = mapProfiles(cells, (chi) =>
        new Float64Array(PATCH_ORDER).fill(chi[cell % nv]),
      );
      const [patch] = measure((x, v) => sample(x, v, profiles), [part], PATCH_ORDER, insets);
      return Object.assign(patch, { cell });
    });
  const seeds = [...doubtful].flatMap((cell) => {
    averages[cell] = 0;
    const whole = rectangleOf(cells, cell);
    // A box that only touches the cell leaves a part with no width.
    const parts = leavesIn(fineTreeOf(formula), whole).filter(
      ({ x, v }) => !widthOf(x) === !widthOf(whole.x) && !widthOf(v) === !widthOf(whole.v),
    );
    return remeasure(parts.map((part) => ({ ...part, cell })));
  });
  const masses = new Float64Array(nv);
  averages.forEach(
    (average, k) => (masses[k % nv] += areaOf(rectangleOf(cells, k)) * Math.abs(average)),
  );
  for (const patch of seeds) masses[patch.cell % nv] += areaOf(patch) * patch.size;
  const mass = masses.reduce((a, b) => a + b);
  const priority = (patch: Patch & { cell: number }): number => {
    const share = errorOf(patch) / (masses[patch.cell % nv] + LEAST_SHARE * mass);
    return share > TOLERANCE ? share : 0;
  };
  let error = 0;
  for (const patch of subdivide(seeds, { domain, priority, remeasure, budget: BUDGET }).patches) {
    averages[patch.cell] += (patch.mean * areaOf(patch)) / areaOf(rectangleOf(cells, patch.cell));
    error += errorOf(patch);
  }
  return { values: averages, error: error && error / mass };
}

/** Undefined if a factor is so large that its partner may have underflowed. */
function separatedAverages(terms: Record<Axis, Formula>[], cells: Cells): Averages | undefined {
  const along = { x: lines(cells, "x", 1), v: lines({ ...cells, weight: undefined }, "v", 1) };
  const average = (factor: Formula, axis: Axis): Averages => {
    const line = along[axis];
    // A lone profile is constant in a cell only where the cells give its values.
    const hasExactProfile = !line.profiles && factor.profiles?.length;
    if (factor.isLinear && !line.weight && !hasExactProfile)
      return {
        values: integrate(factor, line, midpointRule, midpointRule),
        error: 0,
        isSmooth: true,
      };
    return settle(factor, line, lineEstimate(factor, line, axis));
  };
  const factors = terms.map(({ x, v }) => [average(x, "x"), average(v, "v")]);
  const isModest = (value: number): boolean => Math.abs(value) < LARGEST_FACTOR;
  if (!factors.flat().every(({ values }) => values.every(isModest))) return undefined;
  const error = Math.max(...factors.flat().map((factor) => factor.error));
  const values = sumOfProducts(factors.map(([x, v]) => [x.values, v.values]));
  return { values, error, isSmooth: factors.every(([x]) => x.isSmooth) };
}

function sumOfProducts(factors: Float64Array[][]): Float64Array {
  const [nx, nv] = factors[0].map(({ length }) => length);
  const sums = new Float64Array(nx * nv);
  if (factors.length === 1) {
    const [[alongX, alongV]] = factors;
    for (let i = 0, k = 0; i < nx; i++)
      for (let j = 0; j < nv; j++) sums[k++] += alongX[i] * alongV[j];
    return sums;
  }
  const sizes = new Float64Array(nv);
  for (let i = 0, k = 0; i < nx; i++, k += nv) {
    for (let n = 0; n < factors.length; n++) {
      const alongX = factors[n][0][i];
      const alongV = factors[n][1];
      for (let j = 0; j < nv; j++) {
        const term = alongX * alongV[j];
        sums[k + j] += term;
        sizes[j] += Math.abs(term);
      }
    }
    for (let j = 0; j < nv; j++) {
      // Terms that cancel exactly, as in 1 - (x < 1)*(v < 0), must not leave a negative crumb.
      if (Math.abs(sums[k + j]) <= 64 * Number.EPSILON * sizes[j]) sums[k + j] = 0;
      sizes[j] = 0;
    }
  }
  return sums;
}

export function cellAverages(formula: Formula, cells: Cells): Averages {
  const terms = formula.terms?.();
  const separated = terms && separatedAverages(terms, cells);
  return separated ?? settle(formula, cells, tensorEstimate(formula, cells));
}
