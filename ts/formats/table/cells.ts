/** The cells of a line, in whichever dialect a program or a spreadsheet saved it. */
import Papa from "papaparse";
import { readNumber } from "../number.js";
import type { Lines } from "./lines.js";

/** A space stands for any blanks. Empty cells at the end are left out. */
export function split(text: string, delimiter: string): string[] {
  const plain = delimiter === " " ? text.trim().replace(/\s+/g, " ") : text;
  const cells = plain.includes('"')
    ? Papa.parse<string[]>(plain.replace(/([,;|\t]) +"/g, '$1"'), { delimiter }).data[0]
    : plain.split(delimiter);
  for (let n = 0; n < cells.length; n++) cells[n] = cells[n].trim();
  while (cells.at(-1) === "") cells.pop();
  return cells;
}

export function toNumber(cell: string): number {
  return readNumber(cell.includes(",") ? cell.replace(",", ".") : cell);
}

export function isNumber(cell = ""): boolean {
  return Number.isFinite(toNumber(cell));
}

/** Text that is no number, and does not stand for a missing or an infinite one either. */
export function isWord(cell = ""): boolean {
  const gap =
    /^(?:[+\-−]?(?:nan|inf|infinity|∞|[\d.]+e\+?\d+)|n\/?a|<na>|null|none|missing|#.*|[-.*]*)$/i;
  return !gap.test(cell) && !isNumber(cell);
}

/** Whether the cells count from this number, written as a program writes an index. */
export function counts(cells: string[], from: number): boolean {
  return cells.every((cell, n) => cell === String(from + n));
}

export type Role = "x" | "v" | "index" | "unused" | "value";

const roles: [RegExp, Role][] = [
  [/^(x|pos|position|i|ix)$/, "x"],
  [/^(v|vel|velocity|j|iv)$/, "v"],
  [/^(|index|idx|id|row|unnamed: 0)$/, "index"],
  [/^(t|time|[xv]_?weights?|w[xv]?|d[xv])$/, "unused"],
];

/** A column's name in small letters, without its unit or its arguments: "f" for "F(x, v)". */
export function nameOf(label: string): string {
  return label
    .normalize("NFKC")
    .toLowerCase()
    .replace(/\s*[([].*/, "")
    .replace("χ", "chi")
    .replace(/^chi[_ ]/, "chi");
}

export function roleOf(label: string): Role {
  return roles.find(([pattern]) => pattern.test(nameOf(label)))?.[1] ?? "value";
}

/** The delimiters worth trying, by the last line, which is data if any is. */
export function likelyDelimiters(lines: Lines): string[] {
  const last = lines.text(lines.length - 1).trim();
  const sure = [";", "|"].find((mark) => last.includes(mark));
  if (sure) return [sure];
  // A header such as "speed,weight" or ",0" says that commas part the columns.
  const width = split(last, ",").length;
  for (let n = 0; n < Math.min(lines.length - 1, 20) && width > 1; n++) {
    const cells = split(lines.text(n), ",");
    const isHeader =
      cells.some((cell) => roleOf(cell) !== "value") || /^[^\s\d]+$/.test(lines.text(n));
    if (cells.length === width && isHeader) return [","];
  }
  return [",", last.includes("\t") && !/\d +[\d-]/.test(last) ? "\t" : " "];
}
