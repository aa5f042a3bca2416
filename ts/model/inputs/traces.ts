/**
 * The second half of a survey: a formula along one axis, on panels that resolve it. A formula of two
 * variables is reduced to one by a weighted sum across that axis, which keeps each of its features.
 */
import type { Interval } from "../../config/expression/interval.js";
import { ALONG_BOTH, ALONG_X } from "../../config/expression/tree.js";
import { addRows } from "../equilibrium.js";
import { memoized } from "../memo.js";
import { featuresOf, NARROW } from "./boxes.js";
import { type Axis, type Formula, type Rectangle, variesAlong, widthOf } from "./formula.js";
import {
  type Curve,
  EXACT,
  findBreaks,
  firstEdges,
  type Fit,
  fitPanels,
  integralOf,
  knotsWithin,
  withKnots,
} from "./panels.js";

/** A sum takes so many lines that are spread over the domain. */
const SPREAD_LINES = 13;
/** It takes up to so many more through features. */
const FEATURE_LINES = 7;
/** Weights and places are built on this, so that no two terms cancel and no wave has a node at each. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** A factor above this may have a partner that underflows, as where exp(X + V) was taken apart. */
export const LARGEST_FACTOR = 1e30;

export interface Trace extends Fit {
  /** The sum, at positions or at velocities of either sign. */
  line: Curve;
  /** The signs of those that are in the domain. */
  signs: number[];
  /** The same from 0 to the length, or over the speeds from 0 to vMax. The panels are its own. */
  curve: Curve;
  edges: number[];
  /** The jumps and kinks that all lines share. */
  breaks: number[];
  /** Those that it was known to have, as at the rows of a table. They are among the edges. */
  knots: number[];
  /** Whether there are others, as where a jump follows a curve in phase space. */
  isOblique: boolean;
}

const across = { x: "v", v: "x" } as const;

function narrowPlaces(formula: Formula, axis: Axis): number[] {
  if (!variesAlong(formula, axis)) return [];
  const own = featuresOf(formula).filter(({ shares }) => shares[axis] < NARROW);
  const inherited = (formula.profiles ?? []).flatMap((profile) => narrowPlaces(profile, axis));
  return [...own.map(({ place }) => Math.abs(place[axis])), ...inherited];
}

function knotsOf(formula: Formula, axis: Axis): number[] {
  if (!variesAlong(formula, axis)) return [];
  const inherited = (formula.profiles ?? []).flatMap((profile) => knotsOf(profile, axis));
  return inherited.concat(formula.knots?.(axis, formula.domain[axis]) ?? []);
}

/** The values along an axis, on the lines at some places across it, summed with these weights. */
function sumOfLines(formula: Formula, axis: Axis, places: Float64Array, weights: number[]): Curve {
  return (points) => {
    const values = axis === "x" ? formula.sample(points, places) : formula.sample(places, points);
    const step = axis === "x" ? places.length : 1;
    const stride = axis === "x" ? 1 : points.length;
    const sums = new Float64Array(points.length);
    weights.forEach((weight, k) => {
      for (let n = 0; n < sums.length; n++) sums[n] += weight * values[n * step + k * stride];
    });
    return sums;
  };
}

/** A formula that varies along this axis alone. */
export function curveOf(formula: Formula, axis: Axis): Curve {
  const origin = new Float64Array(1);
  return (points) =>
    axis === "x" ? formula.sample(points, origin) : formula.sample(origin, points);
}

/**
 * Each line weighs as the room around it, and one through a feature as an average line: it had
 * better count too much than too little. Velocities crowd towards 0, where the mass mostly is.
 */
function linesOf(formula: Formula, axis: Axis): { places: Float64Array; weights: number[] } {
  const [start, last] = formula.domain[axis];
  const end = Math.max(-start, last);
  const placeAt = (k: number): number =>
    start === -last ? end * ((2 * k) / SPREAD_LINES - 1) ** 3 : start + end * (k / SPREAD_LINES);
  const features = featuresOf(formula).slice(0, FEATURE_LINES);
  const spread = Array.from({ length: SPREAD_LINES }, (_, k) => k);
  const places = [
    ...spread.map((k) => placeAt(k + GOLDEN)),
    ...features.map(({ place }) => place[axis]),
  ];
  const rooms = spread.map((k) => (placeAt(k + 1) - placeAt(k)) / end);
  const weights = [...rooms, ...features.map(() => 1 / SPREAD_LINES)];
  return {
    places: Float64Array.from(places),
    weights: weights.map((weight, k) => weight * (1 + ((k * GOLDEN) % 1) / 2)),
  };
}

/** The mean magnitude of a factor, with the sign of its mean. */
function weightOf(factor: Formula, axis: Axis): number {
  if (!variesAlong(factor, axis)) return curveOf(factor, axis)(new Float64Array(1))[0];
  const { panels, edges, signs } = traceOf(factor, axis);
  const size = integralOf(
    panels.map((panel) => ({ ...panel, values: panel.values.map(Math.abs) })),
  );
  const length = edges[edges.length - 1] * (signs.length > 1 ? 1 + GOLDEN : 1);
  return ((integralOf(panels) < 0 ? -1 : 1) * size) / length;
}

interface Reduction {
  line: Curve;
  /** The formulas whose features it has. */
  sources: Formula[];
  /** For a sum of lines, the same a little to their side. */
  beside?: Curve;
  /** Where those lines lie across the axis. */
  places?: Float64Array;
}

function reduce(formula: Formula, axis: Axis): Reduction {
  if (formula.axes !== ALONG_BOTH) return { line: curveOf(formula, axis), sources: [formula] };
  const terms = formula.terms?.();
  const factors = terms?.map((term) =>
    terms.length > 1 ? weightOf(term[across[axis]], across[axis]) : 1,
  );
  const isModest = (factor: number): boolean =>
    factor === 0 || Math.abs(Math.log(Math.abs(factor))) < Math.log(LARGEST_FACTOR);
  if (terms && factors?.every(isModest)) {
    const sources = terms.map((term) => term[axis]);
    const line: Curve = (points) => {
      const sums = new Float64Array(points.length);
      sources.forEach((source, n) => addRows(sums, factors[n], curveOf(source, axis)(points)));
      return sums;
    };
    return { line, sources };
  }
  const { places, weights } = linesOf(formula, across[axis]);
  const nudge = 1e-6 * widthOf(formula.domain[across[axis]]);
  const shifted = places.map((place) => place * (1 - 1e-3) + nudge);
  return {
    line: sumOfLines(formula, axis, places, weights),
    sources: [formula],
    beside: sumOfLines(formula, axis, shifted, weights),
    places,
  };
}

const reductions = {
  x: memoized((formula: Formula) => reduce(formula, "x")),
  v: memoized((formula: Formula) => reduce(formula, "v")),
};

/** The `line` of a trace, without the work of fitting it. */
export function lineOf(formula: Formula, axis: Axis): Curve {
  return reductions[axis](formula).line;
}

/** The same as a formula in x, which can be surveyed over any stretch. */
export function lineFormulaOf(formula: Formula, axis: Axis): Formula {
  const { line, sources, places = new Float64Array(1) } = reductions[axis](formula);
  const boxAt = (span: Interval, place: number): Rectangle =>
    axis === "x" ? { x: span, v: [place, place] } : { x: [place, place], v: span };
  const isRough = ({ x }: Rectangle): boolean =>
    sources.some((source) => places.some((place) => source.isRough?.(boxAt(x, place))));
  return {
    axes: ALONG_X,
    domain: { x: formula.domain[axis], v: [0, 0] },
    sample: (points) => line(points),
    isRough: formula.isRough && isRough,
    knots: (_, span) => knotsWithin(formula.knots?.(axis, span) ?? [], ...span),
  };
}

/** One curve over the speeds, with the features of both signs. */
function folded(line: Curve, signs: number[]): Curve {
  const mirrored: Curve = (points) => line(addRows(new Float64Array(points.length), -1, points));
  if (signs.length === 1) return signs[0] > 0 ? line : mirrored;
  return (points) => addRows(line(points), GOLDEN, mirrored(points));
}

function survey(formula: Formula, axis: Axis): Trace {
  const [low, high] = formula.domain[axis];
  const end = Math.max(-low, high);
  const signs = [1, -1].filter((sign) => (sign > 0 ? high > 0 : low < 0));
  const { line, sources, beside } = reductions[axis](formula);
  const places = sources.flatMap((source) => narrowPlaces(source, axis));
  const knots = knotsWithin(knotsOf(formula, axis).map(Math.abs), 0, end);
  const first = [...new Set([...firstEdges(end), ...places])].sort((a, b) => a - b);
  const edges = withKnots(first, knots);
  const curve = folded(line, signs);
  const cost = beside ? SPREAD_LINES + FEATURE_LINES : 1;
  const fit = fitPanels(curve, edges, EXACT, cost);
  const found = findBreaks(fit.panels);
  const trace = { ...fit, line, signs, curve, edges, breaks: found, knots, isOblique: false };
  if (!beside || found.length === 0) return trace;

  // Beside a line through a feature there may be nothing at all. An oblique jump turns up elsewhere.
  const moved = findBreaks(fitPanels(folded(beside, signs), edges, EXACT, cost).panels);
  const shared = found.filter((place) =>
    moved.some((other) => Math.abs(other - place) < 1e-8 * end),
  );
  return moved.length > shared.length ? { ...trace, breaks: shared, isOblique: true } : trace;
}

const traces = {
  x: memoized((formula: Formula) => survey(formula, "x")),
  v: memoized((formula: Formula) => survey(formula, "v")),
};

export function traceOf(formula: Formula, axis: Axis): Trace {
  return traces[axis](formula);
}

/** Whether the budget ended with more than a trifle unresolved. The jumps of a curve always outlast it. */
export function isUnresolved({ unresolved, isOblique }: Trace): boolean {
  return unresolved > (isOblique ? 1e-3 : 1e-7);
}

/** Two points in each panel. Those that close in on a break are left out, as they may lie on either side of a face. */
export function probesOf({ panels, edges }: Trace): Float64Array {
  const wide = panels.filter(({ from, to }) => to - from > 1e-7 * edges[edges.length - 1]);
  return Float64Array.from(wide.flatMap(({ points }) => [points[5], points[11]]));
}
