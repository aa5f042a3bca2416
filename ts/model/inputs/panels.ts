/**
 * A function of one variable as polynomials on panels, which are split until each matches it. Where the
 * splitting does not end, the function has a jump or a kink (Pachón, Platte and Trefethen,
 * "Piecewise-smooth chebfuns", 2010).
 */
import { gaussLobatto } from "../quadrature.js";
import { compensatedSum } from "../summation.js";
import { type Rectangle, widthOf } from "./formula.js";
import { measure, type Patch, roundingIn, subdivide } from "./patches.js";

const PANEL_ORDER = 17;
export const panelRule = gaussLobatto(PANEL_ORDER);

/** The function at the points of `panelRule`. */
export interface Panel {
  from: number;
  to: number;
  points: Float64Array;
  values: Float64Array;
}

export type Curve = (points: Float64Array) => Float64Array;

/** The tolerance that is as good as exact. */
export const EXACT = 1e-12;
/** A search starts from so many panels. */
export const FIRST_PANELS = 32;
/** The budget of a fit. A jump takes about 50 panels, and a wave about two. */
const MOST_PANELS = 4096;
/** A misfit below this share of the peak may be rounding, as in a function that works in single precision. */
const NOISE = 1e-5;
/** Panels below this share of the interval mark a break. */
const NARROW = 1e-5;

/** The edges of panels that are nearly equal, with none at a round position. */
export function firstEdges(length: number): number[] {
  const inner = Array.from({ length: FIRST_PANELS - 1 }, (_, k) => k + 1 + Math.sin(k + 1) / 16);
  return [0, ...inner.map((place) => (length * place) / FIRST_PANELS), length];
}

/** The largest magnitude. */
export function peakOf(panels: Panel[]): number {
  let peak = 0;
  for (const { values } of panels)
    for (const value of values) peak = Math.max(peak, Math.abs(value));
  return peak;
}

export function integralOf(panels: Panel[]): number {
  return panels.reduce(
    (sum, { from, to, values }) => sum + (to - from) * compensatedSum(values, panelRule.weights),
    0,
  );
}

export interface Fit {
  /** From the first edge to the last, in order. */
  panels: Panel[];
  /** The share of the interval in which the budget ended before the panels matched. */
  unresolved: number;
}

/**
 * @param tolerance A share of the function's peak. Above `EXACT`, a break at an edge is left outside.
 * @param cost The evaluations that a point takes. They shrink the budget of each round.
 */
export function fitPanels(curve: Curve, edges: number[], tolerance: number, cost = 1): Fit {
  const domain: Rectangle = { x: [edges[0], edges[edges.length - 1]], v: [0, 0] };
  const rounding = roundingIn(domain.x);
  const insets = { x: tolerance > EXACT ? 32 * rounding : 0, v: 0 };
  let peak = 0;
  const remeasure = (spans: Rectangle[]): Patch[] => {
    const measured = measure((x) => curve(x), spans, PANEL_ORDER, insets);
    for (const { least, most } of measured) peak = Math.max(peak, -least, most);
    return measured;
  };
  // On a steep slope the rounding of the points, and the inset of the outer ones, is all that is left to see.
  const priority = ({ x, least, most, error }: Patch): number =>
    Number(error / 2 > tolerance * peak + ((most - least) * (rounding + insets.x)) / widthOf(x));
  const spans = edges.slice(1).map((to, n): Rectangle => ({ x: [edges[n], to], v: domain.v }));
  const budget = { total: MOST_PANELS, round: MOST_PANELS / cost };
  const { patches, unfinished } = subdivide(remeasure(spans), {
    domain,
    priority,
    remeasure,
    budget,
  });
  return {
    panels: patches
      .map(({ x: [from, to], points, values }) => ({ from, to, points: points.x, values }))
      .sort((a, b) => a.from - b.from),
    unresolved:
      unfinished
        .filter(({ error }) => error > NOISE * peak)
        .reduce((sum, { x }) => sum + widthOf(x), 0) / widthOf(domain.x),
  };
}

/** Edges with the breaks among them, in place of any within this share of the interval of one. */
export function withBreaks(edges: number[], breaks: number[], room = 1e-6): number[] {
  const start = edges[0];
  const end = edges[edges.length - 1];
  const isApart = (edge: number): boolean =>
    breaks.every((place) => Math.abs(edge - place) > room * (end - start));
  const kept = edges.filter((edge) => edge === start || edge === end || isApart(edge));
  return [...kept, ...breaks].sort((a, b) => a - b);
}

/** The knots that lie well within an interval, in order and each once. */
export function knotsWithin(knots: number[], from: number, to: number): number[] {
  const room = EXACT * (to - from);
  return knots
    .filter((knot) => knot - from > room && to - knot > room)
    .sort((a, b) => a - b)
    .filter((knot, n, sorted) => n === 0 || knot - sorted[n - 1] > room);
}

/** Edges with the knots among them, and no panel so narrow by chance that it would pass for a break. */
export function withKnots(edges: number[], knots: number[]): number[] {
  return withBreaks(edges, knotsWithin(knots, edges[0], edges[edges.length - 1]), 2 * NARROW);
}

/** The number with the fewest digits in a panel or just beside it. */
function roundest({ from, to }: Panel): number {
  const middle = (from + to) / 2;
  const candidates = Array.from({ length: 14 }, (_, n) => Number(middle.toPrecision(n + 1)));
  return candidates.find((place) => Math.abs(place - middle) <= 2 * (to - from)) ?? middle;
}

/** The jumps, kinks and very narrow peaks between the ends of `EXACT` panels. */
export function findBreaks(panels: Panel[]): number[] {
  const start = panels[0].from;
  const end = panels[panels.length - 1].to;
  const narrow = NARROW * (end - start);
  const breaks: number[] = [];
  const width = ({ from, to }: Panel): number => to - from;
  for (const panel of panels
    .filter((each) => width(each) < narrow)
    .sort((a, b) => width(a) - width(b))) {
    // The panels around a break widen with their distance from it.
    const isApart = (place: number): boolean => Math.abs(panel.from - place) > 50 * width(panel);
    if ([start, end, ...breaks].every(isApart)) breaks.push(roundest(panel));
  }
  return breaks.sort((a, b) => a - b);
}
