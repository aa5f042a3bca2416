import { erf } from "./erf.js";
import { Table } from "./table.js";

/** Which axes a value varies along, as bits: none, x, v or both. */
const CONSTANT = 0;
export const ALONG_X = 1;
export const ALONG_V = 2;
export const ALONG_BOTH = 3;

/** `chi1` and `chi2` are the scaled profiles, constant within a cell. */
export type Coordinate = "x" | "v" | "chi1" | "chi2";
/** What an observable knows of a state. */
export const fields = ["f", "g", "rhoF", "rhoG"] as const;
export type Variable = Coordinate | (typeof fields)[number];

const axesOf: Record<Variable, number> = {
  x: ALONG_X,
  rhoF: ALONG_X,
  rhoG: ALONG_X,
  f: ALONG_BOTH,
  g: ALONG_BOTH,
  v: ALONG_V,
  chi1: ALONG_V,
  chi2: ALONG_V,
};

interface Traits {
  axes: number;
  depth: number;
  /** The nodes in it, where one that is used twice counts twice. */
  size: number;
  /** A comparison, or something made of one. Where it is 0, a product with it is 0 whatever the other factor is. */
  isMask: boolean;
  callsTable: boolean;
}

export type Expression = Traits &
  (
    | { kind: "number"; value: number }
    | { kind: "variable"; name: Variable }
    | { kind: "call"; name: Operation | Table; args: Expression[] }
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
  erf,
  exp: Math.exp,
  expm1: Math.expm1,
  floor: Math.floor,
  heaviside: (a: number): number => (Math.sign(a) + 1) / 2,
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

const LEAF = { depth: 1, size: 1, isMask: false, callsTable: false };

export function number(value: number): Expression {
  return { kind: "number", value, axes: CONSTANT, ...LEAF };
}

export function variable(name: Variable): Expression {
  return { kind: "variable", name, axes: axesOf[name], ...LEAF };
}

const conditions = ["<", "<=", ">", ">=", "==", "!=", "heaviside"];

function isMask(name: Operation, a: Expression, b: Expression): boolean {
  if (name === "*") return a.isMask || b.isMask;
  if (name === "/") return a.isMask;
  if (name !== "+" && name !== "-") return conditions.includes(name);
  return (a.isMask || b.isMask) && [a, b].every((term) => term.isMask || term.kind === "number");
}

const masked = {
  "*": (a: number, b: number) => (a === 0 || b === 0 ? 0 : a * b),
  "/": (a: number, b: number) => (a === 0 ? 0 : a / b),
};

/** The function that a call applies. */
export function operationOf(
  name: Operation | Table,
  { isMask, callsTable }: Pick<Traits, "isMask" | "callsTable">,
): (a: number, b: number) => number {
  if (name instanceof Table) return name.valueAt;
  if (isMask && (name === "*" || name === "/")) return masked[name];
  if (!callsTable || !conditions.includes(name)) return operations[name];
  // A comparison with a table that has no value must not pass for false.
  return (a, b) => (Number.isNaN(a) || Number.isNaN(b) ? NaN : operations[name](a, b));
}

/** Applies an operation to one or two arguments, at once if they are numbers and it has a value there. */
export function call(name: Operation | Table, ...args: Expression[]): Expression {
  const [a, b = a] = args;
  const isTable = name instanceof Table;
  const traits = { axes: a.axes | b.axes, isMask: !isTable && isMask(name, a, b) };
  if (a.kind === "number" && b.kind === "number" && (!isTable || name.covers(a.value))) {
    const operation = operationOf(name, { ...traits, callsTable: false });
    return { ...number(operation(a.value, b.value)), ...traits };
  }
  const size = 1 + a.size + (args.length > 1 ? b.size : 0);
  const depth = Math.max(a.depth, b.depth) + 1;
  const callsTable = isTable || a.callsTable || b.callsTable;
  return { kind: "call", name, args, ...traits, depth, size, callsTable };
}

/** Whether it is the number 0, or plainly a multiple of it. */
export function isZero(expression: Expression): boolean {
  if (expression.kind !== "call") return expression.kind === "number" && expression.value === 0;
  const { name, args } = expression;
  if (name === "*") return args.some(isZero);
  return name === "/" ? isZero(args[0]) : (name === "+" || name === "-") && args.every(isZero);
}

export function mentions(expression: Expression, name: Variable): boolean {
  if (expression.kind !== "call") return expression.kind === "variable" && expression.name === name;
  return expression.args.some((each) => mentions(each, name));
}

/** The expression with typical values in place of some of its variables. A table takes them into its range. */
export function substitute(
  expression: Expression,
  values: Partial<Record<Variable, Expression>>,
): Expression {
  if (expression.kind === "number") return expression;
  if (expression.kind === "variable") return values[expression.name] ?? expression;
  const { name } = expression;
  const args = expression.args.map((each) => substitute(each, values));
  const isState = fields.some((field) => mentions(expression, field));
  if (!(name instanceof Table) || !isState) return call(name, ...args);
  return call(name, call("max", number(name.first), call("min", number(name.last), args[0])));
}
