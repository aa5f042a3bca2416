/** What stands above the numbers of a table: titles, its size, a common factor, a header. */
import { isNumber, isWord, roleOf, split } from "./cells.js";
import type { Lines } from "./lines.js";

export interface Header {
  line: number;
  /** One for each column; more if the last columns are empty. */
  labels: string[];
}

export interface Preamble {
  /** The first line of numbers. */
  start: number;
  width: number;
  header: Header | undefined;
  /** Applies the factor that MATLAB prints above a matrix. */
  scale: (value: number) => number;
  /** The line above the numbers, if it may be a faulty row of them. */
  doubtful: number | undefined;
}

const FACTOR = /^\s*([\d.]+(?:e[+-]?\d+)?)\s*[*×]\s*$/i;

function findScale(lines: Lines, start: number): Preamble["scale"] {
  for (let n = 0; n < start; n++) {
    const factor = Number(FACTOR.exec(lines.text(n))?.[1]);
    // 1000 is exact, and 0.001 is not.
    const reciprocal = Number((1 / factor).toPrecision(15));
    if (factor > 0) return (value) => (factor < 1 ? value / reciprocal : value * factor);
  }
  return (value) => value;
}

/** R and a printed DataFrame leave out the label of the index, which comes first. */
function labelsOf(text: string, delimiter: string, width: number): string[] {
  const labels = split(text, delimiter);
  if (labels.length !== width - 1) return labels;
  return delimiter !== " " && text.trimEnd().endsWith(delimiter)
    ? [...labels, ""]
    : ["", ...labels];
}

/** NumPy and gnuplot write the header as a comment, with either delimiter. */
function commentedHeader(
  lines: Lines,
  start: number,
  width: number,
  delimiter: string,
): Header | undefined {
  const line = lines.number(start) - 1;
  const text = (lines.comments.get(line) ?? "").replace(/^\s*columns?:/i, "");
  const labels = [delimiter, ",", " "]
    .map((mark) => split(text, mark))
    .find(({ length }) => length === width);
  const isHeader =
    labels?.some((label) => ["x", "v"].includes(roleOf(label)) || /^(f|g|chi[12])$/.test(label)) ||
    labels?.every(isNumber);
  return labels && isHeader && width > 1 ? { line, labels } : undefined;
}

/** @param sizes The lengths of the axes, which a title may state. */
export function readPreamble(lines: Lines, delimiter: string, sizes: number[]): Preamble {
  const cellsOf = (n: number): string[] => split(lines.text(n), delimiter);
  const last = cellsOf(lines.length - 1);
  const first = last.findIndex(isNumber);
  // Words may fill a column, as the names of rows do. Anywhere else they make a title.
  const isTitle = (cells: string[]): boolean =>
    FACTOR.test(cells.join(" ")) ||
    cells.some((cell, column) => isWord(cell) && !isWord(last[column])) ||
    (cells.length > last.length && cells.join() === sizes.join()) ||
    (!cells.some(isNumber) && cells.some(isWord));
  /** A row of labels, such as velocities, with no number in the corner. */
  const isLabelled = (cells: string[]): boolean =>
    !isNumber(cells[first]) &&
    cells.length > first + 1 &&
    cells.slice(first + 1, last.findLastIndex(isNumber) + 1).every(isNumber) &&
    cells.length >= last.length;

  // The last line may be the short end of a wrapped row.
  let width = last.length;
  for (let n = Math.max(0, lines.length - 64); n < lines.length - 1; n++) {
    const cells = cellsOf(n);
    if (isNumber(cells[first]) && !isTitle(cells)) width = Math.max(width, cells.length);
  }

  let start = 0;
  let labelled = -1;
  for (; start < lines.length - 1; start++) {
    const cells = cellsOf(start);
    if (FACTOR.test(lines.text(start))) continue;
    if (labelled >= 0 && cells.some(isNumber)) break;
    if (isLabelled(cells)) labelled = start;
    else if (!isTitle(cells) && cells.length >= width) break;
  }

  const above = labelled >= 0 ? labelled : start - 1;
  const labels = above >= 0 ? labelsOf(lines.text(above), delimiter, width) : [];
  // With blanks as delimiter, any longer line is a sentence.
  const fits =
    labels.length === width || (labels.length > width && (delimiter !== " " || above === labelled));
  const isSize = above >= 0 && cellsOf(above).join() === sizes.join();
  const header =
    fits && !isSize
      ? { line: lines.number(above), labels }
      : commentedHeader(lines, start, width, delimiter);
  const isDoubtful = above >= 0 && !isSize && 2 * cellsOf(above).filter(isNumber).length >= width;
  return {
    start,
    width,
    header,
    scale: findScale(lines, start),
    doubtful: isDoubtful ? above : undefined,
  };
}
