/** Fortran's output, which breaks a long list of numbers into lines of a few each. */
import type { Target } from "../target.js";
import type { Table } from "./table.js";

/** Lines of equal length are more often a table of another grid, so they must look the part. */
function looksWrapped(table: Table, { axes }: Target): boolean {
  const { columns, height } = table;
  const isTransposed = axes.length === 2 && columns.length === axes[0].nodes.length;
  // Fortran starts a line with a blank, and writes no small e.
  if (isTransposed || columns.length > 10 || !/^ [^e]*\.[^e]*$/.test(table.text(0))) return false;
  const isVelocity = (n: number): boolean =>
    table.at(0, n) < 0 && table.at(height - 1, n) === -table.at(0, n);
  return !columns.some(isVelocity) && table.cells(0).every((cell) => cell.includes("."));
}

/** The values, if every line is full but the last of the whole list, or the last for each x. */
export function readWrapped(table: Table, target: Target): Float64Array | undefined {
  const { flat, height } = table;
  const full = table.width(0);
  const nv = target.axes[target.axes.length - 1].nodes.length;
  if (
    table.delimiter !== " " ||
    flat.length !== target.size ||
    full === nv ||
    full === 1 ||
    height === 1
  )
    return undefined;
  if (!flat.every(Number.isFinite)) return undefined;
  let isRagged = false;
  for (let row = 0, count = 0; row < height; row++) {
    count += table.width(row);
    if (table.width(row) === full) continue;
    if (table.width(row) > full || count % nv !== 0) return undefined;
    isRagged = true;
  }
  return isRagged || (!table.header && looksWrapped(table, target)) ? flat : undefined;
}
