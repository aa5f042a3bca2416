/** The collision operators, and the projection on the null space of the linear one. */
import { coefficientsOf } from "../config/coefficients.js";
import { equilibriumDensities, equilibriumRows } from "../model/equilibrium.js";
import type { Setting } from "../model/problem.js";
import type { Pair } from "../model/state.js";
import { density } from "./moments.js";
import { norm } from "./norms.js";
import { gridOf, tabulate } from "./shapes.js";

/** A right side: for each species, a term in its own and its partner's density, and the scattering. */
function rightSide(
  run: Setting,
  pair: Pair,
  reaction: (s: number, chi: number, value: number, partner: number) => number,
): Pair {
  const [grid, { scattering }] = [gridOf(run, pair), coefficientsOf(run.config)];
  const densities = [density(pair.f, grid), density(pair.g, grid)];
  const [f, g] = (["f", "g"] as const).map((species, s) => {
    const [chi, values] = [s === 0 ? run.chi1 : run.chi2, pair[species]];
    return tabulate(
      grid,
      (k, i, j) =>
        reaction(s, chi[j], values[k], densities[1 - s][i]) +
        scattering[species] * (densities[s][i] * chi[j] - values[k]),
    );
  });
  return { f, g };
}

/** Q(f, g) = (G χ₁ − R ρ_g f + σ_f (ρ_f χ₁ − f), likewise for g), of full distributions. */
export function collision(run: Setting, state: Pair): Pair {
  gridOf(run);
  const { generation, recombination } = coefficientsOf(run.config).reaction;
  return rightSide(
    run,
    state,
    (_, chi, value, partner) => generation * chi - recombination * partner * value,
  );
}

/** The linearization L of Q about F∞, of a perturbation. In the paper, LF = (−f∞ ρ_g − f/ρ∞, −g∞ ρ_f − ρ∞ g). */
export function linearCollision(run: Setting, pair: Pair): Pair {
  gridOf(run);
  const [{ reaction }, levels] = [coefficientsOf(run.config), equilibriumDensities(run)];
  return rightSide(
    run,
    pair,
    (s, chi, value, partner) =>
      -reaction.recombination * (chi * levels[s] * partner + levels[1 - s] * value),
  );
}

/**
 * ΠF = (ρ_f − ρ_g) (f∞, −g∞) / (the sum of their densities), the projection on the null space of L.
 * Where L has no recombination it is (ρ_f χ₁, ρ_g χ₂).
 */
export function projection(run: Setting, pair: Pair): Pair {
  const grid = gridOf(run, pair);
  const [rhoF, rhoG] = [density(pair.f, grid), density(pair.g, grid)];
  const mass = equilibriumDensities(run).reduce((a, b) => a + b);
  if (mass * coefficientsOf(run.config).reaction.recombination === 0) {
    return {
      f: tabulate(grid, (_, i, j) => rhoF[i] * run.chi1[j]),
      g: tabulate(grid, (_, i, j) => rhoG[i] * run.chi2[j]),
    };
  }
  const { f, g } = equilibriumRows(run);
  const amounts = rhoF.map((rho, i) => (rho - rhoG[i]) / mass);
  return {
    f: tabulate(grid, (_, i, j) => amounts[i] * f[j]),
    g: tabulate(grid, (_, i, j) => -amounts[i] * g[j]),
  };
}

/** ‖ΠF‖. */
export function macroNorm(run: Setting, pair: Pair): number {
  return norm(run, projection(run, pair));
}

/** ‖(I − Π)F‖, from the remainder itself: Pythagoras would lose it beside a large ΠF. */
export function microNorm(run: Setting, pair: Pair): number {
  const rest = projection(run, pair);
  for (let k = 0; k < rest.f.length; k++) {
    rest.f[k] = pair.f[k] - rest.f[k];
    rest.g[k] = pair.g[k] - rest.g[k];
  }
  return norm(run, rest);
}
