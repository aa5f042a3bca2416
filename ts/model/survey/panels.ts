/**
 * A function of one variable as polynomials on panels, which are split until each matches it. Where the
 * splitting does not end, the function has a jump or a kink (Pachón, Platte and Trefethen,
 * "Piecewise-smooth chebfuns", 2010).
 */
import { gaussLobatto } from "../quadrature.js";

export const panelRule = gaussLobatto(17);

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
/** Off centre, lest a kink at a round position fall between two panels and go unseen. */
export const SPLIT = 0.4837;
/** A search starts from so many panels. */
export const FIRST_PANELS = 32;
const MOST_PANELS = 4096;
/** Panels below this share of the interval mark a break. */
const NARROW = 1e-5;

/** The edges of panels that are nearly equal, with none at a round position. */
export function firstEdges(length: number): number[] {
  const inner = Array.from({ length: FIRST_PANELS - 1 }, (_, k) => k + 1 + Math.sin(k + 1) / 16);
  return [0, ...inner.map((place) => (length * place) / FIRST_PANELS), length];
}

/** @param hair The ends are sampled so far inside. */
function samplePanels(curve: Curve, spans: [number, number][], hair: number): Panel[] {
  const size = panelRule.offsets.length;
  const points = new Float64Array(size * spans.length);
  spans.forEach(([from, to], n) => {
    for (let k = 0; k < size; k++)
      points[n * size + k] = from + (to - from) * (0.5 + panelRule.offsets[k]);
    points[n * size] = from + hair;
    points[n * size + size - 1] = to - hair;
  });
  // A singular point shows as a jump.
  const values = curve(points).map((value) => (Number.isFinite(value) ? value : 0));
  return spans.map(([from, to], n) => ({
    from,
    to,
    points: points.subarray(n * size, (n + 1) * size),
    values: values.subarray(n * size, (n + 1) * size),
  }));
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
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
    (sum, { from, to, values }) => sum + (to - from) * dot(panelRule.weights, values),
    0,
  );
}

/**
 * Panels from the first edge to the last, in order.
 *
 * @param tolerance A share of the function's peak. Above `EXACT`, a break at an edge is left outside.
 */
export function fitPanels(curve: Curve, edges: number[], tolerance: number): Panel[] {
  const rounding = 8 * Number.EPSILON * Math.max(-edges[0], edges[edges.length - 1]);
  const done: Panel[] = [];
  let spans = edges.slice(1).map((to, n): [number, number] => [edges[n], to]);
  for (let peak = 0; spans.length > 0;) {
    const panels = samplePanels(curve, spans, tolerance > EXACT ? 32 * rounding : 0);
    const hasRoom = done.length + 2 * panels.length <= MOST_PANELS;
    peak = Math.max(peak, peakOf(panels));
    spans = [];
    for (const panel of panels) {
      const { from, to, values } = panel;
      const error = Math.max(...panelRule.nullRules.map((rule) => Math.abs(dot(rule, values))));
      // On a steep slope the rounding of the points is all that is left to see.
      const noise =
        error > tolerance * peak
          ? ((Math.max(...values) - Math.min(...values)) * rounding) / (to - from)
          : 0;
      const middle = from + SPLIT * (to - from);
      if (hasRoom && error > tolerance * peak + noise && to - from > rounding)
        spans.push([from, middle], [middle, to]);
      else done.push(panel);
    }
  }
  return done.sort((a, b) => a.from - b.from);
}

/** As few `EXACT` panels as will do: a start from one, unless that misses something that these edges show. */
export function fewestPanels(curve: Curve, edges: number[]): Panel[] {
  const [few, many] = [[edges[0], edges[edges.length - 1]], edges].map((start) =>
    fitPanels(curve, start, EXACT),
  );
  return Math.abs(integralOf(few) / integralOf(many) - 1) < 10 * EXACT ? few : many;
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
