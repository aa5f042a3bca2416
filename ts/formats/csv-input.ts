/** The numbers in a text table, in whichever dialect a program or a spreadsheet saved it. */
import Papa from "papaparse";
import { type ConfigError, show } from "../config/errors.js";
import { readNumber } from "./number.js";
import { faultAt } from "./text.js";

interface Row {
  line: number;
  values: number[];
}

interface Line {
  line: number;
  text: string;
}

/** Without blank lines and comments. */
export function contentLines(text: string): Line[] {
  return text
    .split("\n")
    .map((whole, n) => ({ line: n + 1, text: whole.replace(/(^"?|[\s,;])(#|%|!|\/\/|```).*/, "") }))
    .filter((line) => /[^\s,;|"]/.test(line.text));
}

/** The delimiters worth trying, by the last line, which is data if any is. A space stands for blanks. */
export function likelyDelimiters(lines: Line[]): string[] {
  const last = lines.at(-1)?.text.trim() ?? "";
  const sure = [";", "|"].find((mark) => last.includes(mark));
  return sure ? [sure] : [",", last.includes("\t") && !/\d +[\d-]/.test(last) ? "\t" : " "];
}

function split(text: string, delimiter: string): string[] {
  const plain = delimiter === " " ? text.trim().replace(/\s+/g, " ") : text;
  const cells = plain.includes('"')
    ? Papa.parse<string[]>(plain.replace(/([,;|\t]) +"/g, '$1"'), { delimiter }).data[0]
    : plain.split(delimiter);
  const trimmed = cells.map((cell) => cell.trim());
  while (trimmed.at(-1) === "") trimmed.pop();
  return trimmed;
}

/** Refuses a table whose commas could be decimal marks as well as thousands separators. */
function checkMarks(
  rows: { line: number; cells: string[] }[],
  delimiter: string,
  source: string,
): void {
  const find = (pattern: RegExp): { line: number; cell: string } | undefined => {
    const row = rows.find(({ cells }) => cells.some((cell) => pattern.test(cell)));
    return row && { line: row.line, cell: row.cells.find((cell) => pattern.test(cell)) ?? "" };
  };
  const comma = find(/,/);
  if (!comma) return;
  const point = find(/\./);
  const isDecimal = delimiter === ";" || find(/^(?![+-]?[1-9]\d{0,2},\d{3}$).*,/);
  if (isDecimal && !point) return;
  const doubt = point
    ? `but ${show(point.cell)} on line ${point.line} has a point`
    : "which may mark decimals or thousands";
  const cure = "save all numbers with a decimal point and no thousands separator";
  throw faultAt(
    source,
    comma.line,
    undefined,
    `${show(comma.cell)} has a comma, ${doubt}; ${cure}`,
  );
}

function toNumber(cell: string): number {
  return readNumber(cell.replace(",", "."));
}

/** Lines as cells, without the columns that hold no number: margins, row names and remarks. */
function splitTable(lines: Line[], delimiter: string): { line: number; cells: string[] }[] {
  const table = lines.map(({ line, text }) => ({ line, cells: split(text, delimiter) }));
  const last = table.at(-1)?.cells ?? [];
  const isIdle = (column: number): boolean =>
    table.slice(1).every(({ cells }) => !Number.isFinite(toNumber(cells[column] ?? "")));
  if (table.length < 2 || last.every((_, column) => isIdle(column))) return table;
  const idle = new Set([...last.keys()].filter(isIdle));
  return table.map(({ line, cells }) => ({
    line,
    cells: cells.filter((_, column) => !idle.has(column)),
  }));
}

export interface Table {
  rows: Row[];
  /** What is wrong with the last header, if that was meant as a row of numbers. */
  doubt?: ConfigError | undefined;
}

/** The rows of numbers. Lines of text above them are titles and headers. */
export function numericRows(lines: Line[], delimiter: string, source: string): Table {
  const rows: (Row & { cells: string[] })[] = [];
  let doubt: ConfigError | undefined;
  for (const { line, cells } of splitTable(lines, delimiter)) {
    const values = cells.map(toNumber);
    const wrong = values.findIndex((value) => !Number.isFinite(value));
    if (wrong < 0) {
      if (values.length > 0) rows.push({ line, cells, values });
      continue;
    }
    const found = cells[wrong] === "" ? "is empty" : `is ${show(cells[wrong])}`;
    const fault = faultAt(
      source,
      line,
      undefined,
      `cell ${wrong + 1} ${found}; every cell must hold a finite number`,
    );
    // Under a title that is a lone number, such as a year, a header may still follow.
    if (rows.length > 0 && !(rows.length === 1 && rows[0].values.length < values.length))
      throw fault;
    const numbers = values.filter(Number.isFinite);
    doubt = 2 * numbers.length >= values.length ? fault : undefined;
    if (
      doubt &&
      numbers[0] > 0 &&
      numbers.every((value, n) => value === -numbers[numbers.length - 1 - n])
    ) {
      throw faultAt(
        source,
        line,
        undefined,
        "the velocities of this header descend; put the columns in ascending order",
      );
    }
  }
  checkMarks(rows, delimiter, source);
  return { rows, doubt };
}
