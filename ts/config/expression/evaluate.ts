/**
 * Evaluation on a tensor grid of points. Each part of an expression is computed along the axes
 * it varies with and no others, so `cos(2*x)` costs one cosine for each x.
 */
import { ALONG_V, ALONG_X, type Expression, operations, type Variable } from "./tree.js";

/** The coordinates along each axis. `chi1` and `chi2` go with `v`. */
export type Points = Record<Variable, Float64Array>;

/** The steps in a value's array for one step in x and in v. */
function strides(axes: number, nv: number): [number, number] {
  const alongV = axes & ALONG_V ? 1 : 0;
  return [axes & ALONG_X ? (alongV ? nv : 1) : 0, alongV];
}

function compact(expression: Expression, points: Points): Float64Array {
  if (expression.kind === "number") return Float64Array.of(expression.value);
  if (expression.kind === "variable") return points[expression.name];
  const { name, args, axes } = expression;
  const operation = operations[name];
  const a = compact(args[0], points);
  const nx = axes & ALONG_X ? points.x.length : 1;
  const nv = axes & ALONG_V ? points.v.length : 1;
  const values = new Float64Array(nx * nv);
  if (args.length === 1) {
    for (let k = 0; k < values.length; k++) values[k] = operation(a[k], 0);
    return values;
  }
  const b = compact(args[1], points);
  const [ax, av] = strides(args[0].axes, nv);
  const [bx, bv] = strides(args[1].axes, nv);
  for (let i = 0, k = 0; i < nx; i++) {
    for (let j = 0; j < nv; j++, k++) {
      const left = a[i * ax + j * av];
      const right = b[i * bx + j * bv];
      // The two commonest operations are spared the call.
      values[k] =
        name === "*" ? left * right : name === "+" ? left + right : operation(left, right);
    }
  }
  return values;
}

/** The values at all points, indexed `i * points.v.length + j`. */
export function evaluate(expression: Expression, points: Points): Float64Array {
  const values = compact(expression, points);
  const [nx, nv] = [points.x.length, points.v.length];
  if (expression.kind === "call" && values.length === nx * nv) return values;
  const [alongX, alongV] = strides(expression.axes, nv);
  const spread = new Float64Array(nx * nv);
  for (let i = 0, k = 0; i < nx; i++) {
    for (let j = 0; j < nv; j++) spread[k++] = values[i * alongX + j * alongV];
  }
  return spread;
}
