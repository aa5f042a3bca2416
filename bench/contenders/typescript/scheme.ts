/**
 * The coefficients of the scheme and the layout of the state, for the TypeScript contenders.
 *
 * A distribution is stored `[speed][i][direction]`: one run along x for each pair ±v, which share
 * their pivots.
 */
import { viscosity } from "../../../ts/model/flux.js";
import type { Problem } from "../../../ts/model/problem.js";
import { requirePaperSetting } from "../../../ts/model/uniformity.js";

export interface Species {
  /** χ at each speed. */
  chi: Float64Array;
  equilibrium: number;
}

export interface Scheme {
  isLinear: boolean;
  nx: number;
  speeds: number;
  dx: number;
  dv: number;
  species: Species[];
  /** The rates l and u in the flux difference l (f − f_upstream) + u (f − f_downstream). */
  upstream: Float64Array;
  downstream: Float64Array;
  /** All that a solve touches. V8 runs a loop over one array faster than one over five. */
  heap: Float64Array;
  /** A view of the next unused part of the heap. */
  take: (length: number) => Float64Array;
}

export function createScheme({ config, grid, chi1, chi2, rhoInf }: Problem): Scheme {
  requirePaperSetting(config, grid, "the TypeScript contender");
  const {
    nx,
    nv,
    xWeights: [dx],
    vWeights: [dv],
  } = grid;
  const speeds = nv / 2;
  const rates = (sign: number): Float64Array =>
    grid.v.slice(speeds).map((v) => (viscosity(config, v) + (sign * v) / 2) / dx);
  const species = [
    { chi: chi1.slice(speeds), equilibrium: rhoInf },
    { chi: chi2.slice(speeds), equilibrium: 1 / rhoInf },
  ];
  const isLinear = config.model === "linearized";
  const heap = new Float64Array(7 * nx * nv + 20 * nx);
  let used = 0;
  const take = (length: number): Float64Array => heap.subarray(used, (used += length));
  const upstream = rates(1);
  const downstream = rates(-1);
  return { isLinear, nx, speeds, dx, dv, species, upstream, downstream, heap, take };
}

/** Copies from rows indexed `i * nv + j` to the contenders' layout, or back. */
export function rearrange(scheme: Scheme, values: Float64Array, toRows: boolean): Float64Array {
  const { nx, speeds } = scheme;
  const copy = toRows ? new Float64Array(values.length) : scheme.take(values.length);
  for (let speed = 0, k = 0; speed < speeds; speed++) {
    for (let i = 0; i < nx; i++, k += 2) {
      const right = (2 * i + 1) * speeds + speed;
      const left = right - 2 * speed - 1;
      if (toRows) {
        copy[right] = values[k];
        copy[left] = values[k + 1];
      } else {
        copy[k] = values[right];
        copy[k + 1] = values[left];
      }
    }
  }
  return copy;
}

/** Fills in the deviations of the densities from equilibrium, and returns the distance. */
export function measure(scheme: Scheme, state: Float64Array[], deviations: Float64Array[]): number {
  const { nx, speeds, dx, dv } = scheme;
  let squares = 0;
  for (let s = 0; s < 2; s++) {
    const { chi, equilibrium } = scheme.species[s];
    const field = state[s];
    const sums = deviations[s].fill(0);
    for (let speed = 0, k = 0; speed < speeds; speed++) {
      const origin = scheme.isLinear ? 0 : chi[speed] * equilibrium;
      const weight = 1 / chi[speed];
      let right = 0;
      let left = 0;
      for (let i = 0; i < nx; i++, k += 2) {
        const a = field[k] - origin;
        const b = field[k + 1] - origin;
        right += a * weight * a;
        left += b * weight * b;
        sums[i] += a + b;
      }
      squares += (right + left) / equilibrium;
    }
    for (let i = 0; i < nx; i++) sums[i] *= dv;
  }
  return Math.sqrt(dx * dv * squares);
}
