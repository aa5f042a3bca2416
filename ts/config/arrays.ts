/** Profiles, coefficients and initial data given as values: their shape is checked, and they are copied. */
import { invalid, isList, show } from "./errors.js";
import { type Layout, nodeCount, nodeRule } from "./grid.js";

/** Adding 0 drops the sign of a zero, as JSON would. */
export function resolveNumbers(
  path: string,
  values: ArrayLike<unknown>,
  place: (k: number) => string,
): number[] {
  return Array.from(values, (value, k) => {
    if (typeof value === "number" && Number.isFinite(value)) return value + 0;
    throw invalid(path, `must hold finite numbers, got ${show(value)} at ${place(k)}`);
  });
}

export function resolveProfileValues(
  path: string,
  values: ArrayLike<unknown>,
  nv: number,
): number[] {
  if (values.length !== nv) {
    throw invalid(
      path,
      `must have grid.nv = ${nv} values, one for each velocity, got ${values.length}`,
    );
  }
  return resolveNumbers(path, values, (j) => `j = ${j}`);
}

export function resolveNodeValues(
  path: string,
  values: ArrayLike<unknown>,
  layout: Layout,
): number[] {
  if (values.length === nodeCount(layout)) return resolveNumbers(path, values, (i) => `i = ${i}`);
  const rule = `${nodeRule(layout)} = ${nodeCount(layout)} values, one for each node in x`;
  throw invalid(path, `must have ${rule}, got ${values.length}; or give an expression in x`);
}

/** Rows or a flat array, as a flat array. */
export function resolveCellValues(
  path: string,
  values: ArrayLike<unknown>,
  layout: Layout,
): number[] {
  const nx = nodeCount(layout);
  const nv = layout.nv;
  const rule = `must have ${nodeRule(layout)} = ${nx} rows of grid.nv = ${nv} values`;
  const cell = (i: number, j: number): string => `cell i = ${i}, j = ${j}`;
  const first = values[0];
  if (!isList(first)) {
    if (values.length !== nx * nv) {
      throw invalid(path, `${rule}, or be a flat array of ${nx * nv}, got ${values.length} values`);
    }
    return resolveNumbers(path, values, (k) => cell(Math.floor(k / nv), k % nv));
  }
  if (values.length !== nx) {
    const isTransposed = values.length === nv && first.length === nx;
    const hint = isTransposed ? "; it looks transposed, so swap its rows and columns" : "";
    throw invalid(path, `${rule}, got ${values.length} rows of ${first.length}${hint}`);
  }
  return Array.from(values).flatMap((row, i) => {
    if (isList(row) && row.length === nv) return resolveNumbers(path, row, (j) => cell(i, j));
    throw invalid(path, `${rule}, but row ${i} is ${show(row)}`);
  });
}
