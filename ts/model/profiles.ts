/** The velocity profiles χ₁ and χ₂: sampled at the velocities, and scaled to unit mass. */
import { brief, invalid, show } from "../config/errors.js";
import { evaluateAlong } from "../config/expression/evaluate.js";
import { parse } from "../config/expression/parse.js";
import type { Expression } from "../config/expression/tree.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { profileNames } from "../config/schema.js";
import { tabulateAlong } from "./callbacks.js";
import type { Grid } from "./grid.js";
import { compensatedSum } from "./summation.js";

type Key = "chi1" | "chi2";

const named = new Map(
  Object.entries({
    gaussian: "exp(-v^2/2)",
    "heavy-tailed": "1/(1 + v^4)",
    oscillating: "(cos(pi*v) + 1.1)/(1 + v^6)",
  } satisfies Record<(typeof profileNames)[number], string>).map(([name, formula]) => [
    name,
    parse(formula, { path: name, parameters: {}, variables: ["v"] }),
  ]),
);

/** The norm divides by χ, so χ must stay clear of the subnormal numbers. */
const SMALLEST = 1e-300;

/**
 * The relative difference between χ(v) and χ(−v) that counts as rounding. Values may have been
 * computed in single precision, whose error in v an exponent multiplies a hundredfold.
 */
const ASYMMETRY = { formula: 1e-10, values: 1e-4 };

/** The expression that a profile's name or text stands for. */
export function profileExpression(
  key: Key,
  text: string,
  { parameters }: ResolvedConfig,
): Expression {
  return (
    named.get(text) ??
    parse(text, { path: key, parameters, variables: ["v"], keywords: profileNames })
  );
}

/** The profile before it is scaled, at any velocities. Undefined if it is given as values. */
export function profileFunction(
  key: Key,
  config: ResolvedConfig,
): ((v: Float64Array) => Float64Array) | undefined {
  const profile = config[key];
  if (typeof profile === "function") return (v) => tabulateAlong(key, profile, "v", v);
  if (typeof profile !== "string") return undefined;
  const expression = profileExpression(key, profile, config);
  return (v) => evaluateAlong(expression, v);
}

/** The values before they are scaled. */
export function sampleProfile(key: Key, config: ResolvedConfig, { v }: Grid): Float64Array {
  return profileFunction(key, config)?.(v) ?? Float64Array.from(config[key] as number[]);
}

export function createProfile(key: Key, config: ResolvedConfig, grid: Grid): Float64Array {
  const { nv, v, vWeights, vFaces, vMax } = grid;
  const values = sampleProfile(key, config, grid);
  const subject = typeof config[key] === "string" ? `= ${show(config[key])} ` : "";
  const refuse = (complaint: string): Error => invalid(key, subject + complaint);
  const at = (j: number): string => `${brief(values[j])} at v = ${brief(v[j])}`;

  const wrong = values.findIndex((value) => !(value >= 0 && value < Infinity));
  if (wrong >= 0) throw refuse(`must be positive and finite at every velocity, got ${at(wrong)}`);
  const peak = values.reduce((most, value) => Math.max(most, value));
  const shape = values.map((value, j) => (value / peak + values[nv - 1 - j] / peak) / 2);
  const mass = compensatedSum(shape, vWeights);
  const profile = shape.map((value) => value / mass);

  const asymmetry = ASYMMETRY[Array.isArray(config[key]) ? "values" : "formula"];
  const uneven = values.findIndex((value, j) => {
    const opposite = values[nv - 1 - j];
    return Math.abs(value - opposite) > asymmetry * Math.max(value, opposite, SMALLEST);
  });
  if (uneven >= 0) {
    const pair = `${at(uneven)} and ${at(nv - 1 - uneven)}`;
    throw refuse(`must be even, got ${pair}; make it depend on abs(v) or v^2 alone`);
  }

  const vanishing = profile.findIndex(
    (value, j) => j >= nv / 2 && !(Math.min(value, values[j]) >= SMALLEST),
  );
  if (vanishing >= 0) {
    const isTail = values.subarray(vanishing).every((value) => value <= values[vanishing]);
    throw refuse(
      isTail
        ? `must be positive, but underflows to ${at(vanishing)} with grid.vMax = ${vMax}; ` +
            `lower grid.vMax below ${brief(vFaces[vanishing] || v[vanishing])}, or use heavier tails`
        : `must be positive at every velocity, got ${at(vanishing)}; add a small constant`,
    );
  }
  return profile;
}
