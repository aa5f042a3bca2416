/** The collision operators, and the projection on the null space of the linear one. */
import { speciesNames } from "../config/boundary.js";
import { invalid } from "../config/errors.js";
import { equilibriumDensities, equilibriumRows, steadyRows } from "../model/equilibrium.js";
import { absorptionOf, createRates, rateAt } from "../model/rates.js";
import type { Setting } from "../model/setting.js";
import type { Pair } from "../model/state.js";
import { density } from "./moments.js";
import { norm } from "./norms.js";
import { gridOf, tabulate } from "./shapes.js";

/**
 * A right side: for each species, `source` G χ − R · a product, the scattering and the absorption. G is that at the
 * time of a state, and else that at the end.
 *
 * @param product Of the species `s` at index `k` and node `i`, given its value and its partner's density.
 */
function rightSide(
  run: Setting,
  pair: Pair,
  source: number,
  product: (value: number, partner: number, s: number, k: number, i: number) => number,
): Pair {
  const grid = gridOf(run, pair);
  const rates = createRates(
    run.config,
    grid,
    "t" in pair && Number.isFinite(pair.t) ? Number(pair.t) : undefined,
  );
  const [generation, recombination, ...scattering] = rates;
  const densities = [density(pair.f, grid), density(pair.g, grid)];
  const [f, g] = [pair.f, pair.g].map((values, s) => {
    const chi = s === 0 ? run.chi1 : run.chi2;
    return tabulate(
      grid,
      (k, i, j) =>
        source * rateAt(generation, i) * chi[j] -
        rateAt(recombination, i) * product(values[k], densities[1 - s][i], s, k, i) +
        rateAt(scattering[s], i) * (densities[s][i] * chi[j] - values[k]) -
        rateAt(absorptionOf(rates, speciesNames[s]), i) * values[k],
    );
  });
  return { f, g };
}

/** Q(f, g) = (G χ₁ − R ρ_g f + σ_f (ρ_f χ₁ − f) − a_f f, likewise for g), of full distributions. */
export function collision(run: Setting, state: Pair): Pair {
  return rightSide(run, state, 1, (value, partner) => partner * value);
}

/** The linearization L of Q about F∞, of a perturbation. In the paper, LF = (−f∞ ρ_g − f/ρ∞, −g∞ ρ_f − ρ∞ g). */
export function linearCollision(run: Setting, pair: Pair): Pair {
  const grid = gridOf(run);
  const { f, g } = steadyRows(run);
  const rows = [f, g];
  const levels = equilibriumDensities(run).map((mean, s) =>
    run.steady ? density(rows[s], grid) : Float64Array.of(mean),
  );
  return rightSide(
    run,
    pair,
    0,
    (value, partner, s, k, i) => rows[s][k % f.length] * partner + rateAt(levels[1 - s], i) * value,
  );
}

/**
 * ΠF = (ρ_f − ρ_g) (f∞, −g∞) / (the sum of their densities), the projection on the null space of L.
 * Where L has no recombination it is (ρ_f χ₁, ρ_g χ₂).
 */
export function projection(run: Setting, pair: Pair): Pair {
  const grid = gridOf(run, pair);
  if (run.steady) {
    const cure = "leave it out, and use the distance or relativeEntropy";
    throw invalid(
      "diagnostics",
      `asks for the projection Π, as macroNorm and microNorm do, but that needs a uniform steady state; ${cure}`,
    );
  }
  const rhoF = density(pair.f, grid);
  const rhoG = density(pair.g, grid);
  const mass = equilibriumDensities(run).reduce((a, b) => a + b);
  if (mass === 0 || !createRates(run.config, grid)[1].some(Boolean)) {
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
