/**
 * Adaptive subdivision, for the survey and for cell averages alike. A patch is a rectangle, or a
 * stretch of a line, with a formula's values at Gauss–Lobatto points. That rule has points on the
 * edges, so no jump can hide next to one. The error along each axis comes from null rules (Berntsen
 * and Espelid, ACM Transactions on Mathematical Software 17, 1991): the two highest Legendre
 * coefficients of the polynomial through the values.
 */
import type { Interval } from "../../config/expression/interval.js";
import { gaussLobatto, midpointRule, type QuadratureRule } from "../quadrature.js";
import { type Axis, axisNames, type Formula, type Rectangle, widthOf } from "./formula.js";

/** Where an interval is cut. Off centre, lest a kink at a round position fall on the cut and go unseen. */
const CUT = 0.4837;
/** A round halves the patches whose priority is within this factor of the highest. */
const ROUND = 16;

export interface Patch extends Rectangle {
  points: Record<Axis, Float64Array>;
  values: Float64Array;
  least: number;
  most: number;
  mean: number;
  /** The mean of the absolute values. */
  size: number;
  /** What the null rules give, and the axis along which they give more. */
  error: number;
  axis: Axis;
}

export function halves<Box extends Rectangle>(box: Box, axis: Axis): Box[] {
  const [low, high] = box[axis];
  const cut = low + CUT * (high - low);
  return [
    { ...box, [axis]: [low, cut] },
    { ...box, [axis]: [cut, high] },
  ];
}

/** Positions in this interval that are closer than this differ by rounding alone. */
export function roundingIn([low, high]: Interval): number {
  return 8 * Number.EPSILON * Math.max(-low, high);
}

/** Fills `points` with those of a rule of that many. */
function placePoints(points: Float64Array, [low, high]: Interval, inset: number): Float64Array {
  const last = points.length - 1;
  const { offsets } = ruleOf(points);
  for (let p = 1; p < last; p++) points[p] = low + (high - low) * (0.5 + offsets[p]);
  points[0] = low + Math.min(inset, (high - low) / 64);
  points[last] = high - Math.min(inset, (high - low) / 64);
  return points;
}

function ruleOf({ length }: Float64Array): QuadratureRule {
  return length > 1 ? gaussLobatto(length) : midpointRule;
}

/** The mean over some lines of values of what the null rules give along each. */
function nullError(values: Float64Array, lines: Float64Array, gap: number, stride: number): number {
  const order = values.length / lines.length;
  if (order === 1) return 0;
  let error = 0;
  for (const rule of gaussLobatto(order).nullRules) {
    for (let n = 0; n < lines.length; n++) {
      let coefficient = 0;
      for (let p = 0; p < order; p++) coefficient += rule[p] * values[n * gap + p * stride];
      error += lines[n] * Math.abs(coefficient);
    }
  }
  return error;
}

function describe({ x, v }: Rectangle, points: Patch["points"], values: Float64Array): Patch {
  const xWeights = ruleOf(points.x).weights;
  const vWeights = ruleOf(points.v).weights;
  let least = Infinity;
  let most = -Infinity;
  let mean = 0;
  let size = 0;
  for (let p = 0, k = 0; p < xWeights.length; p++) {
    for (let q = 0; q < vWeights.length; q++, k++) {
      // A singular point shows as a jump.
      if (!Number.isFinite(values[k])) values[k] = 0;
      least = Math.min(least, values[k]);
      most = Math.max(most, values[k]);
      mean += xWeights[p] * vWeights[q] * values[k];
      size += xWeights[p] * vWeights[q] * Math.abs(values[k]);
    }
  }
  const alongX = nullError(values, vWeights, 1, vWeights.length);
  const alongV = nullError(values, xWeights, vWeights.length, 1);
  const axis = alongV > alongX ? "v" : "x";
  return { x, v, points, values, least, most, mean, size, error: alongX + alongV, axis };
}

/**
 * The patches on some rectangles that share their interval in v, from one call of `sample`.
 * @param insets The edges are sampled so far inside, to leave out a jump that lies on one.
 */
export function measure(
  sample: Formula["sample"],
  rectangles: Rectangle[],
  order: number,
  insets: Record<Axis, number> = { x: 0, v: 0 },
): Patch[] {
  const [nx, nv] = axisNames.map((axis) => (widthOf(rectangles[0][axis]) > 0 ? order : 1));
  const v = placePoints(new Float64Array(nv), rectangles[0].v, insets.v);
  const all = new Float64Array(rectangles.length * nx);
  const each = rectangles.map(({ x }, n) =>
    placePoints(all.subarray(n * nx, (n + 1) * nx), x, insets.x),
  );
  const values = sample(all, v);
  const size = nx * nv;
  return each.map((x, n) =>
    describe(rectangles[n], { x, v }, values.subarray(n * size, (n + 1) * size)),
  );
}

interface Subdivision<Part> {
  domain: Rectangle;
  /** How much a patch needs halving; 0 if it is done. */
  priority: (patch: Part) => number;
  remeasure: (rectangles: Part[]) => Part[];
  /** The most halvings in all, and in one round. */
  budget: { total: number; round: number };
}

/** Halves patches, the worst first. Those that still needed it when the budget ended are `unfinished`. */
export function subdivide<Part extends Patch>(
  seeds: Part[],
  { domain, priority, remeasure, budget }: Subdivision<Part>,
): { patches: Part[]; unfinished: Part[] } {
  const done: Part[] = [];
  let open = seeds;
  for (let left = budget.total; ;) {
    const priorities = open.map((patch) =>
      widthOf(patch[patch.axis]) > roundingIn(domain[patch.axis]) ? priority(patch) : 0,
    );
    const threshold = priorities.reduce((a, b) => Math.max(a, b), 0) / ROUND;
    const chosen: Part[] = [];
    const waiting: Part[] = [];
    open.forEach((patch, n) => {
      (priorities[n] === 0 ? done : priorities[n] < threshold ? waiting : chosen).push(patch);
    });
    if (chosen.length === 0 || chosen.length > Math.min(left, budget.round)) {
      const unfinished = [...chosen, ...waiting];
      return { patches: [...done, ...unfinished], unfinished };
    }
    left -= chosen.length;
    open = [...waiting, ...remeasure(chosen.flatMap((patch) => halves(patch, patch.axis)))];
  }
}
