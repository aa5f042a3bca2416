/** How long a problem takes to settle, roughly, from its mean coefficients and densities. */
import { sharesOf, speciesNames, wallsOf } from "../../config/boundary.js";
import { coefficientsOf } from "../../config/coefficients.js";
import { spaceOf } from "../../config/space.js";
import { profileMeans } from "../../diagnostics/moments.js";
import type { Problem } from "../../model/problem.js";
import { meanRate } from "../../model/rates.js";
import { escapeRate } from "../../model/throughput.js";

/** Diffusion across n free paths takes about n/π² times as long as free flight. */
const PATHS_PER_FLIGHT = 10;

export interface TimeScales {
  /** For the faster species to cross the domain, in free flight or by diffusion. */
  crossing: number;
  /** For the slower species to cross it, and for the last particles to forget their velocity. */
  slowestTransport: number;
  /** For the reaction to restore the sum of the masses. */
  reaction: number;
  /** For the mass difference to settle where some can leave; 0 where none can. */
  escape: number;
  /** Between two collisions, of the species that has more. */
  collision: number;
  /** For the fastest velocity to pass a node of the mean weight. */
  passage: number;
}

export function timeScales(problem: Problem): TimeScales {
  const { config, grid, rates, rhoInf, rhoGInf } = problem;
  const { epsilon } = coefficientsOf(config);
  const [, recombination, ...others] = rates.map((values) => meanRate(values, grid) / epsilon ** 2);
  const collisions = [rhoGInf, rhoInf].map(
    (partner, s) => recombination * partner + others[s] + others[2 + s],
  );
  // Finite volumes diffuse as if no free path were shorter than a cell.
  const mostPaths = spaceOf(config).isHighOrder ? Infinity : grid.nx;
  const crossings = profileMeans(problem, Math.abs).map((speed, s) => {
    const flight = (epsilon * grid.length) / speed;
    return flight * (1 + Math.min(collisions[s] * flight, mostPaths) / PATHS_PER_FLIGHT);
  });
  const forgetting = speciesNames.map((species, s) => {
    const mixed = Math.max(
      0,
      ...wallsOf(config).map((wall) => 1 - sharesOf(wall, species).specular),
    );
    return collisions[s] + (mixed * grid.v[grid.nv / 2]) / (epsilon * grid.length);
  });
  // The slower rate of the two mean densities is about the determinant of their matrix over its trace.
  const [ofF, ofG] = speciesNames.map((species) => escapeRate(problem, species) / epsilon ** 2);
  const determinant = ofF * ofG + recombination * (ofF * rhoInf + ofG * rhoGInf);
  const trace = ofF + ofG + recombination * (rhoInf + rhoGInf);
  return {
    crossing: Math.min(...crossings),
    slowestTransport: Math.max(...crossings, 1 / Math.min(...forgetting)),
    escape: determinant > 0 ? trace / determinant : ofF + ofG > 0 ? 1 / (ofF + ofG) : 0,
    reaction: 1 / (recombination * (rhoInf + rhoGInf)),
    passage: (epsilon * grid.length) / grid.nx / grid.v[grid.nv - 1],
    collision: 1 / Math.max(...collisions),
  };
}
