/** Real-valued keys: a number or a constant expression, within a range. */
import { invalid, show } from "./errors.js";
import { evaluateAlong } from "./expression/evaluate.js";
import { parse, type Scope } from "./expression/parse.js";
import { limits } from "./limits.js";

export type Definitions = Scope["definitions"];

const reserved = ["x", "v", "pi", "e", "chi1", "chi2"];

const ranges = {
  any: { least: -limits.magnitude, rule: "a finite number" },
  "non-negative": { least: 0, rule: "a finite number, 0 or more" },
  positive: { least: 1 / limits.magnitude, rule: "a finite positive number" },
};

export function resolveReal(
  path: string,
  given: unknown,
  definitions: Definitions,
  range: keyof typeof ranges,
  keywords: string[] = [],
): number {
  let value = given;
  if (typeof given === "string") {
    [value] = evaluateAlong(parse(given, { path, definitions, keywords }), new Float64Array(1));
  }
  const { least, rule } = ranges[range];
  if (typeof value === "number" && value >= least && value <= limits.magnitude) return value;
  const isExtreme = typeof value === "number" && isFinite(value) && (value > 0 || range === "any");
  const wanted = isExtreme ? `within the limits of ${least} and ${limits.magnitude}` : rule;
  const got = typeof given === "string" ? `${show(given)}, which is ${show(value)}` : show(given);
  throw invalid(path, `must be ${wanted}, got ${got}`);
}

/** A relative error, between 0 and 1. */
export function resolveTolerance(
  path: string,
  given: unknown,
  definitions: Definitions,
  example: string,
): number {
  const tolerance = resolveReal(path, given, definitions, "positive");
  if (tolerance < 1) return tolerance;
  throw invalid(path, `is relative and must be below 1, got ${show(tolerance)}; try ${example}`);
}

/** Refuses a name that an expression could not use. */
export function requireName(section: string, name: string, value: unknown): void {
  if (!/^[A-Za-z]\w*$/.test(name)) {
    const cure = "start it with a letter, and use only letters, digits and _";
    throw invalid(section, `cannot hold the name ${show(name)}; ${cure}`);
  }
  if (!reserved.includes(name)) return;
  const fault = `= ${show(value)} would hide the built-in ${name}`;
  throw invalid(`${section}.${name}`, `${fault}; choose another name`);
}

/** Each parameter may use the tables, and the parameters before it. */
export function resolveParameters(
  given: Record<string, unknown>,
  tables: Definitions,
): Record<string, number> {
  const parameters: Record<string, number> = {};
  const definitions = { ...tables };
  for (const [name, value] of Object.entries(given)) {
    if (value === null || value === undefined) continue;
    requireName("parameters", name, value);
    parameters[name] = resolveReal(`parameters.${name}`, value, definitions, "any");
    definitions[name] = parameters[name];
  }
  return parameters;
}
