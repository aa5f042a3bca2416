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

/** Where the shape fits only if labels are taken for data, a row or a column is missing. */
function refuseLabelsAsData(
  table: Table,
  [x, v]: Axis[],
  hasIndex: boolean,
  hasLabels: boolean,
): void {
  const { columns, header, emptyRow } = table;
  const row = (n: number): string[] => {
    const cells = table.cells(n);
    return columns.slice(Number(hasIndex)).map((column) => cells[column]);
  };
  if (
    !hasLabels &&
    !header &&
    (looksLikeLabels(row(0), row(1), v) || (emptyRow && counts(row(0), 1)))
  ) {
    if (emptyRow)
      throw table.fault(
        emptyRow,
        `the row is empty, so one of the grid.nx = ${x.nodes.length} under the header is missing; fill it in`,
      );
    const missing = `so a row is missing: grid.nx = ${x.nodes.length}, and ${table.height - 1} follow`;
    throw table.fault(
      table.line(0),
      `this labels the columns, ${missing}; add the row, or if this is data put a header of names above it`,
    );
  }

  const corner = header?.labels.length === table.width(0) ? header.labels[columns[0]] : undefined;
  const isNamed = corner !== undefined && roleOf(corner) !== "value";
  // A label of its own, or one among the velocities, makes the first column data.
  if (hasIndex || (!isNamed && (corner !== undefined || (hasLabels && !header)))) return;
  const top = table.height - x.nodes.length;
  const column = (n: number): string[] =>
    Array.from(x.nodes, (_, i) => table.cells(top + i)[columns[n]]);
  const mayLabel =
    table.at(top, columns[0]) === 0 || table.at(top + 1, columns[0]) > table.at(top, columns[0]);
  if (!isNamed && !(mayLabel && looksLikeLabels(column(0), column(1), x))) return;
  const missing = `so a column is missing: grid.nv = ${v.nodes.length}, and ${columns.length - 1} follow`;
  throw table.fault(
    table.line(top),
    `the first column labels the rows, ${missing}; add the column, or if this is data put a header of names above it`,
  );
}

export function readMatrix(table: Table, target: Target): Float64Array {
  const { columns, height, header, emptyRow } = table;
  const { axes, size } = target;
  table.requireNumbers(columns);
  if (height === 1 && columns.length === size && axes.length === 2) {
    return Float64Array.from(columns, (column) => table.at(0, column));
  }
  const v = axes[axes.length - 1];
  const [nv, nx] = [v.nodes.length, size / v.nodes.length];
  let labels = numericLabels(table);
  const top = Number(labels.length === 0 && height === nx + 1);
  const left = Number(columns.length === nv + 1 && (axes.length === 2 || header !== undefined));
  if (height - top !== nx || columns.length - left !== nv) {
    const isShort = height === nx - 1 || height === size - 1;
    if (isShort && emptyRow) throw table.fault(emptyRow, "the row is empty; fill it in");
    const isHeader = labels.length === nv && !checkLabels(labels, v);
    const found = `${height} rows of ${columns.length} numbers from line ${table.line(0)} on`;
    throw (
      (isShort && !isHeader && table.doubt()) || wrongShape(target, found, [height, columns.length])
    );
  }

  if (top) labels = columns.slice(left).map((column) => table.at(0, column));
  if (labels.length > 0) {
    const line = top ? table.line(0) : (header?.line ?? 0);
    if (labels.length !== nv)
      throw table.fault(
        line,
        `the header has ${labels.length} velocities, but grid.nv = ${nv}; change the file or the grid`,
      );
    const fault = checkLabels(labels, v);
    const alternative = `the first of ${height} rows of ${columns.length} numbers must be a header, but `;
    if (fault) throw table.fault(line, (top ? alternative : "") + fault.reason);
  }
  if (axes.length === 2) {
    refuseLabelsAsData(table, axes, left === 1, labels.length > 0);
    const fault =
      left &&
      checkLabels(
        Array.from(axes[0].nodes, (_, i) => table.at(top + i, columns[0])),
        axes[0],
      );
    if (fault)
      throw table.fault(
        table.line(top + fault.place),
        `the first of ${columns.length} columns must label the rows, but ${fault.reason}`,
      );
  }
  return new Float64Array(size).map((_, k) =>
    table.at(top + Math.floor(k / nv), columns[left + (k % nv)]),
  );
}
