/** The rows of one of the `tables`, and the positions of `grid.faces`, from a text table or a `.npy` file. */
import { ConfigError, show } from "../config/errors.js";
import type { Rows } from "../config/expression/table.js";
import { describeDisorder } from "../config/tables.js";
import { adviceByContent } from "./file-types.js";
import { isNpy, parseNpy } from "./npy.js";
import { isNpz } from "./npz-input.js";
import { counts, isWord, nameOf, roleOf } from "./table/cells.js";
import { readTable } from "./table/index.js";
import type { Table } from "./table/table.js";
import { decodeText } from "./text.js";

/** Instruments close their data with a line such as ">>>>>End Spectral Data<<<<<". */
const FOOTER = /(?:\n[^\d\n,;]*(?:end|eof)[^\d\n]*)+\s*$/i;

/** The columns of numbers, less one that only counts the rows. */
function dataColumns(table: Table, needed: number): number[] {
  const { columns, header, height } = table;
  const [first] = columns;
  const isCounting = [0, 1].some((from) =>
    Array.from({ length: height }).every((_, row) => table.at(row, first) === from + row),
  );
  const isIndex = header ? roleOf(header.labels[first] ?? "") === "index" : isCounting;
  return columns.length > needed && isIndex ? columns.slice(1) : columns;
}

/** pandas numbers columns that have no names. It writes a whole value as 1.0, and a name as 1. */
function firstDataRow(table: Table, columns: number[]): number {
  const cellsOf = (row: number): string[] => columns.map((column) => table.cells(row)[column]);
  if (table.header || !counts(cellsOf(0), 0)) return 0;
  const others = Array.from({ length: table.height - 1 }, (_, n) => cellsOf(n + 1)).flat();
  const areFloats = others.every((cell) => /[.e]/.test(cell));
  return Number(areFloats && others.some((cell) => cell.endsWith(".0")));
}

/** Refuses a row of these columns that lacks a number, even the first, which could pass for a title. */
function requireWholeRows(table: Table, columns: number[]): void {
  table.requireNumbers(columns);
  const doubt = table.doubt();
  if (!doubt) return;
  const [first = ""] = table.cells(-1).slice(table.columns[0]);
  // Such lines are a key with its number, a count of the rows, and the header of an index that has no name.
  const isKey = isWord(first) && !/\d/.test(first);
  const isCount = /^\s*[1-9]\d*\s*$/.test(table.text(-1));
  const isHeader = first === "" && table.line(-1) === 1;
  if (!isKey && !isCount && !isHeader) throw doubt;
}

function describeColumns({ header }: Table, columns: number[]): string {
  const labels = columns.slice(0, 8).map((column) => show(header?.labels[column] ?? ""));
  const number = `${columns.length} column${columns.length === 1 ? "" : "s"} of numbers`;
  return header ? `${number}, ${labels.join(", ")}` : number;
}

function readRows(table: Table, name: string | undefined): Float64Array {
  const [argument, ...others] = dataColumns(table, 2);
  const named = others.filter(
    (column) => nameOf(table.header?.labels[column] ?? "") === name?.toLowerCase(),
  );
  const candidates = named.length === 1 ? named : others;
  if (candidates.length !== 1) {
    const cure =
      others.length === 0
        ? "give it the argument and the value, as plain numbers with no unit or % in a cell"
        : `keep the argument and the value${name ? `, or name the column of the values ${name}` : ""}`;
    throw table.fault(
      table.line(0),
      `there ${others.length === 0 ? "is" : "are"} ${describeColumns(table, [argument, ...others])}; ${cure}`,
    );
  }
  const columns = [argument, candidates[0]];
  requireWholeRows(table, columns);
  const top = firstDataRow(table, columns);
  const rows: Rows = Array.from({ length: table.height - top }, (_, n) => [
    table.at(top + n, columns[0]),
    table.at(top + n, columns[1]),
  ]);
  rows.forEach((_, n) => {
    const disorder = describeDisorder(rows, n);
    if (disorder) throw table.fault(table.line(top + n), disorder);
  });
  return Float64Array.from(rows.flat());
}

function readPositions(table: Table): Float64Array {
  if (table.height === 1) {
    table.requireNumbers(table.columns);
    return Float64Array.from(table.columns, (column) => table.at(0, column));
  }
  const columns = dataColumns(table, 1);
  if (columns.length > 1)
    throw table.fault(
      table.line(0),
      `there are ${describeColumns(table, columns)}; keep that of the positions`,
    );
  requireWholeRows(table, columns);
  const top = firstDataRow(table, columns);
  return new Float64Array(table.height - top).map((_, n) => table.at(top + n, columns[0]));
}

/** The numbers row by row. @param width How many there are in a row. */
function read(
  content: Uint8Array | string,
  source: string,
  width: number,
  fromTable: (table: Table) => Float64Array,
): Float64Array {
  if (typeof content !== "string" && isNpy(content)) {
    const { shape, values } = parseNpy(content, source);
    if ((shape.at(1) ?? 1) === width && shape.length <= 2) return values;
    const wanted =
      width === 1 ? "save one row of positions" : "save numpy.column_stack([arguments, values])";
    throw new ConfigError("", `${source} has the shape (${shape.join(", ")}); ${wanted}`);
  }
  if (typeof content !== "string") {
    const advice = isNpz(content)
      ? "is an archive of arrays; save the one array as .npy or CSV"
      : adviceByContent(content, source);
    if (advice) throw new ConfigError("", `${source} ${advice}`);
  }
  const text = decodeText(content);
  const tail = Math.max(text.length - 256, 0);
  return readTable(
    text.slice(0, tail) + text.slice(tail).replace(FOOTER, ""),
    source,
    [],
    fromTable,
  );
}

/**
 * The rows of one of the `tables`, from a file with a column of arguments and one of values.
 *
 * @param source Names the file in errors.
 * @param name Picks the column of values, if there are several.
 */
export function parseCurve(
  content: Uint8Array | string,
  source = "the table",
  name?: string,
): Rows {
  const cells = read(content, source, 2, (table) => readRows(table, name));
  return Array.from({ length: cells.length / 2 }, (_, n) => [cells[2 * n], cells[2 * n + 1]]);
}

export function parseFaces(content: Uint8Array | string, source: string): number[] {
  return Array.from(read(content, source, 1, readPositions));
}
