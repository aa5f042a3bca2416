/** Real-valued keys: a number or a constant expression, within a range. */
import { invalid, show } from "./errors.js";
import { parse } from "./expression/parse.js";
import { limits } from "./limits.js";

export type Parameters = Record<string, number>;

const reserved = ["x", "v", "pi", "e", "chi1", "chi2"];

const ranges = {
  any: { least: -limits.magnitude, rule: "a finite number" },
  "non-negative": { least: 0, rule: "a finite number, 0 or more" },
  positive: { least: 1 / limits.magnitude, rule: "a finite positive number" },
};

export function resolveReal(
  path: string,
  given: unknown,
  parameters: Parameters,
  range: keyof typeof ranges,
  keywords: string[] = [],
): number {
  let value = given;
  if (typeof given === "string") {
    const expression = parse(given, { path, parameters, keywords });
    if (expression.kind === "number") value = expression.value;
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
  parameters: Parameters,
  example: string,
): number {
  const tolerance = resolveReal(path, given, parameters, "positive");
  if (tolerance < 1) return tolerance;
  throw invalid(path, `is relative and must be below 1, got ${show(tolerance)}; try ${example}`);
}

/** Each parameter may use those before it. */
export function resolveParameters(given: Record<string, unknown>): Parameters {
  const parameters: Parameters = {};
  for (const [name, value] of Object.entries(given)) {
    if (value === null || value === undefined) continue;
    if (!/^[A-Za-z]\w*$/.test(name)) {
      const cure = "start it with a letter, and use only letters, digits and _";
      throw invalid("parameters", `cannot hold the name ${show(name)}; ${cure}`);
    }
    const path = `parameters.${name}`;
    if (reserved.includes(name)) {
      throw invalid(path, `= ${show(value)} would hide the built-in ${name}; choose another name`);
    }
    parameters[name] = resolveReal(path, value, parameters, "any");
  }
  return parameters;
}
