/** Moments in velocity, of a state and of the profiles. */
import { coefficientsOf } from "../config/coefficients.js";
import { normDensities } from "../model/equilibrium.js";
import type { Grid } from "../model/grid.js";
import type { Setting } from "../model/setting.js";
import type { Pair } from "../model/state.js";
import { gridOf } from "./shapes.js";

/**
 * ∫ φ f dv at each node in x, given φ at the velocities. Opposite velocities are added first, so
 * that odd moments keep their digits.
 */
function moment(values: Float64Array, phi: Float64Array, { nv, vWeights }: Grid): Float64Array {
  const sums = new Float64Array(values.length / nv);
  for (let i = 0; i < sums.length; i++) {
    for (let j = 0, mirror = nv - 1; j < mirror; j++, mirror--) {
      sums[i] +=
        vWeights[j] * (phi[j] * values[i * nv + j] + phi[mirror] * values[i * nv + mirror]);
    }
  }
  return sums;
}

/** ρ = ∫ f dv at each node in x. */
export function density(values: Float64Array, { nv, vWeights }: Grid): Float64Array {
  const densities = new Float64Array(values.length / nv);
  for (let i = 0, k = 0; i < densities.length; i++) {
    let sum = 0;
    for (let j = 0; j < nv; j++) sum += vWeights[j] * values[k++];
    densities[i] = sum;
  }
  return densities;
}

/** ∫ φ χ dv for χ₁ and χ₂. */
export function profileMeans(run: Setting, phi: (v: number) => number): number[] {
  const grid = gridOf(run);
  return [run.chi1, run.chi2].map((chi) => moment(chi, grid.v.map(phi), grid)[0]);
}

/** The rate at which free flight turns the longest wave, at the mean speed of the faster species. */
export function flightRate(run: Setting): number {
  const speed = Math.max(...profileMeans(run, Math.abs));
  return (2 * Math.PI * speed) / (coefficientsOf(run.config).epsilon * run.config.grid.length);
}

export interface ProfileMoments {
  /** D_k = ∫ v² χ_k dv. */
  d1: number;
  d2: number;
  /** D₀ = (ρ∞² D₁ + D₂) / (ρ∞² + 1). */
  d0: number;
  /** Q_k = ∫ v⁴ χ_k dv. */
  q1: number;
  q2: number;
}

export function profileMoments(run: Setting): ProfileMoments {
  const [d1, d2] = profileMeans(run, (v) => v ** 2);
  const [q1, q2] = profileMeans(run, (v) => v ** 4);
  const [f, g] = normDensities(run);
  return { d1, d2, d0: (f * d1 + g * d2) / (f + g), q1, q2 };
}

/** Functions of x, with h = f − g. */
export interface Moments {
  /** u_h = ∫ h dv. */
  densityH: Float64Array;
  /** J_h = ∫ v h dv. */
  currentH: Float64Array;
  /** S_h = ∫ (v² − D₀) h dv. */
  stressH: Float64Array;
  /** J_f and J_g. */
  currentF: Float64Array;
  currentG: Float64Array;
}

/** ∫ φ (f − g) dv. */
export function differenceMoment(grid: Grid, pair: Pair, phi: (v: number) => number): Float64Array {
  const values = grid.v.map(phi);
  const ofG = moment(pair.g, values, grid);
  return moment(pair.f, values, grid).map((ofF, i) => ofF - ofG[i]);
}

export function moments(run: Setting, pair: Pair): Moments {
  const grid = gridOf(run, pair);
  const { d0 } = profileMoments(run);
  return {
    densityH: differenceMoment(grid, pair, () => 1),
    currentH: differenceMoment(grid, pair, (v) => v),
    stressH: differenceMoment(grid, pair, (v) => v * v - d0),
    currentF: moment(pair.f, grid.v, grid),
    currentG: moment(pair.g, grid.v, grid),
  };
}
