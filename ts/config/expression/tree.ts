/** Which axes a value varies along, as bits: none, x, v or both. */
const CONSTANT = 0;
export const ALONG_X = 1;
export const ALONG_V = 2;
export const ALONG_BOTH = 3;

/** `chi1` and `chi2` are the scaled profiles, constant within a cell. */
export type Variable = "x" | "v" | "chi1" | "chi2";

export type Expression = { axes: number; depth: number } & (
  | { kind: "number"; value: number }
  | { kind: "variable"; name: Variable }
  | { kind: "call"; name: Operation; args: Expression[] }
);

export function power(a: number, b: number): number {
  return b === 2 ? a * a : b === 4 ? a * a * (a * a) : a ** b;
}

const operators = {
  "+": (a: number, b: number) => a + b,
  "-": (a: number, b: number) => a - b,
  "*": (a: number, b: number) => a * b,
  "/": (a: number, b: number) => a / b,
  "^": power,
  "<": (a: number, b: number) => Number(a < b),
  "<=": (a: number, b: number) => Number(a <= b),
  ">": (a: number, b: number) => Number(a > b),
  ">=": (a: number, b: number) => Number(a >= b),
  "==": (a: number, b: number) => Number(a === b),
  "!=": (a: number, b: number) => Number(a !== b),
};

/** Each takes as many arguments as its `length` says; `min` and `max` take more too. */
export const functions = {
  abs: Math.abs,
  acos: Math.acos,
  acosh: Math.acosh,
  asin: Math.asin,
  asinh: Math.asinh,
  atan: Math.atan,
  atan2: Math.atan2,
  atanh: Math.atanh,
  cbrt: Math.cbrt,
  ceil: Math.ceil,
  cos: Math.cos,
  cosh: Math.cosh,
  exp: Math.exp,
  expm1: Math.expm1,
  floor: Math.floor,
  hypot: Math.hypot,
  ln: Math.log,
  log: Math.log,
  log10: Math.log10,
  log1p: Math.log1p,
  log2: Math.log2,
  max: Math.max,
  min: Math.min,
  mod: (a: number, b: number): number => a - b * Math.floor(a / b),
  pow: Math.pow,
  round: Math.round,
  sign: Math.sign,
  sin: Math.sin,
  sinh: Math.sinh,
  sqrt: Math.sqrt,
  tan: Math.tan,
  tanh: Math.tanh,
};

export type Operation = keyof typeof operators | keyof typeof functions;

export const operations: Record<Operation, (a: number, b: number) => number> = {
  ...operators,
  ...functions,
};

export function number(value: number): Expression {
  return { kind: "number", value, axes: CONSTANT, depth: 1 };
}

export function variable(name: Variable): Expression {
  return { kind: "variable", name, axes: name === "x" ? ALONG_X : ALONG_V, depth: 1 };
}

/** Applies an operation to one or two arguments, at once if they are numbers. */
export function call(name: Operation, ...args: Expression[]): Expression {
  const [a, b = a] = args;
  if (a.kind === "number" && b.kind === "number") return number(operations[name](a.value, b.value));
  return { kind: "call", name, args, axes: a.axes | b.axes, depth: Math.max(a.depth, b.depth) + 1 };
}

const jumping = ["<", "<=", ">", ">=", "==", "!=", "ceil", "floor", "mod", "round", "sign"];

export function mayJump(expression: Expression): boolean {
  return (
    expression.kind === "call" &&
    (jumping.includes(expression.name) || expression.args.some(mayJump))
  );
}
