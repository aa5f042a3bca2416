/**
 * Values from a text table. Its header says which column is which. Where it has none, the grid
 * settles most doubts: whether a comma parts two numbers, or a first row or column holds labels.
 */
import { ConfigError } from "../../config/errors.js";
import type { Target } from "../target.js";
import { faultAt } from "../text.js";
import { joinBlocks } from "./blocks.js";
import { isNumber, likelyDelimiters, split } from "./cells.js";
import { Lines } from "./lines.js";
import { readByNames, readByPlaces } from "./long-form.js";
import { readMatrix } from "./matrix.js";
import { Table } from "./table.js";
import { readWrapped } from "./wrapped.js";

export function parseTable(text: string, target: Target): Float64Array {
  const sizes = target.axes.map(({ nodes }) => nodes.length);
  return readTable(
    text,
    target.source,
    sizes,
    (table) =>
      readByNames(table, target) ??
      readWrapped(table, target) ??
      readByPlaces(table, target) ??
      readMatrix(table, target),
  );
}

/**
 * What `read` takes from the table, which must be the same for each delimiter that it could have.
 * @param sizes The lengths of the axes, if they are known.
 */
export function readTable(
  text: string,
  source: string,
  sizes: number[],
  read: (table: Table) => Float64Array,
): Float64Array {
  const lines = new Lines(joinBlocks(text));
  const refuse = (reason: string): ConfigError =>
    faultAt(source, lines.number(lines.length - 1), undefined, reason);
  if (lines.length === 0 || !/\d/.test(text)) {
    throw new ConfigError("", `${source} has no row of numbers; save it as CSV or .npy`);
  }
  const last = lines.text(lines.length - 1);
  const delimiters = likelyDelimiters(lines).filter((delimiter) =>
    split(last, delimiter).some(isNumber),
  );
  if (delimiters.length === 0)
    throw refuse("the last row has no finite number; fill it in, or remove it");

  const readings = [] as Float64Array[];
  const faults = [] as ConfigError[];
  // With no comma anywhere, the other delimiter is the only one.
  for (const delimiter of text.includes(",") ? delimiters : delimiters.slice(-1)) {
    try {
      readings.push(read(new Table(lines, delimiter, source, sizes)));
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      faults.push(error);
    }
  }
  // The fault to report is that of the likelier reading: by blanks, unless only commas part the numbers.
  const hasBlanks = /\d\s+[\d-]|^[^,]*$/.test(last);
  if (readings.length === 0) throw faults[hasBlanks ? faults.length - 1 : 0];
  if (readings.every((reading) => reading.every((value, k) => value === readings[0][k])))
    return readings[0];
  throw refuse(
    "a comma may part two columns or mark decimals; save the numbers with a decimal point",
  );
}
