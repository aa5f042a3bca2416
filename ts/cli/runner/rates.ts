/** The decay rates of a run, and what its summary says of them. */
import { ALIKE } from "../../accuracy/agreement.js";
import { inhomogeneity } from "../../config/coefficients.js";
import { brief } from "../../config/errors.js";
import { spectrumBudgets, spectrumCost } from "../../config/limits.js";
import { stepsOf } from "../../config/time-methods.js";
import { largestStep, nominalStep } from "../../config/time.js";
import { paperBound } from "../../diagnostics/constants.js";
import type { FittedRate } from "../../diagnostics/fitted-rate.js";
import {
  diagnostics,
  type ResolvedConfig,
  type Result,
  type Spectrum,
  spectrum,
} from "../../index.js";
import type { plotDecay } from "../../plot/decay.js";
import { isKnown } from "../../plot/known.js";
import { aboutResult } from "../../simulation/spectrum.js";
import { noSpectrum } from "../../simulation/warnings.js";
import { withoutAbsentSpecies } from "../../studies/absent-species.js";
import { cheapModeRate, type ModeRate } from "../../studies/mode-rate.js";
import { isAlgebraic, rateOfRun, type TrueRate } from "../../studies/true-rate.js";
import { digitsAbove, shown, type Verdict } from "./accuracy.js";

export interface Rates {
  result: Result;
  /** That of the search, if there was one. */
  verdict?: Verdict | undefined;
  /** That of the scheme, if a method was named. */
  spectrum?: Spectrum | undefined;
  /** In its place, where there are no Fourier modes. */
  slowestMode?: ModeRate | undefined;
  equation?: TrueRate | undefined;
}

const ALGEBRAIC = "0: the decay is algebraic, like 1/t, and has no lifetime";

/**
 * The spectrum of a run, if it is cheap.
 *
 * @param budget The most work to spend, in spectra of the paper's grid.
 */
async function cheapSpectrum(result: Result, budget: number): Promise<Spectrum | undefined> {
  if (spectrumCost(result.config.grid) > budget) return undefined;
  // A run that is done stays done, whatever keeps its spectrum from being computed.
  const found = await spectrum(withoutAbsentSpecies(result), aboutResult(result)).catch(
    () => undefined,
  );
  return found?.warnings.some(({ code }) => code === "unresolved-rate") ? undefined : found;
}

/** A finished run with the rates that it has. */
export async function withRates<Run extends Rates>(
  record: Run,
  purpose: keyof typeof spectrumBudgets,
): Promise<Run> {
  const { result, verdict } = record;
  const equation = await rateOfRun(result);
  // The rates of a grid that a search has chosen are no property of the problem.
  if (verdict) return { ...record, equation };
  const budget = spectrumBudgets[purpose];
  return {
    ...record,
    spectrum: await cheapSpectrum(result, budget),
    slowestMode: noSpectrum(result.config) ? await cheapModeRate(result, budget) : undefined,
    equation,
  };
}

function hasNoRate({ spectrum: found, slowestMode, equation }: Rates): boolean {
  return (
    equation?.kind === "algebraic" ||
    !!slowestMode?.isAlgebraic ||
    isAlgebraic(found?.warnings ?? [])
  );
}

/** A straight piece of an algebraic decay is no rate. */
function fittedRateOf(rates: Rates): FittedRate | null {
  return hasNoRate(rates) ? null : diagnostics.fittedRate(rates.result);
}

/** The exact rate, to draw beside the distance. */
export function rateToDraw(rates: Rates): Parameters<typeof plotDecay>[1] {
  const { result, equation } = rates;
  if (!result.accuracy || !equation) return rates.spectrum ?? rates.slowestMode;
  return { rate: equation.rate, discreteRate: equation.rate, accuracy: result.accuracy };
}

function exactFields({ result, spectrum: found, slowestMode, equation }: Rates): object | null {
  if (found) {
    const { rate, mode, discreteRate, discreteMode } = found;
    return { rate, mode, discreteRate, discreteMode };
  }
  const isOfSample = equation && equation.kind !== "continuum" && inhomogeneity(result.config);
  const slowest = isOfSample ? { ...equation, discreteRate: equation.rate } : slowestMode;
  if (!slowest) return null;
  const { rate, frequency, discreteRate } = slowest;
  return { rate, frequency, discreteRate, mode: null, discreteMode: null };
}

/** The field `equation` of what the commands print as JSON. */
export function equationField(found: TrueRate | undefined): object | null {
  return found ? { rate: found.rate, mode: found.mode, kind: found.kind } : null;
}

export function rateFields(rates: Rates): object {
  const { result, equation } = rates;
  return {
    fitted: fittedRateOf(rates),
    exact: exactFields(rates),
    equation: equationField(equation),
    bound: paperBound(result) ?? null,
  };
}

function describeMode(frequency: number): string {
  return `the slowest mode${frequency > 0 ? `, with the frequency ${frequency.toPrecision(4)}` : ""}`;
}

export function describeTrueRate(found: TrueRate, digits: number): string {
  const { rate, kind, mode, frequency, uncertainty } = found;
  if (kind === "algebraic") return ALGEBRAIC;
  if (rate === 0)
    return "0: the slowest particles never collide, so the decay is algebraic at best";
  const number = digitsAbove(uncertainty, rate, digits);
  if (kind === "continuum")
    return `${number} (the continuous spectrum), at its edge; there is no slower mode`;
  if (mode !== null) return `${number} (mode ${mode})`;
  const lifetime = digitsAbove(uncertainty / rate ** 2, 1 / rate, digits);
  return `${number} (${describeMode(frequency)}), a lifetime of ${lifetime}`;
}

function describeModeRate(
  { time }: ResolvedConfig,
  { rate, discreteRate, frequency, edge }: ModeRate,
): string {
  const atStep = `${discreteRate.toPrecision(4)} at Δt = ${brief(nominalStep(time))}, `;
  const caveat =
    edge === undefined
      ? ""
      : `; a mode of the grid, since the equation's continuous spectrum begins at ${brief(edge, 4)}`;
  return `${time.tolerance === null ? atStep : ""}${rate.toPrecision(4)} as Δt → 0 (${describeMode(frequency)})${caveat}`;
}

function describeSpectrum({ time }: ResolvedConfig, exact: Spectrum): string {
  if (stepsOf(time).isExplicit) return `${exact.rate.toPrecision(4)} (mode ${exact.mode})`;
  const [discrete, limit] = [exact.discreteRate, exact.rate].map((rate) => rate.toPrecision(4));
  const atStep = `${discrete} at Δt = ${brief(exact.dt)} (mode ${exact.discreteMode}), `;
  return `${time.tolerance === null ? atStep : ""}${limit} as Δt → 0 (mode ${exact.mode})`;
}

function describeExact(rates: Rates): string {
  const { result, spectrum: found, slowestMode } = rates;
  if (hasNoRate(rates)) return ALGEBRAIC;
  if (found) return describeSpectrum(result.config, found);
  return slowestMode
    ? describeModeRate(result.config, slowestMode)
    : "not computed here; see kinreact spectrum";
}

function describeBound(rateBound: number | null, { model, time }: ResolvedConfig): string {
  if (rateBound !== null) {
    return rateBound.toPrecision(4) + (model === "nonlinear" ? " for the linearized model" : "");
  }
  return stepsOf(time).isPaperScheme && largestStep(time) < Infinity
    ? "none: it needs an odd nx, an admissible δ and a flux other than upwind"
    : "none: it needs backward Euler and a largest step";
}

function describeFit(rates: Rates): string {
  const { result, verdict } = rates;
  const fitted = fittedRateOf(rates);
  const isCutShort = !hasNoRate(rates) && !isKnown(result, "distance", result.final.t);
  if (!fitted) {
    return isCutShort
      ? "none: the distance is not known for long enough at this accuracy"
      : "none: the run has no exponential range";
  }
  const { rate, from, to, variation } = fitted;
  // The runs of a search compare their fits to all times. Of a part, it is only known that they agree at both ends.
  const digits = isCutShort
    ? digitsAbove((2 * ALIKE) / (to - from), rate, 4)
    : shown(verdict, "fittedRate", rate, 4);
  return `${digits} on ${brief(from)} ≤ t ≤ ${brief(to)}, steady to ${(100 * variation).toFixed(1)}%`;
}

export function rateRows(rates: Rates): Record<string, string> {
  const { result, verdict, equation } = rates;
  const bound = paperBound(result);
  return {
    "fitted rate": describeFit(rates),
    ...(!verdict && { "exact rate": describeExact(rates) }),
    ...(equation && { "equation's rate": describeTrueRate(equation, 4) }),
    ...(bound !== undefined && { "paper's bound": describeBound(bound, result.config) }),
  };
}
