/** An input along one axis: a mixture of its values on some lines, which has the features of each. */
import { ALONG_V, ALONG_X } from "../../config/expression/tree.js";
import type { ResolvedGrid } from "../../config/grid.js";
import { edgesFor, type Input } from "./inputs.js";
import { type Curve, EXACT, findBreaks, fitPanels, type Panel, panelRule } from "./panels.js";

type Domain = Pick<ResolvedGrid, "length" | "vMax">;

/** The lines of an expression, beside those through its suspects, and the lines of a function. */
const FEW_LINES = 7;
const MANY_LINES = 47;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** It runs from 0 to the length, or over the speeds from 0 to vMax. */
export interface Trace {
  curve: Curve;
  edges: number[];
  /** Exact ones. */
  panels: Panel[];
  /** The jumps and kinks that all lines share. */
  breaks: number[];
  /** Whether there are others, as where a jump follows a curve in phase space. */
  isOblique: boolean;
}

/** The other coordinate of each line. Velocities crowd towards 0, where the mass mostly is. */
function lines(
  { axes, suspects }: Input,
  across: "x" | "v",
  { length, vMax }: Domain,
): Float64Array {
  const count = !(axes & (across === "x" ? ALONG_X : ALONG_V))
    ? 1
    : suspects
      ? FEW_LINES
      : MANY_LINES;
  const places = Array.from({ length: count }, (_, k) => {
    const share = (k + GOLDEN) / count;
    return across === "x" ? length * share : vMax * (2 * share - 1) ** 3;
  });
  const through = count > 1 ? (suspects ?? []).slice(0, 12).map((suspect) => suspect[across]) : [];
  return Float64Array.from(new Set([...places, ...through]));
}

/** Unequal weights, so that no two lines cancel. */
function mixture(input: Input, axis: "x" | "v", others: Float64Array): Curve {
  const weights = others.map((_, k) => 1 + ((k * GOLDEN) % 1));
  return (points) => {
    const sums = new Float64Array(points.length);
    const [step, stride] = axis === "x" ? [others.length, 1] : [1, points.length];
    for (const sign of axis === "x" ? [1] : [1, -1]) {
      const values =
        axis === "x"
          ? input.sample(points, others)
          : input.sample(
              others,
              points.map((speed) => sign * speed),
            );
      for (let k = 0; k < others.length; k++) {
        const weight = sign > 0 ? weights[k] : GOLDEN * weights[k];
        for (let n = 0; n < points.length; n++) sums[n] += weight * values[n * step + k * stride];
      }
    }
    return sums;
  };
}

export function traceOf(input: Input, axis: "x" | "v", domain: Domain): Trace {
  const end = axis === "x" ? domain.length : domain.vMax;
  const others = lines(input, axis === "x" ? "v" : "x", domain);
  const edges = edgesFor(input, axis, end);
  const curve = mixture(input, axis, others);
  const panels = fitPanels(curve, edges, EXACT);
  const found = findBreaks(panels);
  if (found.length === 0 || others.length === 1)
    return { curve, edges, panels, breaks: found, isOblique: false };
  const beside = mixture(
    input,
    axis,
    others.map((place) => place * (1 - 1e-3)),
  );
  const moved = findBreaks(fitPanels(beside, edges, EXACT));
  const breaks = found.filter((place) =>
    moved.some((other) => Math.abs(other - place) < 1e-8 * end),
  );
  // Beside a line through a suspect there may be nothing at all. An oblique jump turns up elsewhere.
  const isOblique = moved.length > breaks.length;
  return { curve, edges, panels, breaks: isOblique ? breaks : found, isOblique };
}

/** The mean over x of an input's integral over v, and whether a jump along a curve makes that rough. */
export function meanDensityOf(input: Input, domain: Domain): { mean: number; isRough: boolean } {
  const traces = (["x", "v"] as const).map((axis) => traceOf(input, axis, domain));
  const [alongX, alongV] = traces.map(({ curve, edges, breaks }) => {
    const panels = fitPanels(curve, withBreaks(edges, breaks), 1e-9).filter(
      ({ from, to }) => to - from > 1e-5 * edges[1] || !traces[0].isOblique,
    );
    const points = Float64Array.from(panels.flatMap((panel) => [...panel.points]));
    return {
      points,
      weights: panels.flatMap(({ from, to }) =>
        [...panelRule.weights].map((weight) => weight * (to - from)),
      ),
    };
  });
  const velocities = Float64Array.of(...alongV.points, ...alongV.points.map((speed) => -speed));
  const half = alongV.points.length;
  const batch = 64;
  let mass = 0;
  for (let first = 0; first < alongX.points.length; first += batch) {
    const values = input.sample(alongX.points.subarray(first, first + batch), velocities);
    for (let i = 0; i < values.length / (2 * half); i++) {
      let density = 0;
      for (let j = 0; j < half; j++)
        density += alongV.weights[j] * (values[2 * half * i + j] + values[2 * half * i + half + j]);
      mass += alongX.weights[first + i] * density;
    }
  }
  return { mean: mass / domain.length, isRough: traces.some(({ isOblique }) => isOblique) };
}

/** Edges with the breaks among them, in place of any that are next to one. */
export function withBreaks(edges: number[], breaks: number[]): number[] {
  const end = edges[edges.length - 1];
  const isApart = (edge: number): boolean =>
    breaks.every((place) => Math.abs(edge - place) > 1e-6 * end);
  return [...edges.filter((edge) => edge === 0 || edge === end || isApart(edge)), ...breaks].sort(
    (a, b) => a - b,
  );
}
