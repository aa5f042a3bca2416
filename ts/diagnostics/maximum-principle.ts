/**
 * The paper's section 5.1. With lower = ρ∞ − γ₁ and upper = ρ∞ + γ₂, a monotone scheme keeps
 *
 *     lower χ₁ ≤ f ≤ upper χ₁        χ₂/upper ≤ g ≤ χ₂/lower
 */
import { isOpen } from "../config/boundary.js";
import { coefficientsOf, requirePaperEquations, hasAbsorption } from "../config/coefficients.js";
import { brief, invalid, show } from "../config/errors.js";
import { requireFiniteVolumes, spaceOf } from "../config/space.js";
import { requireBackwardEuler } from "../config/time.js";
import { viscosity } from "../model/flux.js";
import { createInitialData } from "../model/initial-data.js";
import { createResampling } from "../model/resampling.js";
import type { Setting } from "../model/setting.js";
import type { Pair } from "../model/state.js";
import { collision } from "./collisions.js";
import { stepBetween, type TimedDistributions } from "./entropies.js";
import { gridOf, tabulate } from "./shapes.js";

/** The two ends. They are kept beside γ₁, which cannot tell a tiny `lower` from 0. */
export interface Bounds {
  lower: number;
  upper: number;
}

export type MaximumPrinciple =
  | (Bounds & {
      exists: true;
      gamma1: number;
      gamma2: number;
      /** γ, the most that either density can differ from its equilibrium. */
      gamma: number;
    })
  | { exists: false; reason: string };

/** The tightest bounds that a state obeys: by default the initial data. */
export function maximumPrinciple(run: Setting, state?: Pair): MaximumPrinciple {
  const grid = state ? gridOf(run, state) : gridOf(run);
  const { rhoInf, chi1, chi2, config } = run;
  const { generation, recombination } = coefficientsOf(config).reaction;
  if (generation !== recombination || generation === 0) {
    return {
      exists: false,
      reason: "the bounds need equal, positive generation and recombination",
    };
  }
  if (isOpen(config))
    return { exists: false, reason: "the bounds need a domain without open walls" };
  if (hasAbsorption(config)) return { exists: false, reason: "the bounds need an absorption of 0" };
  const data = state ?? createInitialData(config, grid, run);
  let lower = rhoInf;
  let upper = rhoInf;
  // Polynomials have their extremes between the nodes, from where transport brings them in.
  const resample = spaceOf(config).isHighOrder && createResampling(config).resample;
  const sets = resample ? [data, { f: resample(data.f), g: resample(data.g) }] : [data];
  for (const set of sets) {
    for (const species of ["f", "g"] as const) {
      for (let k = 0; k < set.f.length; k++) {
        const value = set[species][k];
        const j = k % grid.nv;
        const ratio = species === "f" ? value / chi1[j] : chi2[j] / value;
        if (!(ratio > 0 && ratio < Infinity)) {
          const place = set === data ? `in cell i = ${(k - j) / grid.nv},` : "between the nodes at";
          const need = "the bounds need it between two positive multiples of its profile";
          const reason = `${species} is ${brief(value)} ${place} j = ${j}, and ${need}`;
          return { exists: false, reason };
        }
        lower = Math.min(lower, ratio);
        upper = Math.max(upper, ratio);
      }
    }
  }
  const gamma1 = rhoInf - lower;
  const gamma2 = upper - rhoInf;
  const gamma = Math.max(gamma1, gamma2, gamma1 / rhoInf / lower, gamma2 / rhoInf / upper);
  return { exists: true, lower, upper, gamma1, gamma2, gamma };
}

/** For each species, the least and the largest multiple of its profile. */
function ranges({ lower, upper }: Bounds): Record<keyof Pair, [number, number]> {
  if (lower > 0 && upper >= lower) return { f: [lower, upper], g: [1 / upper, 1 / lower] };
  const got = `${show(lower)} and ${show(upper)}`;
  throw invalid("bounds", `need 0 < lower ≤ upper, got ${got}; take them from maximumPrinciple`);
}

/** The least gap between a state and its bounds, as a share of the bound. Negative outside them. */
export function maximumPrincipleMargin(run: Setting, state: Pair, bounds: Bounds): number {
  const { nv } = gridOf(run, state);
  let margin = Infinity;
  for (const species of ["f", "g"] as const) {
    const [least, most] = ranges(bounds)[species];
    const values = state[species];
    const chi = species === "f" ? run.chi1 : run.chi2;
    for (let k = 0; k < values.length; k++) {
      const ratio = values[k] / chi[k % nv];
      margin = Math.min(margin, ratio / least - 1, 1 - ratio / most);
    }
  }
  return margin;
}

/**
 * Left side less right side of the truncated scheme, whose reaction sees f and g clipped to the
 * bounds. It vanishes on a step of the nonlinear scheme that stays within them.
 *
 * @param previous The state one step earlier.
 */
export function truncatedResidual(
  run: Setting,
  state: TimedDistributions,
  previous: TimedDistributions,
  bounds: Bounds,
): Pair {
  requireFiniteVolumes("space.method", "truncatedResidual", run.config);
  requirePaperEquations("truncatedResidual", run.config);
  requireBackwardEuler("time.method", "truncatedResidual", run.config.time);
  const grid = gridOf(run, state, previous);
  const { nx, nv, xWeights, v } = grid;
  const dt = stepBetween(previous, state);
  const clip = (species: keyof Pair, chi: Float64Array): Float64Array => {
    const [least, most] = ranges(bounds)[species];
    const values = state[species];
    return tabulate(grid, (k, _, j) =>
      Math.min(Math.max(values[k], least * chi[j]), most * chi[j]),
    );
  };
  const reaction = collision(run, { f: clip("f", run.chi1), g: clip("g", run.chi2) });
  const viscosities = v.map((velocity) => viscosity(run.config, velocity));
  const [f, g] = (["f", "g"] as const).map((species) => {
    const now = state[species];
    const before = previous[species];
    const source = reaction[species];
    return tabulate(grid, (k, i, j) => {
      const ahead = now[((i + 1) % nx) * nv + j] - now[k];
      const behind = now[k] - now[((i + nx - 1) % nx) * nv + j];
      const outflow = (v[j] / 2) * (ahead + behind) - viscosities[j] * (ahead - behind);
      return (now[k] - before[k]) / dt + outflow / xWeights[i] - source[k];
    });
  });
  return { f, g };
}
