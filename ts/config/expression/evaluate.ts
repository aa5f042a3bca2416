/**
 * Evaluation on a tensor grid of points. Each part of an expression is computed along the axes
 * it varies with and no others, so `cos(2*x)` costs one cosine for each x.
 */
import { Table } from "./table.js";
import type { Coordinate, Expression, Variable } from "./tree.js";
import { ALONG_V, ALONG_X, operationOf, power } from "./tree.js";

/** The coordinates along each axis. `chi1` and `chi2` go with `v`. The others are for observables. */
export type Points = Record<Coordinate, Float64Array> & Partial<Record<Variable, Float64Array>>;

/** The steps in a value's array for one step in x and in v. */
function strides(axes: number, nv: number): [number, number] {
  const alongV = axes & ALONG_V ? 1 : 0;
  return [axes & ALONG_X ? (alongV ? nv : 1) : 0, alongV];
}

/** One row of an operation. An operand's step is 1, or 0 if it is constant along the row. */
function applyRow(
  expression: Expression & { kind: "call" },
  values: Float64Array,
  a: Float64Array,
  b: Float64Array,
  [start, count, fromA, stepA, fromB, stepB]: number[],
): void {
  const { name, isMask } = expression;
  const end = start + count;
  let k = start;
  let m = fromA;
  let n = fromB;
  // The commonest operations have loops of their own, which spares them a call for each value.
  if (name === "*" && !isMask) for (; k < end; k++, m += stepA, n += stepB) values[k] = a[m] * b[n];
  else if (name === "+") for (; k < end; k++, m += stepA, n += stepB) values[k] = a[m] + b[n];
  else if (name === "-") for (; k < end; k++, m += stepA, n += stepB) values[k] = a[m] - b[n];
  else if (name === "/" && !isMask)
    for (; k < end; k++, m += stepA, n += stepB) values[k] = a[m] / b[n];
  else if (name === "^") for (; k < end; k++, m += stepA, n += stepB) values[k] = power(a[m], b[n]);
  else if (name === "exp") for (; k < end; k++, m += stepA) values[k] = Math.exp(a[m]);
  else if (name === "cos") for (; k < end; k++, m += stepA) values[k] = Math.cos(a[m]);
  else if (name === "sin") for (; k < end; k++, m += stepA) values[k] = Math.sin(a[m]);
  else {
    const operation = operationOf(name, expression);
    for (; k < end; k++, m += stepA, n += stepB) values[k] = operation(a[m], b[n]);
  }
}

function compact(expression: Expression, points: Points): Float64Array {
  if (expression.kind === "number") return Float64Array.of(expression.value);
  if (expression.kind === "variable") return points[expression.name] ?? Float64Array.of(NaN);
  const { args, axes } = expression;
  const [first, second = first] = args;
  const a = compact(first, points);
  const b = args.length > 1 ? compact(second, points) : a;
  const nx = axes & ALONG_X ? points.x.length : 1;
  const nv = axes & ALONG_V ? points.v.length : 1;
  // An intermediate result of the same shape is overwritten, since allocating costs more than adding.
  const isSpent = (operand: Expression): boolean =>
    operand.kind === "call" && operand.axes === axes;
  const values = isSpent(first) ? a : isSpent(second) ? b : new Float64Array(nx * nv);
  const [ax, av] = strides(first.axes, nv);
  const [bx, bv] = strides(second.axes, nv);
  if (nv === 1) applyRow(expression, values, a, b, [0, nx, 0, ax, 0, bx]);
  else
    for (let i = 0; i < nx; i++)
      applyRow(expression, values, a, b, [i * nv, nv, i * ax, av, i * bx, bv]);
  return values;
}

/** As `evaluate`, but with NaN where a table has no value. */
export function evaluateWithGaps(expression: Expression, points: Points): Float64Array {
  const values = compact(expression, points);
  const nx = points.x.length;
  const nv = points.v.length;
  if (expression.kind === "call" && values.length === nx * nv) return values;
  const [alongX, alongV] = strides(expression.axes, nv);
  const spread = new Float64Array(nx * nv);
  for (let i = 0, k = 0; i < nx; i++) {
    for (let j = 0; j < nv; j++) spread[k++] = values[i * alongX + j * alongV];
  }
  return spread;
}

/** Follows the NaN at point k down the tree, and throws if it comes from a table. */
function blameTable(expression: Expression, points: Points, k: number): void {
  if (expression.kind !== "call" || !expression.callsTable) return;
  for (const operand of expression.args) {
    const value = evaluateWithGaps(operand, points)[k];
    if (Number.isNaN(value)) blameTable(operand, points, k);
    else if (expression.name instanceof Table) throw expression.name.outside(value);
  }
}

/**
 * The values at all points, indexed `i * points.v.length + j`.
 * @throws {ConfigError} If one depends on a table that is called outside its range.
 */
export function evaluate(expression: Expression, points: Points): Float64Array {
  const values = evaluateWithGaps(expression, points);
  const gap = expression.callsTable ? values.findIndex(Number.isNaN) : -1;
  if (gap >= 0) blameTable(expression, points, gap);
  return values;
}

/** The points for an expression in one variable. */
export function pointsAlong({ axes }: Expression, values: Float64Array): Points {
  const unused = new Float64Array(1);
  const [x, v] = axes === ALONG_V ? [unused, values] : [values, unused];
  return { x, v, chi1: unused, chi2: unused };
}

/** The values of an expression in one variable. */
export function evaluateAlong(expression: Expression, values: Float64Array): Float64Array {
  return evaluate(expression, pointsAlong(expression, values));
}
