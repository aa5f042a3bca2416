/** The decay rate of the linearized equations themselves, with no grid in x or in v. */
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
import { Dispersion, PRECISION, type Species } from "../diagnostics/dispersion/relation.js";
import { type Densities, equilibriumDensities, findEquilibrium } from "../model/equilibrium.js";
import { dataFormulas } from "../model/initial-data.js";
import { cellAverages } from "../model/inputs/averages.js";
import { type Formula, profileKeys, widthOf } from "../model/inputs/formula.js";
import { traceOf } from "../model/inputs/traces.js";
import { discretize } from "../model/problem.js";
import { balanceWithEscape, requireSteadyState } from "../model/steady-guess.js";
import { compensatedSum } from "../model/summation.js";
import { AbortError } from "./errors.js";
import { checkOptions } from "./options.js";
import type { EquationRate } from "./result.js";
import { requireNoChoice, type SpectrumOptions } from "./spectrum.js";
import { TimeSlice } from "./time-slice.js";

export type EquationRateOptions = Pick<SpectrumOptions, "rhoInf" | "signal">;

/** Past so many modes, neighbours differ so little that the search may take longer strides. */
const CLOSE_MODES = 64;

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
  return {
    densities: findEquilibrium(generation, recombination, [found[0].mean, found[1].mean]),
    warnings,
  };
}

/** The slower rate of the two densities in mode 0 that is not the 0 of a conserved mass. */
function uniformRate([f, g]: Species[]): number {
  const ofF = f.recombination + f.absorption;
  const ofG = g.recombination + g.absorption;
  const determinant = f.absorption * ofG + g.absorption * f.recombination;
  if (determinant === 0) return ofF + ofG;
  const gap = Math.hypot(ofF - ofG, 2 * Math.sqrt(f.recombination) * Math.sqrt(g.recombination));
  return (2 * determinant) / (ofF + ofG + gap);
}

/**
 * The rate at which the equations near their equilibrium: that of the slowest Fourier mode, or of the edge of
 * the continuous spectrum. `time` may be left out, and with `rhoInf` the initial data too.
 *
 * @example
 * const { rate, mode } = await equationRate({ preset: "test3" }); // 0.3412, and null for the edge
 *
 * @throws {ConfigError} If the configuration is not valid, or has walls or coefficients that depend on x.
 * @throws {AbortError} If the signal is aborted. `partial` is then an upper bound on the rate.
 */
export async function equationRate(
  given: Config,
  options: EquationRateOptions = {},
): Promise<EquationRate> {
  checkOptions(options, ["rhoInf", "signal"]);
  const { rhoInf = null, signal } = options;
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

  // Rates are in units of 1/ε² from here on.
  const edge = Math.min(
    ...species.map((each) => each.absorption + each.recombination + each.scattering),
  );
  const reaction = uniformRate(species);
  let [rate, mode] =
    reaction > 0 && reaction < edge ? [reaction, 0] : [edge, null as number | null];
  const { epsilon } = coefficientsOf(config);
  const soFar = (): EquationRate => ({
    rate: rate / epsilon ** 2,
    mode,
    edge: edge / epsilon ** 2,
    rhoInf: densities[0],
    warnings: [...findParameterWarnings(given, rhoInf), ...warnings],
  });

  const dispersion = new Dispersion(species);
  const slice = new TimeSlice();
  for (let k = 1; rate > 0; k += Math.ceil(k / CLOSE_MODES)) {
    if (slice.isOver) await slice.next();
    if (signal?.aborted)
      throw new AbortError("the equation's rate was cancelled", signal.reason, soFar());
    const q = (epsilon * 2 * Math.PI * k) / config.grid.length;
    const limit = rate * (1 - 10 * PRECISION);
    const { hasRoot, isLast } = dispersion.examine(q, limit);
    if (isLast) break;
    if (hasRoot) {
      rate = dispersion.slowestRoot(q, limit);
      mode = k;
    }
  }
  return soFar();
}
