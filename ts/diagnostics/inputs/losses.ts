/**
 * What a grid loses of an input, measured on its traces.
 *
 * Any grid keeps a constant, and a faint feature on a high level may drive all the currents. So a
 * loss is set against the variation ∫ |u − m|, where m is the median of u. That is never more than
 * the integral ∫ |u|, and is the same where u is mostly 0.
 */
import type { Grid } from "../../model/grid.js";
import { panelRule } from "../../model/inputs/panels.js";
import type { Trace } from "../../model/inputs/traces.js";
import { memoized } from "../../model/memo.js";
import { gaussLegendre } from "../../model/quadrature.js";
import { compensatedSum } from "../../model/summation.js";

/** A variation below this share of the integral may be rounding. */
const LEAST_VARIATION = 1e-9;
/** Integrals along x are compared on at most so many runs of cells. */
const MOST_RUNS = 64;

/** Values of a trace's line, with the places and the weights of a rule. */
type Samples = Record<"points" | "weights" | "values", Float64Array>;

/** A rule on the panels, for each sign, that integrates the line to rounding. */
const exactSamples = memoized(({ line, signs, panels }: Trace): Samples => {
  const order = panelRule.weights.length;
  const points = new Float64Array(signs.length * panels.length * order);
  const weights = new Float64Array(points.length);
  let k = 0;
  for (const sign of signs) {
    for (const panel of panels) {
      for (let p = 0; p < order; p++, k++) {
        points[k] = sign * panel.points[p];
        weights[k] = (panel.to - panel.from) * panelRule.weights[p];
      }
    }
  }
  return { points, weights, values: line(points) };
});

const medianOf = memoized((trace: Trace): number => {
  const { weights, values } = exactSamples(trace);
  // A seventh of the points will do, and meets each place in a panel equally often.
  const some = Array.from({ length: values.length / 7 }, (_, n) => 7 * n);
  const ascending = some.sort((a, b) => values[a] - values[b]);
  let left = some.reduce((sum, k) => sum + weights[k], 0) / 2;
  return values[ascending.find((k) => (left -= weights[k]) <= 0) ?? 0];
});

/** ∫ zᵖ (u − level) dz, and the same of its absolute value. */
function moment({ points, weights, values }: Samples, power: number, level = 0): [number, number] {
  let sum = 0;
  let size = 0;
  for (let k = 0; k < points.length; k++) {
    // A singular point counts for nothing.
    let term = Number.isFinite(values[k]) ? weights[k] * (values[k] - level) : 0;
    for (let p = 0; p < power; p++) term *= points[k];
    sum += term;
    size += Math.abs(term);
  }
  return [sum, size];
}

/** The moments of the powers 0, 1 and 2. */
export const momentsOf = memoized((trace: Trace) =>
  [0, 1, 2].map((power) => {
    const [integral, size] = moment(exactSamples(trace), power);
    const [excess, variation] = moment(exactSamples(trace), power, medianOf(trace));
    return { integral, size, excess, variation: Math.max(variation, LEAST_VARIATION * size) };
  }),
);

export type Velocities = Pick<Grid, "v" | "vWeights">;

/** What the velocities that lie in the trace's domain make of the same moments. */
export function momentsOn(
  { line, signs }: Trace,
  { v, vWeights }: Velocities,
  level = 0,
): number[] {
  const first = signs.includes(-1) ? 0 : v.length / 2;
  const end = signs.includes(1) ? v.length : v.length / 2;
  const points = v.subarray(first, end);
  const samples = { points, weights: vWeights.subarray(first, end), values: line(points) };
  return [0, 1, 2].map((power) => moment(samples, power, level)[0]);
}

/** The errors of the integral over v and of the current, each as a share of its variation. */
export function lossAlongV(
  trace: Trace,
  velocities: Velocities,
): Record<"integral" | "current", number> {
  const found = momentsOn(trace, velocities, medianOf(trace));
  const [integral, current] = momentsOf(trace).map(
    ({ excess, variation }, power) => Math.abs(found[power] - excess) / variation || 0,
  );
  return { integral, current };
}

export type Positions = Pick<Grid, "x" | "xWeights" | "xFaces" | "cellFaces" | "degree">;

export interface Misplacement {
  /** The errors of the integrals over runs of cells, added up, as a share of the whole integral. */
  ofIntegral: number;
  /** The largest error of the integral between any two faces, as a share of the variation. */
  ofVariation: number;
  /** The ends of the worst run. */
  worst: number[];
}

/** ∫ (u − level) dx from 0 to each of some ascending places: the whole panels before it, and a part of one. */
function integralsUpTo({ line, panels }: Trace, places: number[], level: number): number[] {
  let n = 0;
  let sum = 0;
  const parts = places.map((place) => {
    for (; n + 1 < panels.length && panels[n].to <= place; n++) {
      const { from, to, values } = panels[n];
      for (let p = 0; p < values.length; p++)
        sum += (to - from) * panelRule.weights[p] * (values[p] - level);
    }
    return { before: sum, from: panels[n].from, width: place - panels[n].from };
  });
  const { offsets, weights } = gaussLegendre(panelRule.weights.length - 1);
  const points = parts.flatMap(({ from, width }) =>
    [...offsets].map((offset) => from + width * (0.5 + offset)),
  );
  const values = line(Float64Array.from(points)).map((value) =>
    Number.isFinite(value) ? value - level : 0,
  );
  return parts.map(
    ({ before, width }, k) => before + width * compensatedSum(values, weights, k * weights.length),
  );
}

/** What taking the values at the nodes does to the integrals along x. */
export function lossAlongX(
  trace: Trace,
  { x, xWeights, cellFaces, degree }: Positions,
): Misplacement {
  const cells = cellFaces.length - 1;
  const stride = Math.ceil(cells / MOST_RUNS);
  const faces = [...cellFaces.filter((_, k) => k % stride === 0 || k === cells)];
  const level = medianOf(trace);
  const exact = integralsUpTo(trace, faces, level);
  const gaps = Float64Array.from(faces.slice(1), (_, run) => exact[run] - exact[run + 1]);
  trace.line(x).forEach((value, i) => {
    gaps[Math.floor(i / (degree + 1) / stride)] += xWeights[i] * (value - level);
  });
  let sum = 0;
  const sums = [0, ...gaps.map((gap) => (sum += gap))];
  const sizes = gaps.map(Math.abs);
  const worst = sizes.indexOf(Math.max(...sizes));
  const [{ size, variation }] = momentsOf(trace);
  return {
    ofIntegral: sizes.reduce((a, b) => a + b) / size || 0,
    ofVariation: (Math.max(...sums) - Math.min(...sums)) / variation || 0,
    worst: faces.slice(worst, worst + 2),
  };
}

/** The share of the variation along x that cancels within the room of a node, however it is sampled. */
export function cancellation(trace: Trace, { xFaces }: Positions): number {
  const { points, weights, values } = exactSamples(trace);
  const level = medianOf(trace);
  let lost = 0;
  for (let i = 1, k = 0; k < points.length; i++) {
    let above = 0;
    let below = 0;
    for (; k < points.length && (points[k] <= xFaces[i] || i >= xFaces.length - 1); k++) {
      if (values[k] > level) above += weights[k] * (values[k] - level);
      if (values[k] < level) below += weights[k] * (level - values[k]);
    }
    lost += 2 * Math.min(above, below);
  }
  return lost / momentsOf(trace)[0].variation || 0;
}
