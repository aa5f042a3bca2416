/** The equations of a uniform ring, linearized about their equilibrium, with no grid in x or in v. */
import {
  coefficientsOf,
  hasAbsorption,
  listRates,
  requireHomogeneous,
} from "../config/coefficients.js";
import { invalid, show, type Warning } from "../config/errors.js";
import { resolveReal } from "../config/numbers.js";
import { findParameterWarnings } from "../config/parameters.js";
import { completeForSpectrum, resolve, type ResolvedConfig } from "../config/resolve.js";
import type { Config } from "../config/schema.js";
import { definitionsOf } from "../config/tables.js";
import { exactProfile } from "../diagnostics/dispersion/profile.js";
import { Dispersion, type Species } from "../diagnostics/dispersion/relation.js";
import { type Densities, equilibriumDensities, findEquilibrium } from "../model/equilibrium.js";
import { dataFormulas } from "../model/initial-data.js";
import { cellAverages } from "../model/inputs/averages.js";
import { type Formula, profileKeys, widthOf } from "../model/inputs/formula.js";
import { traceOf } from "../model/inputs/traces.js";
import { discretize } from "../model/problem.js";
import { balanceWithEscape, requireSteadyState } from "../model/steady-guess.js";
import { compensatedSum } from "../model/summation.js";
import { algebraicDecay, isBimolecular } from "./rate-warnings.js";
import { requireNoChoice } from "./spectrum.js";

/** Its rates are in units of 1/ε². */
export interface Ring {
  dispersion: Dispersion;
  /** The rate at the edge of the continuous spectrum. */
  edge: number;
  /** The rate of the mean densities, or the edge if that is slower or they are conserved. */
  uniformRate: number;
  /** The q of the dispersion relation for Fourier mode 1. */
  firstWave: number;
  epsilon: number;
  rhoInf: number;
  warnings: Warning[];
}

/** The error of a mass that is worth a warning, as a share of it. */
const ROUGH = 1e-8;

/** The mean over x of a formula's integral over v, from its averages between the first edges of its survey. */
function meanDensityOf(formula: Formula): { mean: number; isRough: boolean } {
  const speeds = traceOf(formula, "v").edges;
  const [alongX, alongV] = [
    traceOf(formula, "x").edges,
    [
      ...speeds
        .slice(1)
        .reverse()
        .map((speed) => -speed),
      ...speeds,
    ],
  ].map((edges) => ({
    centres: Float64Array.from(edges.slice(1), (edge, k) => (edges[k] + edge) / 2),
    widths: Float64Array.from(edges.slice(1), (edge, k) => edge - edges[k]),
  }));
  const widths = { x: alongX.widths, v: alongV.widths };
  const { values, error } = cellAverages(formula, { x: alongX.centres, v: alongV.centres, widths });
  const densities = widths.x.map((_, i) => compensatedSum(values, widths.v, i * widths.v.length));
  const mean = compensatedSum(densities, widths.x) / widthOf(formula.domain.x);
  return { mean, isRough: error > ROUGH };
}

/** The equilibrium of the data as they were written. Values on a grid have only that of the grid. */
function equilibriumOf(config: ResolvedConfig): { densities: Densities; warnings: Warning[] } {
  const [generation, recombination, , , ...absorption] = listRates(config).map(Number);
  if (absorption.every((rate) => rate > 0))
    return { densities: balanceWithEscape(generation, recombination, absorption), warnings: [] };
  const data = dataFormulas(config);
  if (!data || hasAbsorption(config)) {
    const { problem } = discretize(config);
    if (problem.obstacle) throw problem.obstacle;
    return { densities: equilibriumDensities(problem), warnings: [] };
  }
  const found = data.map((formula, s) => ({
    path: `initial.${"fg"[s]}`,
    ...meanDensityOf(formula),
  }));
  for (const { path, mean } of found) {
    if (Number.isFinite(mean) && (mean >= 0 || config.model === "linearized")) continue;
    throw invalid(path, `has the mean density ${show(mean)}; make it finite, and not negative`);
  }
  const warnings = found.flatMap(({ path, isRough }) => {
    const message = `${path} jumps along a curve, so its mass and the equilibrium have only a few digits; give rhoInf`;
    return isRough ? { code: "unconverged-averages", message } : [];
  });
  // Without generation the least difference would be all that is left, and set the rate.
  const [f, g] = found.map(({ mean }) => mean);
  const areEqual = generation === 0 && Math.abs(f - g) <= ROUGH * Math.abs(f);
  return { densities: findEquilibrium(generation, recombination, [f, areEqual ? f : g]), warnings };
}

/** The slower rate of the two densities in mode 0 that is not the 0 of a conserved mass. */
function reactionRate([f, g]: Species[]): number {
  const ofF = f.recombination + f.absorption;
  const ofG = g.recombination + g.absorption;
  const determinant = f.absorption * ofG + g.absorption * f.recombination;
  if (determinant === 0) return ofF + ofG;
  const gap = Math.hypot(ofF - ofG, 2 * Math.sqrt(f.recombination) * Math.sqrt(g.recombination));
  return (2 * determinant) / (ofF + ofG + gap);
}

/** @param rhoInf The option of that name, or null. */
export function ringOf(given: Config, rhoInf: unknown): Ring {
  const config = resolve(given, (whole) => completeForSpectrum(whole, rhoInf === null));
  requireHomogeneous("the equation's rate", config);
  const [generation, recombination, ...others] = listRates(config).map(Number);
  requireNoChoice(config, rhoInf);
  if (!hasAbsorption(config)) requireSteadyState(config, generation > 0, recombination > 0);
  const profiles = profileKeys.map((key) => exactProfile(key, config));
  const { densities, warnings } =
    rhoInf === null
      ? equilibriumOf(config)
      : {
          densities: equilibriumDensities({
            config,
            rhoInf: resolveReal("rhoInf", rhoInf, definitionsOf(config), "positive"),
          }),
          warnings: [],
        };
  const species = profiles.map((panels, s) => ({
    panels,
    scattering: others[s],
    absorption: others[2 + s],
    recombination: recombination * densities[1 - s],
  }));

  const edge = Math.min(
    ...species.map((each) => each.absorption + each.recombination + each.scattering),
  );
  const reaction = reactionRate(species);
  const isAlgebraic = isBimolecular(config, densities, hasAbsorption(config));
  const { epsilon } = coefficientsOf(config);
  return {
    dispersion: new Dispersion(species),
    edge,
    uniformRate: reaction > 0 || isAlgebraic ? Math.min(reaction, edge) : edge,
    firstWave: (epsilon * 2 * Math.PI) / config.grid.length,
    epsilon,
    rhoInf: densities[0],
    warnings: [
      ...(isAlgebraic ? [algebraicDecay] : []),
      ...findParameterWarnings(given, rhoInf),
      ...warnings,
    ],
  };
}
