/**
 * Interval arithmetic (Moore, Interval Analysis, 1966): bounds on an expression over a box, and
 * whether something in it could lie unseen between the points of a quadrature rule.
 */
import { Table } from "./table.js";
import {
  type Coordinate,
  type Expression,
  type Operation,
  operations,
  type Variable,
} from "./tree.js";

export type Interval = readonly [low: number, high: number];
export type Box = Record<Coordinate, Interval> & Partial<Record<Variable, Interval>>;

export interface Enclosure {
  /** It holds every value, up to rounding, and may be wider than they are. */
  range: Interval;
  /** Whether there may be a jump, a kink, or a peak narrower than about a fiftieth of the box. */
  isRough: boolean;
}

/** An exponent that varies by less than this over a cell makes no peak that two Gauss rules both miss. */
const GENTLE = 48;
/** The same for the ratio of the largest to the least denominator. */
const GENTLE_RATIO = 100;
const ANYTHING: Enclosure = { range: [-Infinity, Infinity], isRough: true };

/** The least interval that holds these. NaN stands for a bound that is not known. */
function hull(a: number, b = a, c = a, d = a): Interval {
  const low = Math.min(a, b, c, d);
  return Number.isNaN(low) ? ANYTHING.range : [low, Math.max(a, b, c, d)];
}

function smooth(range: Interval): Enclosure {
  return { range, isRough: false };
}

function magnitude([low, high]: Interval): Interval {
  return [Math.max(low, -high, 0), Math.max(-low, high)];
}

function product([a, b]: Interval, [c, d]: Interval): Interval {
  // 0 × ∞ is 0 here, since an infinite end is never reached.
  return hull(a * c || 0, a * d || 0, b * c || 0, b * d || 0);
}

function quotient(a: Interval, b: Interval): Enclosure {
  const [least, most] = magnitude(b);
  if (least === 0)
    return { range: product(a, b[0] < 0 ? ANYTHING.range : [1 / most, Infinity]), isRough: true };
  return { range: product(a, [1 / b[1], 1 / b[0]]), isRough: most > GENTLE_RATIO * least };
}

function power(base: Interval, exponent: Interval): Enclosure {
  const [n] = exponent;
  if (n === exponent[1] && n < 0) return quotient([1, 1], power(base, [-n, -n]).range);
  const isWhole = n === exponent[1] && Number.isInteger(n);
  const [low, high] = isWhole && n % 2 === 0 ? magnitude(base) : base;
  if (low < 0 && n !== exponent[1]) return ANYTHING;
  const first = isWhole ? low : Math.max(low, 0);
  const raise = operations["^"];
  const range = hull(
    raise(first, n),
    raise(high, n),
    raise(first, exponent[1]),
    raise(high, exponent[1]),
  );
  const [least, most] = magnitude(range);
  const isLowDegree = n === exponent[1] && n <= GENTLE / 2;
  return { range, isRough: !isLowDegree && !(Math.log(most / least) <= GENTLE) };
}

/** Monotone functions, by what can make them rough. Any singularity of the `plain` ones shows. */
const monotone = {
  plain: ["acos", "acosh", "asin", "atanh", "cbrt", "ln", "log", "log10", "log1p", "log2"],
  steep: ["asinh", "atan", "erf", "exp", "expm1", "sinh", "tanh"],
  stepped: ["ceil", "floor", "heaviside", "round", "sign"],
};

function apply(name: Operation, a: Interval, b: Interval): Enclosure {
  const f = operations[name];
  const overlap = a[0] <= b[1] && b[0] <= a[1];
  switch (name) {
    case "+":
      return smooth(hull(a[0] + b[0], a[1] + b[1]));
    case "-":
      return smooth(hull(a[0] - b[1], a[1] - b[0]));
    case "*":
      return smooth(product(a, b));
    case "/":
      return quotient(a, b);
    case "^":
    case "pow":
      return power(a, b);
    case "sqrt":
      return smooth(hull(Math.sqrt(Math.max(a[0], 0)), Math.sqrt(a[1])));
    case "hypot":
      return smooth(hull(f(magnitude(a)[0], magnitude(b)[0]), f(magnitude(a)[1], magnitude(b)[1])));
    case "sin":
    case "cos": {
      const middle = f((a[0] + a[1]) / 2, 0);
      const radius = (a[1] - a[0]) / 2;
      return smooth(
        radius < 2 ? [Math.max(middle - radius, -1), Math.min(middle + radius, 1)] : [-1, 1],
      );
    }
    case "abs":
      return { range: magnitude(a), isRough: a[0] < 0 && a[1] > 0 };
    case "cosh":
      return {
        range: hull(f(magnitude(a)[0], 0), f(magnitude(a)[1], 0)),
        isRough: a[1] - a[0] > GENTLE,
      };
    case "min":
    case "max":
      return { range: hull(f(a[0], b[0]), f(a[1], b[1])), isRough: overlap };
    case "<":
    case "<=":
    case ">":
    case ">=":
      return { range: hull(f(a[0], b[1]), f(a[1], b[0])), isRough: true };
    case "==":
    case "!=":
      if (overlap && (a[0] < a[1] || b[0] < b[1])) return { range: [0, 1], isRough: true };
      return smooth(hull(f(a[0], b[0])));
    case "mod": {
      const [first, last] = quotient(a, b).range.map(Math.floor);
      return first === last
        ? apply("-", a, product(b, [first, first]))
        : { range: hull(0, ...b), isRough: true };
    }
    case "tan": {
      const [low, high] = a.map(Math.tan);
      return a[1] - a[0] < Math.PI && low <= high ? smooth([low, high]) : ANYTHING;
    }
    case "atan2":
      return { range: [-Math.PI, Math.PI], isRough: a[0] <= 0 && a[1] >= 0 && b[0] <= 0 };
  }
  const range = hull(f(a[0], 0), f(a[1], 0));
  if (monotone.plain.includes(name)) return smooth(range);
  if (monotone.stepped.includes(name)) return { range, isRough: true };
  return monotone.steep.includes(name) ? { range, isRough: !(a[1] - a[0] <= GENTLE) } : ANYTHING;
}

/** A peak takes three rows. Fewer make kinks that no rule with points on the edges can miss. */
function lookUp(table: Table, [low, high]: Interval): Enclosure {
  const first = table.rowsBelow(low);
  const end = table.rowsBelow(high);
  let [least, most] = hull(table.valueAt(table.clamp(low)), table.valueAt(table.clamp(high)));
  for (let row = first; row < end; row++) {
    least = Math.min(least, table.rows[row][1]);
    most = Math.max(most, table.rows[row][1]);
  }
  return { range: [least, most], isRough: end - first > 2 };
}

export function enclose(expression: Expression, box: Box): Enclosure {
  if (expression.kind === "variable") return smooth(box[expression.name] ?? ANYTHING.range);
  if (expression.kind === "number") return smooth(hull(expression.value));
  const a = enclose(expression.args[0], box);
  const b = expression.args.length > 1 ? enclose(expression.args[1], box) : a;
  const { name } = expression;
  const { range, isRough } =
    name instanceof Table ? lookUp(name, a.range) : apply(name, a.range, b.range);
  // A constant is smooth, whatever it is made of.
  return { range, isRough: range[0] < range[1] && (isRough || a.isRough || b.isRough) };
}
