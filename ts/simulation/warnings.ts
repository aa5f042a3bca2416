/** Configurations that run, but whose results need care. */
import { wallsOf } from "../config/boundary.js";
import { coefficientsOf, inhomogeneity, keepsMassDifference } from "../config/coefficients.js";
import { brief } from "../config/errors.js";
import { limits } from "../config/limits.js";
import { asksForAccuracy } from "../config/method.js";
import { completeForSpectrum, resolve, type ResolvedConfig } from "../config/resolve.js";
import type { Config } from "../config/schema.js";
import { isSpectral, spaceOf } from "../config/space.js";
import { constants } from "../diagnostics/constants.js";
import { CLEARLY_NEGATIVE } from "../diagnostics/inputs/check.js";
import { density, profileMeans } from "../diagnostics/moments.js";
import { equilibriumDensities } from "../model/equilibrium.js";
import { isMonotone, viscosity } from "../model/flux.js";
import { gridFor } from "../model/grid.js";
import type { Problem } from "../model/problem.js";
import { rateAt } from "../model/rates.js";
import { isPaperSetting } from "../model/uniformity.js";
import type { Warning } from "./result.js";

/** The relative error in ρ∞* that is worth a warning. */
const MOST_UNCERTAINTY = 1e-4;
/** On cells of this many mean free paths, the viscosity of the upwind flux outweighs true diffusion. */
const THICK = 5;

export function findWarnings(problem: Problem): Warning[] {
  const { config, grid } = problem;
  const warnings = [...problem.warnings];
  // ρ∞ moves by this share of itself for one rounding of the masses.
  const [f, g] = equilibriumDensities(problem);
  const uncertainty = (Number.EPSILON * problem.totalMass) / grid.length / (f + g);
  if (uncertainty > MOST_UNCERTAINTY && f + g > 0 && keepsMassDifference(config)) {
    warnings.push({
      code: "rounded-mass-difference",
      message:
        `f and g have a mean density of ${brief(problem.totalMass / grid.length, 2)} together, so rounding in ` +
        `f − g moves the equilibrium ρ∞* = ${brief(problem.rhoInf)} by ${brief(uncertainty, 1)} times its size; ` +
        `scale initial.f and initial.g down, or take what they have in common off both`,
    });
  }
  if (!spaceOf(config).isPaperScheme) return warnings;
  return [...warnings, ...findFiniteVolumeWarnings(problem), ...findThickCells(problem)];
}

/** The species with the longer mean free path ε ⟨|v|⟩ / (R ρ + σ + a) does most of the diffusing. */
function findThickCells(problem: Problem): Warning[] {
  const { config, grid, rates, steady } = problem;
  const { epsilon } = coefficientsOf(config);
  const means = equilibriumDensities(problem);
  const speeds = profileMeans(problem, Math.abs);
  const densities = steady
    ? [density(steady.f, grid), density(steady.g, grid)]
    : means.map((mean) => Float64Array.of(mean));
  const pathAt = (i: number, s: number): number =>
    means[s] > 0 || means[1 - s] === 0
      ? (epsilon * speeds[s]) /
        (rateAt(rates[1], i) * rateAt(densities[1 - s], i) +
          rateAt(rates[2 + s], i) +
          rateAt(rates[4 + s], i))
      : 0;
  let width = 0;
  let path = 1;
  grid.xWeights.forEach((weight, i) => {
    const longer = Math.max(pathAt(i, 0), pathAt(i, 1));
    if (weight / longer > width / path) {
      width = weight;
      path = longer;
    }
  });
  if (!(width > THICK * path)) return [];
  const message =
    `cells of width ${brief(width, 3)} hold ${brief(width / path, 2)} mean free paths, and finite ` +
    `volumes then miss the true rate of diffusion; set space.method to "dg", which does not`;
  return [{ code: "thick-cells", message }];
}

function findFiniteVolumeWarnings(problem: Problem): Warning[] {
  const { config, grid } = problem;
  const { flux, lambda, model } = config;
  const warnings: Warning[] = [];
  if (model === "nonlinear" && !isMonotone(config, grid)) {
    const [subject, cure] =
      flux === "centered"
        ? ['flux "centered"', 'use "lax-friedrichs" or "upwind"']
        : [`the flux with lambda = ${brief(lambda)}`, `raise lambda to ${brief(grid.vMax / 2)}`];
    warnings.push({
      code: "non-monotone-flux",
      message: `${subject} is not monotone, so f and g may turn negative; ${cure}`,
    });
  }
  if (viscosity(config, grid.vMax) === 0 && grid.nx % 2 === 0 && wallsOf(config).length === 0) {
    warnings.push({
      code: "checkerboard-mode",
      message:
        `the centered flux does not damp the checkerboard mode of an even grid.nx = ${grid.nx}, ` +
        `so the run may never reach equilibrium; use an odd nx such as ${grid.nx + 1}`,
    });
  }
  if (config.delta !== null && grid.nx % 2 === 1 && isPaperSetting(config, grid)) {
    const { deltaMax } = constants(problem);
    if (config.delta >= deltaMax) {
      warnings.push({
        code: "inadmissible-delta",
        message:
          `delta = ${brief(config.delta)} is not below ${brief(deltaMax)}, so the modified ` +
          `entropy need not decrease; lower it, or leave it out for an admissible one`,
      });
    }
  }
  return warnings;
}

/** @param undershoot How far the polynomials of `dg` reach below 0, as a share of their peak. */
export function negativeValues(undershoot: number): Warning[] {
  if (undershoot <= CLEARLY_NEGATIVE) return [];
  const message =
    `f or g has turned negative, by ${brief(100 * undershoot, 2)}% of its peak, since "dg" ` +
    `oscillates where it does not resolve them; raise grid.nx, put grid.faces at any jumps, or ` +
    `set space.method to "finite-volume", whose upwind flux keeps them positive`;
  return [{ code: "negative-values", message }];
}

/** @param t The time of the value; infinite in a steady state. */
export function nonFiniteObservable(name: string, value: number, t: number): Warning[] {
  if (Number.isFinite(value)) return [];
  const message =
    `observables.${name} is ${value} ${t < Infinity ? `at t = ${brief(t)}` : "in the steady state"}; keep it ` +
    `finite at each node, as with if(f > 0, f*log(f), 0) where f may be 0 or less`;
  return [{ code: "non-finite-observable", message }];
}

/** Why a run has no spectrum, if it has none. A study goes on without it. */
export function noSpectrum(config: ResolvedConfig): Warning | undefined {
  const grid = gridFor(config);
  const { reaction, absorption } = coefficientsOf(config);
  const reacts = reaction.generation !== 0 || reaction.recombination !== 0;
  const where = [
    grid.degree > 0 && `space.method is "${spaceOf(config).name}"`,
    !grid.isUniform.x && "grid.faces gives unequal cells",
    inhomogeneity(config),
    reacts && (absorption.f === 0) !== (absorption.g === 0) && "one species alone is absorbed",
    grid.nv > limits.spectrumNv && `grid.nv is over ${limits.spectrumNv}`,
  ].find(Boolean);
  return where
    ? { code: "no-spectrum", message: `there is no exact rate where ${where}` }
    : undefined;
}

/** Whether a configuration's exact rates need `decayModes`. */
export function lacksFourierModes(given: Config): boolean {
  const config = resolve(given, (whole) => completeForSpectrum(whole, false));
  if (asksForAccuracy(given)) return inhomogeneity(config) !== undefined;
  return (
    !isSpectral(config) && config.grid.nv <= limits.spectrumNv && noSpectrum(config) !== undefined
  );
}

/** @param leastPossible The least rate that the rounding errors of the eigenvalues allow. */
export function findSpectrumWarnings(rate: number, leastPossible: number): Warning[] {
  const error = rate - leastPossible;
  if (!(error > 1e-6 * rate)) return [];
  const message =
    `the rate ${brief(rate)} is so small beside the fastest eigenvalues that rounding may have ` +
    `moved it by ${error.toExponential(0)}; use an equilibrium closer to 1, or fewer cells`;
  return [{ code: "unresolved-rate", message }];
}

/** The warnings of several lists, each once. */
export function union(...lists: Warning[][]): Warning[] {
  return [...new Map(lists.flat().map((warning) => [warning.message, warning])).values()];
}
