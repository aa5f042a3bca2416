/** A table with a row for each x and a column for each v; for a profile, one such row. */
import { type Axis, checkLabels, firstMismatch } from "../coordinates.js";
import { type Target, wrongShape } from "../target.js";
import { counts, isNumber, roleOf, toNumber } from "./cells.js";
import type { Table } from "./table.js";

/** The numbers in a header, as in ",-1.5,-0.5" or "v=-1.5,v=-0.5"; none if it has other names. */
function numericLabels({ header, columns }: Table): number[] {
  const labels = (header?.labels ?? []).map((label) =>
    label.replace(/^(?:v|velocity)\s*[=:]\s*/i, ""),
  );
  const first = labels.findIndex(isNumber);
  if (first < 0 || first > columns[0] + 1) return [];
  const hasNames = columns.some((n) => n >= first && n < labels.length && !isNumber(labels[n]));
  return hasNames ? [] : labels.filter(isNumber).map(toNumber);
}

/**
 * Whether a first line of the table, a row or a column, is likelier to label the axis than to be
 * data. Data that are the coordinate itself are the same on the next line.
 */
function looksLikeLabels(first: string[], second: string[], axis: Axis): boolean {
  const isNodes = firstMismatch(first.map(toNumber), axis) < 0;
  return (counts(first, 0) || isNodes) && first.join() !== second.join();
}

const IF_DATA = "or if this is data put a header of names above it";

/** For a table with no header: its height may fit only because one is taken for data. */
function refuseHeaderAsData(table: Table, [x, v]: Axis[], columns: number[]): void {
  const [first, second] = [0, 1].map((n) => {
    const cells = table.cells(n);
    return columns.map((column) => cells[column]);
  });
  const nx = `grid.nx = ${x.nodes.length}`;
  const isHeader = looksLikeLabels(first, second, v);
  if (table.emptyRow && (isHeader || counts(first, 1))) {
    const reason = `the row is empty, so one of the ${nx} under the header is missing; fill it in`;
    throw table.fault(table.emptyRow, reason);
  }
  if (!isHeader) return;
  const missing = `so a row is missing: ${nx}, and ${table.height - 1} follow`;
  throw table.fault(table.line(0), `this labels the columns, ${missing}; add the row, ${IF_DATA}`);
}

/** For a table with no column to spare: its width may fit only because an index is taken for data. */
function refuseIndexAsData(table: Table, [x, v]: Axis[], top: number): void {
  const { columns, header } = table;
  const corner = header?.labels.length === table.width(0) ? header.labels[columns[0]] : undefined;
  const column = (n: number): string[] =>
    Array.from(x.nodes, (_, i) => table.cells(top + i)[columns[n]]);
  // A label of its own, or one among the velocities, makes the first column data.
  const isIndex =
    corner === undefined
      ? (top === 0 || header) && looksLikeLabels(column(0), column(1), x)
      : roleOf(corner) !== "value";
  if (!isIndex) return;
  const missing = `so a column is missing: grid.nv = ${v.nodes.length}, and ${columns.length - 1} follow`;
  const reason = `the first column labels the rows, ${missing}; add the column, ${IF_DATA}`;
  throw table.fault(table.line(top), reason);
}

/** @param top 1 if the first row of numbers holds them, and 0 if the header does. */
function checkVelocities(table: Table, v: Axis, labels: number[], top: number): void {
  const line = top ? table.line(0) : (table.header?.line ?? 0);
  if (labels.length !== v.nodes.length) {
    const found = `the header has ${labels.length} velocities, but grid.nv = ${v.nodes.length}`;
    throw table.fault(line, `${found}; change the file or the grid`);
  }
  const fault = checkLabels(labels, v);
  const why = `the first of ${table.height} rows of ${table.columns.length} numbers must be a header, but `;
  if (fault) throw table.fault(line, (top ? why : "") + fault.reason);
}

function checkPositions(table: Table, x: Axis, top: number): void {
  const labels = Array.from(x.nodes, (_, i) => table.at(top + i, table.columns[0]));
  const fault = checkLabels(labels, x);
  const why = `the first of ${table.columns.length} columns must label the rows, but `;
  if (fault) throw table.fault(table.line(top + fault.place), why + fault.reason);
}

export function readMatrix(table: Table, target: Target): Float64Array {
  const { columns, height, header, emptyRow } = table;
  const { axes, size } = target;
  const isProfile = axes.length === 1;
  table.requireNumbers(columns);
  if (height === 1 && columns.length === size && !isProfile) {
    return Float64Array.from(columns, (column) => table.at(0, column));
  }
  const v = axes[axes.length - 1];
  const nv = v.nodes.length;
  const nx = size / v.nodes.length;
  const named = numericLabels(table);
  // A row or a column to spare holds labels.
  const top = Number(named.length === 0 && height === nx + 1);
  const left = Number(columns.length === nv + 1 && (!isProfile || header !== undefined));
  const data = columns.slice(left);
  if (height - top !== nx || data.length !== nv) {
    const isShort = height === nx - 1 || height === size - 1;
    if (isShort && emptyRow) throw table.fault(emptyRow, "the row is empty; fill it in");
    const isHeader = named.length === nv && !checkLabels(named, v);
    const doubt = isShort && !isHeader ? table.doubt() : undefined;
    const found = `${height} rows of ${columns.length} numbers from line ${table.line(0)} on`;
    throw doubt ?? wrongShape(target, found, [height, columns.length]);
  }

  const labels = top ? data.map((column) => table.at(0, column)) : named;
  if (labels.length > 0) checkVelocities(table, v, labels, top);
  if (!isProfile) {
    if (labels.length === 0 && !header) refuseHeaderAsData(table, axes, data);
    if (left) checkPositions(table, axes[0], top);
    else refuseIndexAsData(table, axes, top);
  }
  return new Float64Array(size).map((_, k) => table.at(top + Math.floor(k / nv), data[k % nv]));
}
