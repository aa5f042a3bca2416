/** Moments in velocity, of a state and of the profiles. */
import type { Grid } from "../model/grid.js";
import type { Setting } from "../model/problem.js";
import type { Pair } from "../model/state.js";
import { gridOf } from "./shapes.js";

/** Σ Δv w f in each cell of x. Opposite velocities are added first, so odd moments keep digits. */
function moment(values: Float64Array, weights: Float64Array, { nv, dv }: Grid): Float64Array {
  const sums = new Float64Array(values.length / nv);
  for (let i = 0; i < sums.length; i++) {
    let sum = 0;
    for (let j = 0, mirror = nv - 1; j < mirror; j++, mirror--) {
      sum += weights[j] * values[i * nv + j] + weights[mirror] * values[i * nv + mirror];
    }
    sums[i] = dv * sum;
  }
  return sums;
}

/** ρ = Σ Δv f in each cell of x. */
export function density(values: Float64Array, grid: Grid): Float64Array {
  const { nx, nv, dv } = grid;
  const densities = new Float64Array(nx);
  for (let i = 0, k = 0; i < nx; i++) {
    let sum = 0;
    for (let j = 0; j < nv; j++) sum += values[k++];
    densities[i] = dv * sum;
  }
  return densities;
}

/** Σ Δv w(v) χ for χ₁ and χ₂. */
export function profileMeans(run: Setting, weight: (v: number) => number): number[] {
  const grid = gridOf(run);
  return [run.chi1, run.chi2].map((chi) => moment(chi, grid.v.map(weight), grid)[0]);
}

export interface ProfileMoments {
  /** D_k = Σ Δv v² χ_k. */
  d1: number;
  d2: number;
  /** D₀ = (ρ∞² D₁ + D₂) / (ρ∞² + 1). */
  d0: number;
  /** Q_k = Σ Δv v⁴ χ_k. */
  q1: number;
  q2: number;
}

export function profileMoments(run: Setting): ProfileMoments {
  const [d1, d2] = profileMeans(run, (v) => v ** 2);
  const [q1, q2] = profileMeans(run, (v) => v ** 4);
  const rho = run.rhoInf;
  return { d1, d2, d0: (rho * d1 + d2 / rho) / (rho + 1 / rho), q1, q2 };
}

/** Functions of x, with h = f − g. */
export interface Moments {
  /** u_h = Σ Δv h. */
  densityH: Float64Array;
  /** J_h = Σ Δv v h. */
  currentH: Float64Array;
  /** S_h = Σ Δv (v² − D₀) h. */
  stressH: Float64Array;
  /** J_f and J_g. */
  currentF: Float64Array;
  currentG: Float64Array;
}

/** Σ Δv w(v) (f − g). */
export function differenceMoment(
  grid: Grid,
  pair: Pair,
  weight: (v: number) => number,
): Float64Array {
  const weights = grid.v.map(weight);
  const ofG = moment(pair.g, weights, grid);
  return moment(pair.f, weights, grid).map((ofF, i) => ofF - ofG[i]);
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
