/** The velocity profiles χ₁ and χ₂: sampled at the velocities, and scaled to unit mass. */
import { brief, invalid, show } from "../config/errors.js";
import type { ResolvedConfig } from "../config/resolve.js";
import type { Grid } from "./grid.js";
import type { ProfileKey, ProfileValues } from "./inputs/formula.js";
import { inputsOf } from "./inputs/list.js";
import type { Curve } from "./inputs/panels.js";
import { curveOf } from "./inputs/traces.js";
import { compensatedSum } from "./summation.js";

/** The norm divides by χ, so χ must stay clear of the subnormal numbers. */
const SMALLEST = 1e-300;

/**
 * The relative difference between χ(v) and χ(−v) that counts as rounding. Values may have been
 * computed in single precision, whose error in v an exponent multiplies a hundredfold.
 */
const ASYMMETRY = { formula: 1e-10, values: 1e-4 };

/** The profile before it is scaled, at any velocities. Undefined if it is given as values. */
export function profileFunction(key: ProfileKey, config: ResolvedConfig): Curve | undefined {
  const input = inputsOf(config).get(key);
  return input && curveOf(input, "v");
}

/** The values before they are scaled. */
export function sampleProfile(key: ProfileKey, config: ResolvedConfig, { v }: Grid): Float64Array {
  return profileFunction(key, config)?.(v) ?? Float64Array.from(config[key] as number[]);
}

function createProfile(key: ProfileKey, config: ResolvedConfig, grid: Grid): Float64Array {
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

export function createProfiles(config: ResolvedConfig, grid: Grid): ProfileValues {
  const chi1 = createProfile("chi1", config, grid);
  return {
    chi1,
    chi2: config.chi2 === config.chi1 ? chi1.slice() : createProfile("chi2", config, grid),
  };
}
