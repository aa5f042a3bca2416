/** The equilibrium F∞ = (ρ∞ χ₁, χ₂/ρ∞) that has the mass difference of the data. */
import type { Pair } from "./state.js";

/**
 * The positive root of ρ − 1/ρ = m, where m is the mass difference per unit length.
 *
 * The paper prints 4|T| under the square root where 4|T|² belongs. For m < 0 the usual form
 * would cancel, so the root is taken from the product of the two roots.
 */
export function equilibriumDensity(m: number): number {
  const root = Math.hypot(m, 2);
  return m >= 0 ? (m + root) / 2 : 2 / (root - m);
}

/** F∞ at each velocity, rounded as the core rounds it. */
export function equilibriumRows(setting: {
  chi1: Float64Array;
  chi2: Float64Array;
  rhoInf: number;
}): Pair {
  const { chi1, chi2, rhoInf } = setting;
  return { f: chi1.map((chi) => chi * rhoInf), g: chi2.map((chi) => chi * (1 / rhoInf)) };
}

/** Adds `sign` times a function of v to each row of a distribution, in place. */
export function addRows(values: Float64Array, sign: number, row: Float64Array): Float64Array {
  for (let k = 0; k < values.length;) {
    for (let j = 0; j < row.length; j++) values[k++] += sign * row[j];
  }
  return values;
}

/** ‖F∞‖ in the weighted norm. */
export function equilibriumNorm(length: number, rhoInf: number): number {
  return Math.sqrt(length * (rhoInf + 1 / rhoInf));
}
