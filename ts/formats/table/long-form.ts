/** A table with one row for each value: its coordinates, if it has any, and the value. */
import { brief, ConfigError } from "../../config/errors.js";
import { type Axis, describeMismatch, nearestNode, nodeMatcher } from "../coordinates.js";
import { chooseName, type Target, wrongShape } from "../target.js";
import { counts, nameOf, roleOf } from "./cells.js";
import type { Table } from "./table.js";

/** So many rows tell how many digits a column has. */
const SAMPLES = 512;

interface Layout {
  /** The first row of data. */
  top: number;
  /** The column of each axis; none if the rows are in the order of the values. */
  coordinates: number[];
  /** A column that counts the rows. */
  index: number | undefined;
  value: number;
}

/** The node of each row, from its coordinate or from a count that starts at 0 or 1. */
function locate(table: Table, top: number, column: number, axis: Axis): Int32Array {
  const nodes = new Int32Array(table.height - top);
  const label = (n: number): number => table.at(top + n, column);
  const count = Math.min(SAMPLES, nodes.length);
  const samples = Array.from({ length: count }, (_, n) =>
    label(Math.floor((n * nodes.length) / count)),
  );
  const matches = nodeMatcher(axis, samples);
  let wrong = -1;
  let least = Infinity;
  let most = -Infinity;
  let isWhole = true;
  for (let n = 0; n < nodes.length; n++) {
    nodes[n] = nearestNode(axis, label(n));
    if (wrong < 0 && !matches(label(n), nodes[n])) wrong = n;
    least = Math.min(least, label(n));
    most = Math.max(most, label(n));
    isWhole &&= Number.isInteger(label(n));
  }
  if (wrong < 0) return nodes;
  if (isWhole && (least === 0 || least === 1) && most - least + 1 === axis.nodes.length) {
    return nodes.map((_, n) => label(n) - least);
  }
  throw table.fault(table.line(top + wrong), describeMismatch(axis, label(wrong), nodes[wrong]));
}

function inOrder(table: Table, target: Target, { top, index, value }: Layout): Float64Array {
  const height = table.height - top;
  if (height !== target.size)
    throw wrongShape(target, `${height} values from line ${table.line(top)} on`, []);
  const first = index === undefined ? 0 : Number(table.at(top, index) === 1);
  for (let n = 0; index !== undefined && n < height; n++) {
    if (table.at(top + n, index) === first + n) continue;
    const found = `the index is ${table.at(top + n, index)} where ${first + n} should be`;
    throw table.fault(
      table.line(top + n),
      `${found}; sort the rows, or give their coordinates under the names x and v`,
    );
  }
  return new Float64Array(height).map((_, n) => table.at(top + n, value));
}

function read(table: Table, target: Target, layout: Layout): Float64Array {
  const { top, coordinates, value } = layout;
  table.requireNumbers([...coordinates, value]);
  if (coordinates.length === 0) return inOrder(table, target, layout);

  const { axes, size, source } = target;
  const nodes = axes.map((axis, n) => locate(table, top, coordinates[n], axis));
  const nv = axes[axes.length - 1].nodes.length;
  const describe = (k: number): string =>
    axes
      .map(
        ({ name, nodes }) =>
          `${name} = ${brief(nodes[name === "x" ? Math.floor(k / nv) : k % nv])}`,
      )
      .join(", ");
  const values = new Float64Array(size).fill(NaN);
  for (let n = 0; n < table.height - top; n++) {
    const k = axes.length === 1 ? nodes[0][n] : nodes[0][n] * nv + nodes[1][n];
    if (!Number.isNaN(values[k]))
      throw table.fault(table.line(top + n), `${describe(k)} is given twice; keep one row for it`);
    values[k] = table.at(top + n, value);
  }
  const missing = values.findIndex(Number.isNaN);
  if (missing < 0) return values;
  throw new ConfigError(
    "",
    `${source} has no row for ${describe(missing)}; give one for each node of the grid`,
  );
}

/** The values, if the header names the coordinates or the wanted column. */
export function readByNames(table: Table, target: Target): Float64Array | undefined {
  const { header, columns } = table;
  if (!header) return undefined;
  const withRole = (role: string): number[] =>
    columns.filter((n) => roleOf(header.labels[n] ?? "") === role);
  const named = target.axes.map(({ name }) => withRole(name));
  const hasCoordinates = named.every(({ length }) => length > 0);
  const names = header.labels.map(nameOf);
  const species = target.axes.length === 1 ? /^chi[12]?$/ : /^[fg]$/;
  const isMatrix = target.axes.length === 2 && table.height <= target.axes[0].nodes.length + 1;
  if (!hasCoordinates && (isMatrix || !columns.some((n) => species.test(names[n]))))
    return undefined;
  if (!hasCoordinates && named.some(({ length }) => length > 0)) {
    throw table.fault(
      header.line,
      "only one of the columns x and v is there; give both, or neither",
    );
  }

  // The wanted column counts even if it is empty, so that another is never read in its place.
  const candidates = [...names.keys()].filter(
    (n) => names[n] === target.name || withRole("value").includes(n),
  );
  const value =
    candidates[
      chooseName(
        target,
        candidates.map((n) => names[n]),
        "column",
      )
    ];
  // Of x and i, x is the one to check.
  const pick = (choices: number[]): number =>
    choices.find((n) => !/^[ij]/.test(names[n])) ?? choices[0];
  const coordinates = hasCoordinates ? named.map(pick) : [];
  return read(table, target, { top: 0, coordinates, index: withRole("index").at(0), value });
}

/** The values, if there is a row for each: an index or not, then the coordinates or not, then it. */
export function readByPlaces(table: Table, target: Target): Float64Array | undefined {
  const { columns, height } = table;
  const { axes, size } = target;
  // pandas numbers columns that have no names, and a Fortran program may state their length.
  const first = columns.map((n) => table.cells(0)[n]);
  const top = Number(height === size + 1 && (counts(first, 0) || counts(first, size)));
  if (height - top !== size || columns.length > axes.length + 2) return undefined;
  const before = columns.slice(0, -1);
  const coordinates = before.length >= axes.length ? before.slice(-axes.length) : [];
  const index = before.length > coordinates.length ? before[0] : undefined;
  const layout = { top, coordinates, index, value: columns[columns.length - 1] };
  table.requireNumbers(columns);
  if (index !== undefined && coordinates.length > 0 && !table.header) {
    // With no header to say so, the first column must prove that it is an index.
    if (![0, 1].some((from) => [0, 1].every((n) => table.at(top + n, index) === from + n)))
      return undefined;
  }
  return read(table, target, layout);
}
