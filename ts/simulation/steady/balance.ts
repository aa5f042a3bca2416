/** The balance of mass in the whole domain: what the reaction makes, what it takes, and what leaves. */
import { isOpen } from "../../config/boundary.js";
import { coefficientsOf } from "../../config/coefficients.js";
import { density, profileMeans } from "../../diagnostics/moments.js";
import { findEquilibrium } from "../../model/equilibrium.js";
import { type Grid, meanDensity } from "../../model/grid.js";
import type { Currents } from "../../model/inflow.js";
import type { Problem } from "../../model/problem.js";
import { absorptionOf, meanRate, rateAt } from "../../model/rates.js";
import type { Pair } from "../../model/state.js";

export function peakDensity(values: Float64Array, grid: Grid): number {
  return density(values, grid).reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
}

/** ∫ G dx and ∫ R ρ_f ρ_g dx. */
export function reactionTotals(
  { grid, rates }: Problem,
  state: Pair,
): Record<"generated" | "recombined", number> {
  const rhoF = density(state.f, grid);
  const rhoG = density(state.g, grid);
  const recombining = rhoF.map((f, i) => rateAt(rates[1], i) * f * rhoG[i]);
  return {
    generated: grid.length * meanRate(rates[0], grid),
    recombined: grid.length * meanRate(recombining, grid),
  };
}

/** ∫ a ρ dx of a species. */
export function absorbedTotal({ grid, rates }: Problem, state: Pair, species: keyof Pair): number {
  const absorption = absorptionOf(rates, species);
  const absorbed = density(state[species], grid).map((rho, i) => rateAt(absorption, i) * rho);
  return grid.length * meanRate(absorbed, grid);
}

/**
 * What the balance of a species leaves over, as a share of its terms; the worse of the two. Transport and
 * scattering cancel in it, so it shows a slow reaction that their rounding would hide.
 */
export function imbalance(problem: Problem & { steady: Pair }, currents: Currents): number {
  const { config, grid, steady } = problem;
  const { epsilon } = coefficientsOf(config);
  const { generated, recombined } = reactionTotals(problem, steady);
  const speeds = profileMeans(problem, Math.abs);
  const shares = (["f", "g"] as const).map((species, s) => {
    const leaving =
      epsilon * (currents.right[species] - currents.left[species]) +
      absorbedTotal(problem, steady, species);
    const flow = isOpen(config) ? epsilon * speeds[s] * peakDensity(steady[species], grid) : 0;
    const terms = generated + Math.abs(recombined) + Math.abs(leaving) + flow;
    return terms > 0 ? Math.abs(generated - recombined - leaving) / terms : 0;
  });
  return Math.max(...shares);
}

/**
 * Scales f and g of a closed domain so that as much recombines as is generated, with the mass difference
 * of the guess. It is whole-system rebalance (Lewis and Miller, Computational Methods of Neutron
 * Transport, 1984), and leaves a steady state as it is.
 */
export function rebalance(guess: Problem, state: Pair): Pair {
  const { grid, rhoInf, rhoGInf } = guess;
  const { generated, recombined } = reactionTotals(guess, state);
  const meanF = meanDensity(state.f, grid);
  const meanG = meanDensity(state.g, grid);
  if (!(recombined > 0 && meanF > 0 && meanG > 0)) return state;
  const [f, g] = findEquilibrium(generated, recombined / meanF / meanG, [rhoInf, rhoGInf]);
  return {
    f: state.f.map((value) => value * (f / meanF)),
    g: state.g.map((value) => value * (g / meanG)),
  };
}
