/** The balance of mass in the whole domain: what the reaction makes, what it takes, and what leaves. */
import { isOpen, mostLost, speciesNames } from "../../config/boundary.js";
import { coefficientsOf } from "../../config/coefficients.js";
import { density, profileMeans } from "../../diagnostics/moments.js";
import { findEquilibrium } from "../../model/equilibrium.js";
import { type Grid, meanDensity } from "../../model/grid.js";
import type { Currents } from "../../model/inflow.js";
import type { Problem } from "../../model/problem.js";
import { absorptionOf, meanRate, rateAt } from "../../model/rates.js";
import type { Pair } from "../../model/state.js";
import { escapeRate, supplyRate } from "../../model/throughput.js";

/** ρ_f and ρ_g at the nodes. */
export type Densities = Pair;

export function densitiesOf({ f, g }: Pair, grid: Grid): Densities {
  return { f: density(f, grid), g: density(g, grid) };
}

export function peakOf(values: Float64Array): number {
  return values.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
}

/** ∫ G dx and ∫ R ρ_f ρ_g dx. */
export function reactionTotals(
  { grid, rates }: Problem,
  densities: Densities,
): Record<"generated" | "recombined", number> {
  const recombining = densities.f.map((f, i) => rateAt(rates[1], i) * f * densities.g[i]);
  return {
    generated: grid.length * meanRate(rates[0], grid),
    recombined: grid.length * meanRate(recombining, grid),
  };
}

/** ∫ a ρ dx of a species. */
export function absorbedTotal(
  { grid, rates }: Problem,
  densities: Densities,
  species: keyof Pair,
): number {
  const absorption = absorptionOf(rates, species);
  const absorbed = densities[species].map((rho, i) => rateAt(absorption, i) * rho);
  return grid.length * meanRate(absorbed, grid);
}

/**
 * What the balance of a species leaves over, as a share of its terms; the worse of the two. Transport and
 * scattering cancel in it, so it shows a slow reaction that their rounding would hide.
 */
export function imbalance(problem: Problem, densities: Densities, currents: Currents): number {
  const { config } = problem;
  const { epsilon } = coefficientsOf(config);
  const { generated, recombined } = reactionTotals(problem, densities);
  const speeds = profileMeans(problem, Math.abs);
  const shares = (["f", "g"] as const).map((species, s) => {
    const leaving =
      epsilon * (currents.right[species] - currents.left[species]) +
      absorbedTotal(problem, densities, species);
    const flow = isOpen(config) ? epsilon * speeds[s] * peakOf(densities[species]) : 0;
    const terms = generated + Math.abs(recombined) + Math.abs(leaving) + flow;
    return terms > 0 ? Math.abs(generated - recombined - leaving) / terms : 0;
  });
  return Math.max(...shares);
}

/** The factors for f and g in a closed domain, with which they have the mass difference of the guess. */
function closedFactors(guess: Problem, state: Pair, recombined: number): number[] {
  const { grid, rates, rhoInf, rhoGInf } = guess;
  const generated = grid.length * (meanRate(rates[0], grid) + supplyRate(guess, "f"));
  const meanF = meanDensity(state.f, grid);
  const meanG = meanDensity(state.g, grid);
  const [f, g] = findEquilibrium(generated, recombined / meanF / meanG, [rhoInf, rhoGInf]);
  return [f / meanF, g / meanG];
}

/**
 * The same where a species can leave. With the gains S, the losses L and the recombination P, the factors α obey
 * S_f = α_f α_g P + α_f L_f, and likewise for g. The one for the species that gains less is the root of a quadratic.
 */
function openFactors(
  guess: Problem,
  densities: Densities,
  recombined: number,
  currents: Currents,
): number[] {
  const { config, grid, rates } = guess;
  const { epsilon } = coefficientsOf(config);
  const supplies = speciesNames.map((species) => grid.length * supplyRate(guess, species));
  const losses = speciesNames.map((species, s) => {
    const leaving = epsilon * (currents.right[species] - currents.left[species]) + supplies[s];
    return (mostLost(config, species) > 0 ? leaving : 0) + absorbedTotal(guess, densities, species);
  });
  const minor = supplies[0] < supplies[1] || (losses[1] > 0 && supplies[0] === supplies[1]) ? 0 : 1;
  const major = 1 - minor;
  const gain = grid.length * meanRate(rates[0], grid) + supplies[minor];
  const surplus = supplies[major] - supplies[minor];
  const slope = losses[minor] + (recombined * surplus) / losses[major];
  const curvature = (recombined * losses[minor]) / losses[major];
  // A species that loses nothing keeps its mass.
  const ofMinor =
    slope > 0 || curvature > 0
      ? (2 * gain) / (slope + Math.hypot(slope, 2 * Math.sqrt(curvature * gain)))
      : 1;
  const ofMajor = (surplus + ofMinor * losses[minor]) / losses[major];
  return minor === 0 ? [ofMinor, ofMajor] : [ofMajor, ofMinor];
}

/**
 * Scales f and g so that each gains as much as it loses in the whole domain. It is whole-system rebalance (Lewis and Miller, Computational Methods of Neutron
 * Transport, 1984), and leaves a steady state as it is.
 */
export function rebalance(guess: Problem, state: Pair, currents: Currents): Pair {
  const densities = densitiesOf(state, guess.grid);
  const { recombined } = reactionTotals(guess, densities);
  const isClosed = speciesNames.every((species) => escapeRate(guess, species) === 0);
  const [f, g] = isClosed
    ? closedFactors(guess, state, recombined)
    : openFactors(guess, densities, recombined, currents);
  const areFit =
    (recombined > 0 || !isClosed) && [f, g].every((factor) => factor >= 0 && factor < Infinity);
  if (!areFit) return state;
  return { f: state.f.map((value) => value * f), g: state.g.map((value) => value * g) };
}
