/** The rate of the equations themselves, for summaries and sweeps: on a uniform ring exactly, and else by a search. */
import type { SearchOptions } from "../accuracy/finding.js";
import { inhomogeneity } from "../config/coefficients.js";
import { withoutMethod } from "../config/method.js";
import { type Config, equationRate, type Result, searchFor, type Warning } from "../index.js";
import { aboutResult } from "../simulation/spectrum.js";
import { withoutAbsentSpecies } from "./absent-species.js";

export interface TrueRate {
  rate: number;
  /** What sets it: a mode, the edge of the continuous spectrum, or nothing, since the decay is algebraic. */
  kind: "mode" | "continuum" | "algebraic";
  /** The Fourier mode that has it, if one does. */
  mode: number | null;
  frequency: number;
  /** How far it may be off. */
  uncertainty: number;
  rhoInf: number;
  warnings: Warning[];
}

/** A summary prints four digits of a rate. */
const SUMMARY_ACCURACY = 1e-4;
/** The work to spend on them unasked, which takes about a second. */
const SUMMARY_BUDGET = 5e6;

export function isAlgebraic(warnings: Warning[]): boolean {
  return warnings.some(({ code }) => code === "algebraic-decay");
}

function kindOf(hasMode: boolean, warnings: Warning[]): TrueRate["kind"] {
  if (isAlgebraic(warnings)) return "algebraic";
  return hasMode ? "mode" : "continuum";
}

/** @throws {ConfigError} If the problem is no uniform ring. */
export async function rateOfRing(
  config: Config,
  about: { rhoInf?: number | string | undefined },
): Promise<TrueRate> {
  const { rate, mode, rhoInf, warnings } = await equationRate(config, about);
  const kind = kindOf(mode !== null, warnings);
  return { rate, kind, mode, frequency: 0, uncertainty: 0, rhoInf, warnings };
}

/** To the accuracy of the configuration. */
export async function rateOfSample(config: Config, options: SearchOptions): Promise<TrueRate> {
  const { answer, uncertainties } = await searchFor("modes", config, options);
  const { rate, modes, rhoInf, warnings } = answer;
  return {
    rate,
    kind: kindOf(modes.length > 0, warnings),
    mode: null,
    frequency: modes.at(0)?.frequency ?? 0,
    uncertainty: uncertainties["rate.0"],
    rhoInf,
    warnings,
  };
}

/**
 * The rate that a run tends to. Beyond a uniform ring it takes a search, so only the answers of one get it.
 * Undefined where it cannot be found: a run that is done stays done.
 */
export async function rateOfRun(
  result: Result,
  signal?: AbortSignal,
): Promise<TrueRate | undefined> {
  const config = withoutAbsentSpecies(result);
  try {
    if (!inhomogeneity(config)) return await rateOfRing(config, aboutResult(result));
    if (result.accuracy === undefined) return undefined;
    const problem = { ...withoutMethod(config), accuracy: SUMMARY_ACCURACY };
    return await rateOfSample(problem, { budget: SUMMARY_BUDGET, signal });
  } catch (error) {
    if (signal?.aborted) throw error;
    return undefined;
  }
}
