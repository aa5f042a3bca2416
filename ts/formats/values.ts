/**
 * A profile or initial data from a CSV or `.npy` file.
 *
 * The grid says what to expect, and that settles most doubts about a table: whether a comma parts
 * two numbers, or whether a first row or column holds coordinates.
 */
import { ConfigError } from "../config/errors.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { createGrid } from "../model/grid.js";
import { contentLines, likelyDelimiters, numericRows, type Table } from "./csv-input.js";
import { isNpy, parseNpy } from "./npy.js";
import { decodeText, faultAt } from "./text.js";

/** The coordinates along each index: those of v, or of x and v. */
type Axes = Float64Array[];

/** Whether numbers label an axis: as its coordinates, to a few digits, or counting from 0 or 1. */
function labels(numbers: number[], axis: Float64Array): boolean {
  if (numbers.length !== axis.length) return false;
  const isNode = (value: number, n: number): boolean => {
    const gaps = [n - 1, n + 1].map((other) => Math.abs(axis[other] - axis[n]) || Infinity);
    return Math.abs(value - axis[n]) <= Math.min(...gaps) / 4;
  };
  return numbers.every(isNode) || [0, 1].some((first) => numbers.every((k, n) => k === first + n));
}

/** One row for each cell, with its coordinates before its value, in either order of the cells. */
function fromLongForm(rows: number[][], [x, v]: Axes): number[] | undefined {
  const [nx, nv] = [x.length, v.length];
  if (rows.length !== nx * nv || rows[0].length !== 3) return undefined;
  for (const at of [
    (i: number, j: number) => rows[i * nv + j],
    (i: number, j: number) => rows[j * nx + i],
  ]) {
    const isOrdered =
      v.every((_, j) =>
        labels(
          Array.from(x, (_, i) => at(i, j)[0]),
          x,
        ),
      ) &&
      x.every((_, i) =>
        labels(
          Array.from(v, (_, j) => at(i, j)[1]),
          v,
        ),
      );
    if (isOrdered) return rows.map((_, k) => at(Math.floor(k / nv), k % nv)[2]);
  }
  return undefined;
}

/** The values, if these rows of equal length are a way to write them. */
function arrange(rows: number[][], axes: Axes): number[] | undefined {
  const [down, across] = [axes[0], axes[axes.length - 1]];
  const size = axes.reduce((product, axis) => product * axis.length, 1);
  const [height, width] = [rows.length, rows[0].length];
  if (height * width === size && (height === 1 || width === 1)) return rows.flat();
  const isColumn = height > 2 || width === 2;
  const [wantedHeight, wantedWidth] =
    axes.length === 2 ? [down.length, across.length] : isColumn ? [size, 1] : [1, size];
  const [top, left] = [height - wantedHeight, width - wantedWidth];
  const body = rows.slice(Math.max(top, 0));
  const fits =
    (top === 0 || (top === 1 && labels(rows[0].slice(Math.max(left, 0)), across))) &&
    (left === 0 ||
      (left === 1 &&
        labels(
          body.map((row) => row[0]),
          down,
        )));
  if (fits) return body.flatMap((row) => row.slice(left));
  return axes.length === 2 ? fromLongForm(rows, axes) : undefined;
}

function wrongShape(
  source: string,
  found: string,
  [height, width]: number[],
  axes: Axes,
): ConfigError {
  const [nx, nv] = axes.map(({ length }) => length);
  const wanted =
    axes.length === 1 ? `grid.nv = ${nx} values` : `grid.nx = ${nx} rows of grid.nv = ${nv} values`;
  const isTransposed = axes.length === 2 && height === nv && width === nx;
  const cure = isTransposed
    ? "it looks transposed, so swap its rows and columns"
    : "change the file or the grid";
  return new ConfigError("", `${source} has ${found}, but the grid needs ${wanted}; ${cure}`);
}

function fromRows({ rows: all, doubt }: Table, axes: Axes, source: string): number[] {
  const width = all.at(-1)?.values.length ?? 0;
  if (width === 0)
    throw new ConfigError("", `${source} has no row of numbers; save it as CSV or .npy`);
  // Short rows of numbers at the top are titles, such as the size of the table.
  const rows = all.slice(all.findIndex(({ values }) => values.length >= width));
  const odd = rows.find(({ values }) => values.length !== rows[0].values.length);
  if (odd) {
    const counts = `${odd.values.length} numbers, but line ${rows[0].line} has ${rows[0].values.length}`;
    throw faultAt(source, odd.line, undefined, `there are ${counts}; make the rows equally long`);
  }
  const values = arrange(
    rows.map((row) => row.values),
    axes,
  );
  if (values) return values;
  const found = `${rows.length} rows of ${width} numbers from line ${rows[0].line} on`;
  throw (
    (rows.length === axes[0].length - 1 ? doubt : undefined) ??
    wrongShape(source, found, [rows.length, width], axes)
  );
}

function fromTable(text: string, axes: Axes, source: string): number[] {
  const lines = contentLines(text);
  const readings: number[][] = [];
  const faults: ConfigError[] = [];
  for (const delimiter of likelyDelimiters(lines)) {
    try {
      readings.push(fromRows(numericRows(lines, delimiter, source), axes, source));
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      faults.push(error);
    }
  }
  // The fault to report is that of the likelier reading: by blanks, unless only commas part the numbers.
  const hasBlanks = /\d\s+[\d-]|^[^,]*$/.test(lines.at(-1)?.text ?? "");
  if (readings.length === 0) throw faults[hasBlanks ? faults.length - 1 : 0];
  if (readings.every((reading) => reading.every((value, k) => value === readings[0][k])))
    return readings[0];
  const reason =
    "a comma may part two columns or mark decimals; save the numbers with a decimal point";
  throw faultAt(source, lines[lines.length - 1].line, undefined, reason);
}

/**
 * The `nv` values of a profile, or the `nx × nv` of initial data as a flat array.
 *
 * @param source Names the file in errors.
 */
export function parseValues(
  content: Uint8Array | string,
  kind: "profile" | "initial",
  grid: ResolvedConfig["grid"],
  source = "the table",
): number[] {
  const { x, v } = createGrid(grid);
  const axes = kind === "profile" ? [v] : [x, v];
  if (typeof content === "string" || !isNpy(content)) {
    const text = decodeText(content);
    if (!text.startsWith("PK\x03\x04")) return fromTable(text, axes, source);
    throw new ConfigError(
      "",
      `${source} is an archive, such as .npz or .xlsx; save one table as CSV or .npy`,
    );
  }
  const { shape, values } = parseNpy(content, source);
  const lengths = shape.filter((length) => length !== 1);
  const wanted = axes.map(({ length }) => length);
  const fits = [wanted.join(), String(wanted.reduce((a, b) => a * b))].includes(lengths.join());
  if (fits) return Array.from(values);
  throw wrongShape(source, `the shape (${shape.join(", ")})`, lengths, axes);
}
