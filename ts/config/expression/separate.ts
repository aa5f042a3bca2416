/**
 * Rewrites an expression as a short sum of products X(x) V(v) where that is possible. The cell
 * average of such a product is a product of two one-dimensional averages.
 */
import { ALONG_BOTH, ALONG_V, call, type Expression, number } from "./tree.js";

export interface Term {
  x: Expression;
  v: Expression;
}

const MAX_TERMS = 32;
const one = number(1);

function isOne(factor: Expression): boolean {
  return factor.kind === "number" && factor.value === 1;
}

function times(a: Expression, b: Expression): Expression {
  return isOne(a) ? b : isOne(b) ? a : call("*", a, b);
}

function plus(a: Expression, b: Expression): Expression {
  return a.kind === "number" && a.value === 0 ? b : call("+", a, b);
}

/** exp(X + V) = exp(X) exp(V), if no term of the exponent holds both variables. */
function exponential(exponent: Term[]): Term[] | undefined {
  let x = number(0);
  let v = number(0);
  for (const term of exponent) {
    if (term.v.kind === "number") x = plus(x, times(term.x, term.v));
    else if (term.x.kind === "number") v = plus(v, times(term.x, term.v));
    else return undefined;
  }
  return [{ x: call("exp", x), v: call("exp", v) }];
}

function combine(name: unknown, a: Term[], b: Term[]): Term[] | undefined {
  switch (name) {
    case "+":
      return [...a, ...b];
    case "-":
      return [...a, ...b.map(({ x, v }) => ({ x: times(number(-1), x), v }))];
    case "*":
      return a.flatMap((p) => b.map((q) => ({ x: times(p.x, q.x), v: times(p.v, q.v) })));
    case "/":
      if (b.length > 1) return undefined;
      return a.map(({ x, v }) => ({ x: call("/", x, b[0].x), v: call("/", v, b[0].v) }));
    case "exp":
      return exponential(a);
    default:
      return undefined;
  }
}

/** The terms, or undefined if the expression does not separate. */
export function separate(expression: Expression): Term[] | undefined {
  if (expression.kind !== "call" || expression.axes !== ALONG_BOTH) {
    return [expression.axes === ALONG_V ? { x: one, v: expression } : { x: expression, v: one }];
  }
  const a = separate(expression.args[0]);
  const b = expression.args.length > 1 ? a && separate(expression.args[1]) : [];
  const terms = a && b && combine(expression.name, a, b);
  return terms && terms.length <= MAX_TERMS ? terms : undefined;
}
