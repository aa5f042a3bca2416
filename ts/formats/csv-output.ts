import Papa from "papaparse";

export type Columns = Record<string, ArrayLike<number | string | null>>;

const ROWS_AT_A_TIME = 10_000;

/** The text in pieces, since a long history is more than one string can hold. */
export function* csvChunks(columns: Columns): Generator<string> {
  const format = (rows: unknown[][]): string =>
    `${Papa.unparse(rows, { newline: "\n", escapeFormulae: /^[=+\-@\t\r]/ })}\n`;
  const series = Object.values(columns);
  yield format([Object.keys(columns)]);
  const length = series.at(0)?.length ?? 0;
  for (let first = 0; first < length; first += ROWS_AT_A_TIME) {
    const count = Math.min(ROWS_AT_A_TIME, length - first);
    const row = (_: unknown, n: number): unknown[] =>
      series.map((values) => (Number.isNaN(values[first + n]) ? null : values[first + n]));
    yield format(Array.from({ length: count }, row));
  }
}

/**
 * Columns, such as a `history`, under a header row. Numbers read back to the same bits, NaN is an
 * empty cell, and text that a spreadsheet would run as a formula gets a leading apostrophe.
 */
export function formatCsv(columns: Columns): string {
  return [...csvChunks(columns)].join("");
}
