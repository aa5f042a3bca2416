/** The spectrum of a configuration, mode by mode. */
import { hasAbsorption, requireHomogeneous } from "../config/coefficients.js";
import { invalid, show } from "../config/errors.js";
import { limits } from "../config/limits.js";
import { resolveReal } from "../config/numbers.js";
import { findParameterWarnings } from "../config/parameters.js";
import { completeForSpectrum, resolve, type ResolvedConfig } from "../config/resolve.js";
import type { Config } from "../config/schema.js";
import { definitionsOf } from "../config/tables.js";
import { nominalStep } from "../config/time.js";
import { describeMode, type ModeSpectrum, slowestRates } from "../diagnostics/exact-rate.js";
import { checkInputs } from "../diagnostics/inputs/check.js";
import { eigenvalues } from "../engine/eigenvalues.js";
import { loadCore } from "../engine/instance.js";
import { equilibriumDensities } from "../model/equilibrium.js";
import { gridFor } from "../model/grid.js";
import { createEquations, type Problem } from "../model/problem.js";
import type { Equations, Setting } from "../model/setting.js";
import { requireSteadyState } from "../model/steady-guess.js";
import { requireUniformMesh } from "../model/uniformity.js";
import { AbortError, SolverError } from "./errors.js";
import { resolveModes } from "./modes.js";
import { algebraicDecay, isBimolecular } from "./rate-warnings.js";
import type { Spectrum } from "./result.js";
import { setUp } from "./set-up.js";
import { TimeSlice } from "./time-slice.js";
import { findSpectrumWarnings } from "./warnings.js";

export interface SpectrumOptions {
  /** The equilibrium to linearize about, or a constant expression. By default that of the data. */
  rhoInf?: number | string | undefined;
  /** The Fourier modes to compute, from 0 to nx/2, which `fourier` lacks. By default all; of the equation, those up to 50 and the slowest. */
  modes?: ArrayLike<number> | undefined;
  /** Called after each mode, with the share of the modes that are done. */
  onProgress?: ((update: { mode: number; progress: number }) => void) | undefined;
  /** Cancels the work, which then rejects with an `AbortError` that holds the modes so far. */
  signal?: AbortSignal | undefined;
}

/** Absorption leaves no family of equilibria to choose from. */
export function requireNoChoice(config: ResolvedConfig, rhoInf: unknown): void {
  if (rhoInf === null || !hasAbsorption(config)) return;
  throw invalid(
    "rhoInf",
    `= ${show(rhoInf)} cannot be chosen, since the absorption sets the equilibrium; leave it out`,
  );
}

function createSetting(
  config: ResolvedConfig,
  rhoInf: unknown,
): Setting & Equations & Pick<Problem, "warnings"> {
  const grid = gridFor(config);
  requireUniformMesh(grid, "the spectrum");
  requireHomogeneous("the spectrum", config);
  requireNoChoice(config, rhoInf);
  if (rhoInf === null) {
    const { problem } = setUp(config);
    if (problem.obstacle) throw problem.obstacle;
    return problem;
  }
  const equations = createEquations(config, grid);
  requireSteadyState(config, equations.rates[0][0] > 0, equations.rates[1][0] > 0);
  return {
    ...equations,
    rhoInf: resolveReal("rhoInf", rhoInf, definitionsOf(config), "positive"),
    warnings: checkInputs(config, grid),
  };
}

/** The option that spares a result's spectrum its data. Without generation, ρ∞ does not fix the rest; with absorption, it is fixed. */
export function aboutResult({
  config,
  rhoInf,
}: {
  config: Pick<Config, "reaction" | "absorption">;
  rhoInf: number;
}): Pick<SpectrumOptions, "rhoInf"> {
  return config.reaction?.generation === 0 || config.absorption ? {} : { rhoInf };
}

/** The exact decay rates near equilibrium of the scheme that the configuration names, from the eigenvalues of its linearization. */
export async function spectrumOnGrid(config: Config, options: SpectrumOptions): Promise<Spectrum> {
  const { rhoInf = null, onProgress, signal } = options;
  const resolved = resolve(config, (given) => completeForSpectrum(given, rhoInf === null));
  const { nv } = resolved.grid;
  if (nv > limits.spectrumNv) {
    const limit = `the limit of ${limits.spectrumNv} for a spectrum`;
    throw invalid("grid.nv", `= ${nv} is over ${limit}; use fewer velocities`);
  }
  const wanted = resolveModes(options.modes, resolved);
  const slice = new TimeSlice();
  const setting = createSetting(resolved, rhoInf);
  const core = await loadCore();

  const dt = nominalStep(resolved.time);
  const isAlgebraic =
    wanted.includes(0) &&
    isBimolecular(resolved, equilibriumDensities(setting), hasAbsorption(resolved));
  const modes: ModeSpectrum[] = [];
  let leastPossible = Infinity;
  const soFar = (): Spectrum => {
    const rates = slowestRates(modes);
    const warnings = [
      ...findParameterWarnings(config, rhoInf),
      ...setting.warnings,
      ...(isAlgebraic ? [algebraicDecay] : findSpectrumWarnings(rates.rate, leastPossible)),
    ];
    return { rhoInf: setting.rhoInf, dt, ...rates, modes, warnings };
  };
  for (const mode of wanted) {
    if (slice.isOver) await slice.next();
    if (signal?.aborted) {
      const message = `the spectrum was cancelled after ${modes.length} of ${wanted.length} modes`;
      throw new AbortError(message, signal.reason, soFar());
    }
    const values = eigenvalues(core, setting, mode);
    if (typeof values === "string") {
      const message = `the eigenvalues of mode ${mode} failed (${values}); try another grid.nv`;
      throw new SolverError(message, values, 0, soFar());
    }
    const described = describeMode(mode, resolved, values);
    modes.push(described);
    leastPossible = Math.min(leastPossible, described.rate - values.error);
    onProgress?.({ mode, progress: modes.length / wanted.length });
  }
  return soFar();
}
