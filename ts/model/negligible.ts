/**
 * The distance divides by the densities of F∞. One that is next to nothing beside the run's own, as in the
 * tail of a flash, would blow it up. Such a species is measured as one that dies out.
 */
import { speciesNames, wallsOf } from "../config/boundary.js";
import { departures } from "../config/coefficients.js";
import { hasVaryingSources } from "../config/sources.js";
import { meanDensity } from "./grid.js";
import type { Problem } from "./problem.js";
import { suppliedDensity } from "./sources/supply.js";
import type { Pair } from "./state.js";

/**
 * F∞ is negligible below this share of what the data or the sources give. The distance is then too large by
 * the root of that at most. Constant sources have a theory in the weighted norm, and keep it further down.
 */
const LEAST_SHARE = { varying: 1e-3, constant: 1e-8 };

export function withNegligibleSpecies(problem: Problem, data: Pair): Problem {
  const { config, grid, rhoInf, rhoGInf } = problem;
  // The paper's theorems and the linearized model hold in the weighted norm alone.
  const isPapers = wallsOf(config).length === 0 && departures(config).length === 0;
  if (isPapers || config.model === "linearized") return problem;
  const share = LEAST_SHARE[hasVaryingSources(config) ? "varying" : "constant"];
  const supplied = suppliedDensity(problem);
  const negligible = speciesNames.filter((species, s) => {
    const density = [rhoInf, rhoGInf][s];
    return density > 0 && density < share * Math.max(meanDensity(data[species], grid), supplied);
  });
  return negligible.length > 0 ? { ...problem, negligible } : problem;
}
