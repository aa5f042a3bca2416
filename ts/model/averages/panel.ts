/**
 * A rectangle within a cell, with its mean by a Gauss–Lobatto rule and the error of that.
 *
 * The rule has points on the edges, so that no jump can hide next to one. The error along each axis
 * comes from null rules (Berntsen and Espelid, ACM Transactions on Mathematical Software 17, 1991):
 * the two highest Legendre coefficients of the polynomial through the values.
 */
import type { Box, Interval } from "../../config/expression/interval.js";
import { gaussLobatto, midpointRule } from "../quadrature.js";
import { type Cells, type Integrand, interior } from "./cells.js";

export const PANEL_ORDER = 10;
/** Where the coefficients of degree 9 are this small, those beyond the rule's 17 are rounding. */
const SMOOTH = 1e-7;
/** On a jump, the rule is off by about this share of what the null rules give. */
const JUMP_ERROR = 0.1;

/** Along x and along v. */
type Pair = [number, number];

export interface Rectangle {
  cell: number;
  centres: Pair;
  widths: Pair;
  /** Its share of the cell. */
  share: number;
}

/** All amounts are parts of the cell's average. */
export interface Panel extends Rectangle {
  value: number;
  /** The same of the absolute values. */
  size: number;
  error: number;
  /** What the bounds of a rough expression allow beyond the values that were seen. */
  unseen: number;
  /** Along which to halve it: 0 for x, 1 for v. */
  axis: number;
}

/** The sum of the null rules' magnitudes on one line of values. */
function roughness(values: Float64Array, start: number, stride: number): number {
  const [first, second] = gaussLobatto(PANEL_ORDER).nullRules;
  let a = 0;
  let b = 0;
  for (let p = 0; p < first.length; p++) {
    a += first[p] * values[start + p * stride];
    b += second[p] * values[start + p * stride];
  }
  return Math.abs(a) + Math.abs(b);
}

/** The axis without which the bounds are tighter, or else the one that has been halved less. */
function roughAxis({ enclose }: Integrand, box: Box, shares: number[]): number {
  const [alongX, alongV] = (["x", "v"] as const).map((name) => {
    const middle = (box[name][0] + box[name][1]) / 2;
    const [low, high] = enclose?.({ ...box, [name]: [middle, middle] }).range ?? [0, 0];
    return high - low;
  });
  return alongX < alongV / 2 ? 0 : alongV < alongX / 2 ? 1 : Number(shares[1] > shares[0]);
}

export function createPanel(data: Integrand, cells: Cells, rectangle: Rectangle): Panel {
  const { cell, centres, widths, share } = rectangle;
  const i = Math.floor(cell / cells.v.length);
  const j = cell % cells.v.length;
  const sides = centres.map((centre, axis) => interior(centre, widths[axis]));
  const rules = widths.map((width) => (width > 0 ? gaussLobatto(PANEL_ORDER) : midpointRule));
  const [x, v] = rules.map(({ offsets }, axis) =>
    offsets.map((offset) => centres[axis] + offset * (sides[axis][1] - sides[axis][0])),
  );
  const chi1 = cells.chi1[j];
  const chi2 = cells.chi2[j];
  const values = data.sample({ x, v, chi1: v.slice().fill(chi1), chi2: v.slice().fill(chi2) });

  const [xWeights, vWeights] = rules.map(({ weights }) => weights);
  let mean = 0;
  let size = 0;
  let least = Infinity;
  let most = -Infinity;
  for (let p = 0, k = 0; p < x.length; p++) {
    for (let q = 0; q < v.length; q++, k++) {
      mean += xWeights[p] * vWeights[q] * values[k];
      size += xWeights[p] * vWeights[q] * Math.abs(values[k]);
      least = Math.min(least, values[k]);
      most = Math.max(most, values[k]);
    }
  }
  const alongX =
    x.length === 1
      ? 0
      : vWeights.reduce((sum, w, q) => sum + w * roughness(values, q, v.length), 0);
  const alongV =
    v.length === 1
      ? 0
      : xWeights.reduce((sum, w, p) => sum + w * roughness(values, p * v.length, 1), 0);
  const error = alongX + alongV > SMOOTH * size ? JUMP_ERROR * (alongX + alongV) : 0;

  const point = (value: number): Interval => [value, value];
  const box = { x: sides[0], v: sides[1], chi1: point(chi1), chi2: point(chi2) };
  const bounds = data.enclose?.(box);
  const excess = bounds?.isRough ? Math.max(bounds.range[1] - most, least - bounds.range[0]) : 0;
  const unseen = excess > 0 && excess < Infinity ? excess : 0;
  const shares = [widths[0] / cells.xWidths[i] || 0, widths[1] / cells.vWidths[j] || 0];
  const axis = error === 0 && unseen > 0 ? roughAxis(data, box, shares) : Number(alongV > alongX);
  return {
    cell,
    centres,
    widths,
    share,
    axis,
    value: share * mean,
    size: share * size,
    error: share * error,
    unseen: share * unseen,
  };
}

/** The rectangles of a division into equal parts, so many along each axis. */
export function divide({ cell, centres, widths, share }: Rectangle, parts: Pair): Rectangle[] {
  const count = parts[0] * parts[1];
  const smaller = widths.map((width, axis) => width / parts[axis]) as Pair;
  return Array.from({ length: count }, (_, n) => {
    const places = [n % parts[0], Math.floor(n / parts[0])];
    const centre = (axis: number): number =>
      centres[axis] + (places[axis] - (parts[axis] - 1) / 2) * smaller[axis];
    return { cell, centres: [centre(0), centre(1)], widths: smaller, share: share / count };
  });
}
