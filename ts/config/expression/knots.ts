/** Where an expression has the kinks of its tables. A survey could not afford to search for thousands. */
import { evaluateWithGaps, pointsAlong } from "./evaluate.js";
import type { Interval } from "./interval.js";
import { Table } from "./table.js";
import { type Expression, mentions } from "./tree.js";

/** A table's argument is taken to be monotone between so many points. The survey finds any kinks that this misses. */
const LATTICE = 509;
/** Enough halvings to reach the last bit. */
const BISECTIONS = 56;
/** No more knots are listed for a call, however often a periodic argument runs through its table. */
const MOST_KNOTS = 200_000;

/** Whether the slope changes at a row. It does at the ends, where the values stop. */
function bendsAt({ rows }: Table, row: number): boolean {
  if (row === 0 || row === rows.length - 1) return true;
  const slope = (to: number): number =>
    (rows[to][1] - rows[to - 1][1]) / (rows[to][0] - rows[to - 1][0]);
  return slope(row) !== slope(row + 1);
}

/** The places at which the argument passes a row that bends. */
function crossings(table: Table, argument: Expression, [from, to]: Interval): number[] {
  const valuesAt = (places: Float64Array): Float64Array =>
    evaluateWithGaps(argument, pointsAlong(argument, places));
  const lattice = new Float64Array(LATTICE + 1).map((_, k) => from + ((to - from) * k) / LATTICE);
  const values = valuesAt(lattice);
  // The argument is at most the target at `below`, and above it at `above`.
  const brackets: Record<"below" | "above" | "target", number>[] = [];
  for (let k = 0; k < LATTICE && brackets.length < MOST_KNOTS; k++) {
    const [low, high] = values[k] < values[k + 1] ? [k, k + 1] : [k + 1, k];
    for (let row = table.rowsBelow(values[low]); row < table.rowsBelow(values[high]); row++) {
      if (!bendsAt(table, row)) continue;
      brackets.push({ below: lattice[low], above: lattice[high], target: table.rows[row][0] });
    }
  }
  for (let round = 0; round < BISECTIONS; round++) {
    const middles = Float64Array.from(brackets, ({ below, above }) => (below + above) / 2);
    valuesAt(middles).forEach((value, n) => {
      brackets[n][value <= brackets[n].target ? "below" : "above"] = middles[n];
    });
  }
  return brackets.map(({ below }) => below);
}

/**
 * In no order, and some more than once.
 * @param axis One of the bits of `Expression.axes`.
 */
export function findKnots(expression: Expression, axis: number, domain: Interval): number[] {
  if (expression.kind !== "call" || !expression.callsTable) return [];
  const { name, args } = expression;
  const inner = args.flatMap((each) => findKnots(each, axis, domain));
  const isPlain = args[0].axes === axis && !mentions(args[0], "chi1") && !mentions(args[0], "chi2");
  return name instanceof Table && isPlain ? inner.concat(crossings(name, args[0], domain)) : inner;
}
