/** How fast a species enters and leaves the domain as a whole, in the units of the coefficients. */
import { mostLost, sides, type Species, speciesNames } from "../config/boundary.js";
import { coefficientsOf } from "../config/coefficients.js";
import { absorptionOf, meanRate } from "./rates.js";
import type { Equations } from "./setting.js";

/** ε Σ w |v| times some values, over the length. */
function flowOf({ config, grid }: Equations, values: Float64Array): number {
  const flow = values.reduce(
    (sum, value, j) => sum + grid.vWeights[j] * (Math.abs(grid.v[j]) * value),
    0,
  );
  return (coefficientsOf(config).epsilon * flow) / grid.length;
}

/** The generation that would bring in as much as its inflows do. */
export function supplyRate(equations: Equations, species: Species): number {
  const inflows = sides.flatMap((side) => equations.inflows[side] ?? []);
  return inflows.reduce((sum, inflow) => sum + flowOf(equations, inflow[species]), 0);
}

/** Roughly the absorption that would take as much as its walls do. */
export function leakRate(equations: Equations, species: Species): number {
  const { config, chi1, chi2 } = equations;
  return mostLost(config, species) * (flowOf(equations, chi1) + flowOf(equations, chi2));
}

/** That and its mean absorption. It is 0 for a species that only recombination can remove. */
export function escapeRate(equations: Equations, species: Species): number {
  return (
    leakRate(equations, species) + meanRate(absorptionOf(equations.rates, species), equations.grid)
  );
}

export function bothEscape(equations: Equations): boolean {
  return speciesNames.every((species) => escapeRate(equations, species) > 0);
}
