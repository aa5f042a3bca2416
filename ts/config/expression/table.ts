/** A table as expressions call it: the piecewise linear function through its rows. */
import { brief, type ConfigError, invalid } from "../errors.js";

/** Pairs of an argument and a value. The arguments rise. */
export type Rows = [argument: number, value: number][];

/** An argument may pass an end by this share of the range, which covers its rounding. */
const ROUNDING = 1e-12;

export class Table {
  readonly first: number;
  readonly last: number;

  /** @param caller The key whose expression calls it. */
  constructor(
    private readonly name: string,
    readonly rows: Rows,
    private readonly caller: string,
  ) {
    this.first = rows[0][0];
    this.last = rows[rows.length - 1][0];
  }

  /** How many rows have an argument below this one, by bisection. */
  rowsBelow(argument: number): number {
    let low = 0;
    let high = this.rows.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.rows[middle][0] < argument) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The nearest argument within the range. */
  clamp(argument: number): number {
    return Math.min(Math.max(argument, this.first), this.last);
  }

  covers(argument: number): boolean {
    return Math.abs(argument - this.clamp(argument)) <= ROUNDING * (this.last - this.first);
  }

  /** NaN outside the range, so that a condition can still mask the call. */
  readonly valueAt = (argument: number): number => {
    if (!this.covers(argument)) return NaN;
    const inside = this.clamp(argument);
    const row = Math.max(this.rowsBelow(inside), 1);
    const [from, before] = this.rows[row - 1];
    const [to, after] = this.rows[row];
    return inside === to ? after : before + ((inside - from) / (to - from)) * (after - before);
  };

  outside(argument: number): ConfigError {
    const { name, first, last } = this;
    const edge = argument < first ? first : last;
    const digits = brief(argument) === brief(edge) ? 17 : 6;
    return invalid(
      this.caller,
      `calls ${name}(${brief(argument, digits)}), but tables.${name} has values from ${first} to ${last} alone; ` +
        `add rows that reach so far, or mask the call, as in (u ${argument < first ? ">=" : "<="} ${edge})*${name}(u) ` +
        `for its argument u`,
    );
  }
}
