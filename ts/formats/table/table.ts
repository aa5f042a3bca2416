/** The numbers of a text table, with the place of each for a message. */
import { type ConfigError, show } from "../../config/errors.js";
import { faultAt } from "../text.js";
import { isNumber, isWord, roleOf, split, toNumber } from "./cells.js";
import { type Lines, NumberList } from "./lines.js";
import { type Header, readPreamble } from "./preamble.js";

export class Table {
  readonly height: number;
  readonly header: Header | undefined;
  /** All but margins, names of rows and remarks. */
  readonly columns: number[];
  /** The first line of delimiters alone between two rows. */
  readonly emptyRow: number | undefined;
  private readonly start: number;
  private readonly doubtful: number | undefined;
  /** Row after row, with NaN for a cell that is no number. */
  private readonly values = new NumberList();
  private readonly offsets = new NumberList();

  /** @param sizes The lengths of the axes. */
  constructor(
    private readonly lines: Lines,
    readonly delimiter: string,
    readonly source: string,
    sizes: number[],
  ) {
    const { start, width, header, scale, doubtful } = readPreamble(lines, delimiter, sizes);
    this.start = start;
    this.header = header;
    this.doubtful = doubtful;
    this.height = lines.length - start;
    const after = header?.line ?? this.line(0);
    this.emptyRow = lines.emptyRows.find(
      (line) => line > after && line < this.line(this.height - 1),
    );

    const [numeric, wordy, gappy] = [0, 1, 2].map(() => new Set<number>());
    let hasCommas = false;
    for (let row = 0; row < this.height; row++) {
      this.offsets.push(this.values.length);
      const cells = this.cells(row);
      for (let column = 0; column < cells.length; column++) {
        const cell = cells[column];
        const value = scale(toNumber(cells[column]));
        this.values.push(value);
        if (Number.isFinite(value)) {
          numeric.add(column);
          hasCommas ||= cell.includes(",");
        } else if (cell !== "") (isWord(cell) ? wordy : gappy).add(column);
      }
    }
    this.offsets.push(this.values.length);
    if (hasCommas) this.checkDecimalMarks();

    // A column that is empty or NaN throughout is missing data, unless nothing claims it.
    const isClaimed = (label = ""): boolean => isNumber(label) || /^[xv]$/.test(roleOf(label));
    // An index says nothing beside positions.
    const [first, second] = (header?.labels ?? []).map(roleOf);
    const leftmost = Number(first === "index" && second === "x");
    const all = new Set([...numeric, ...gappy, ...Array(width).keys()]);
    this.columns = [...all]
      .filter(
        (n) => numeric.has(n) || (!wordy.has(n) && (gappy.has(n) || isClaimed(header?.labels[n]))),
      )
      .filter((n) => n >= leftmost)
      .sort((a, b) => a - b);
  }

  /** All cells in the order of reading. */
  get flat(): Float64Array {
    return this.values.items.subarray(0, this.values.length);
  }

  width(row: number): number {
    return this.offsets.items[row + 1] - this.offsets.items[row];
  }

  /** NaN where there is no number. */
  at(row: number, column: number): number {
    return column < this.width(row) ? this.values.items[this.offsets.items[row] + column] : NaN;
  }

  text(row: number): string {
    return this.lines.text(this.start + row);
  }

  cells(row: number): string[] {
    return split(this.text(row), this.delimiter);
  }

  line(row: number): number {
    return this.lines.number(this.start + row);
  }

  fault(line: number, reason: string): ConfigError {
    return faultAt(this.source, line, undefined, reason);
  }

  /** Refuses a cell of these columns that holds no finite number. */
  requireNumbers(columns: number[]): void {
    for (let row = 0; row < this.height; row++) {
      const column = columns.find((each) => !Number.isFinite(this.at(row, each)));
      if (column === undefined) continue;
      // An empty cell may be the corner of a header, so any other fault comes first.
      const cells = this.cells(row);
      throw this.missing(
        row,
        columns.find((each) => cells[each] && !isNumber(cells[each])) ?? column,
      );
    }
  }

  /** What is wrong with the line above the numbers, if it may have been meant as one of their rows. */
  doubt(): ConfigError | undefined {
    if (this.doubtful === undefined) return undefined;
    const row = this.doubtful - this.start;
    const cells = this.cells(row);
    const column = this.columns.find((each) => !isNumber(cells[each]));
    return column === undefined ? undefined : this.missing(row, column);
  }

  private missing(row: number, column: number): ConfigError {
    const cells = this.cells(row);
    const label = this.header?.labels[column];
    let other = 0;
    while (other < this.height && !Number.isFinite(this.at(other, column))) other++;
    if (other === this.height) {
      const name = `column ${column + 1}${label ? `, under ${show(label)},` : ""}`;
      return this.fault(this.line(row), `${name} has no number in any row; fill it in`);
    }
    if (column >= cells.length) {
      const found = `${cells.filter(isNumber).length} numbers, but line ${this.line(other)} has ${this.cells(other).filter(isNumber).length}`;
      return this.fault(this.line(row), `there are ${found}; make the rows equally long`);
    }
    const found = cells[column] === "" ? "is empty" : `is ${show(cells[column])}`;
    return this.fault(
      this.line(row),
      `cell ${column + 1} ${found}; every cell must hold a finite number`,
    );
  }

  /** Refuses a table whose commas could be decimal marks as well as thousands separators. */
  private checkDecimalMarks(): void {
    const find = (pattern: RegExp): { line: number; cell: string } | undefined => {
      for (let row = 0; row < this.height; row++) {
        const cell = this.cells(row).find((each) => pattern.test(each) && isNumber(each));
        if (cell !== undefined) return { line: this.line(row), cell };
      }
      return undefined;
    };
    const comma = find(/,/);
    const point = find(/\./);
    const isDecimal = this.delimiter === ";" || find(/^(?![+-]?[1-9]\d{0,2},\d{3}$).*,/);
    if (!comma || (isDecimal && !point)) return;
    const doubt = point
      ? `but ${show(point.cell)} on line ${point.line} has a point`
      : "which may mark decimals or thousands";
    const cure = "save all numbers with a decimal point and no thousands separator";
    throw this.fault(comma.line, `${show(comma.cell)} has a comma, ${doubt}; ${cure}`);
  }
}
