/** What is said of a run, to people and to programs. */
import { describeWalls, isOpenWall, sides, wallsOf } from "../../config/boundary.js";
import { departures, hasAbsorption } from "../../config/coefficients.js";
import { brief } from "../../config/errors.js";
import { layoutOf } from "../../config/grid.js";
import { spectrumBudgets, spectrumCost } from "../../config/limits.js";
import { degreeOf, spaceOf } from "../../config/space.js";
import { stepsOf } from "../../config/time-methods.js";
import { largestStep, nominalStep } from "../../config/time.js";
import { paperBound } from "../../diagnostics/constants.js";
import {
  diagnostics,
  type EquationRate,
  equationRate,
  type ResolvedConfig,
  type Result,
  type Spectrum,
  spectrum,
  type SteadyState,
} from "../../index.js";
import { equilibriumNorm } from "../../model/equilibrium.js";
import { createGrid, type Grid } from "../../model/grid.js";
import { fluxNames } from "../../plot/labels.js";
import { extent } from "../../plot/thinning.js";
import { lastCurrents, lastObservables } from "../../simulation/history.js";
import { aboutResult } from "../../simulation/spectrum.js";
import { noSpectrum } from "../../simulation/warnings.js";
import { cheapModeRate, type ModeRate } from "../../studies/mode-rate.js";
import type { Flags } from "../arguments/load-config.js";
import { counted, labelled } from "../terminal/text.js";
import { accuracyFields, accuracyRows, knownDigitsOf, type Verdict } from "./accuracy.js";

export interface RunRecord {
  /** The preset or file that was run. */
  source: string;
  status: "running" | "done" | "interrupted" | "failed";
  result: Result;
  spectrum?: Spectrum | undefined;
  /** In its place, where there are no Fourier modes. */
  slowestMode?: ModeRate | undefined;
  equation?: EquationRate | undefined;
  /** That of `--accuracy`. */
  verdict?: Verdict | undefined;
}

/**
 * The spectrum of a run, if it is cheap.
 *
 * @param budget The most work to spend, in spectra of the paper's grid.
 */
async function cheapSpectrum(result: Result, budget: number): Promise<Spectrum | undefined> {
  if (spectrumCost(result.config.grid) > budget) return undefined;
  // A run that is done stays done, whatever keeps its spectrum from being computed.
  const found = await spectrum(result.config, aboutResult(result)).catch(() => undefined);
  return found?.warnings.some(({ code }) => code === "unresolved-rate") ? undefined : found;
}

/** A finished run with the rates that it has. */
export async function withRates(
  record: RunRecord,
  purpose: keyof typeof spectrumBudgets,
): Promise<RunRecord> {
  const { result } = record;
  return {
    ...record,
    spectrum: await cheapSpectrum(result, spectrumBudgets[purpose]),
    // That of a grid which a search has chosen is no property of the problem.
    slowestMode:
      noSpectrum(result.config) && !record.verdict
        ? await cheapModeRate(result, spectrumBudgets[purpose])
        : undefined,
    equation: await equationRate(result.config, aboutResult(result)).catch(() => undefined),
  };
}

export function describeEquationRate({ rate, mode }: EquationRate, digits: number): string {
  return `${rate.toPrecision(digits)} (${mode === null ? "the continuous spectrum" : `mode ${mode}`})`;
}

/** The last value of each series that `diagnostics` names. */
function finalDiagnostics({ config, history }: Result): [string, number][] {
  return config.diagnostics.map((name) => [name, history[name]?.at(-1) ?? NaN]);
}

export function summaryObject({
  result,
  spectrum: found,
  slowestMode,
  equation,
  verdict,
}: RunRecord): object {
  const { rhoInf, rhoGInf, final, history, massDrift, stats, warnings } = result;
  const currents = lastCurrents(history);
  const rates = {
    fitted: diagnostics.fittedRate(result),
    exact: found
      ? {
          rate: found.rate,
          mode: found.mode,
          discreteRate: found.discreteRate,
          discreteMode: found.discreteMode,
        }
      : slowestMode
        ? { ...slowestMode, mode: null, discreteMode: null }
        : null,
    equation: equation ? { rate: equation.rate, mode: equation.mode } : null,
    bound: paperBound(result) ?? null,
  };
  return {
    rhoInf,
    rhoGInf,
    t: final.t,
    distance: history.distance.at(-1),
    massDrift,
    rates,
    ...(currents && { currents }),
    ...lastObservables(result),
    ...accuracyFields(verdict),
    diagnostics: Object.fromEntries(finalDiagnostics(result)),
    stats,
    warnings,
  };
}

function describeModeRate(
  { time }: ResolvedConfig,
  { rate, discreteRate, frequency }: ModeRate,
): string {
  const atStep = `${discreteRate.toPrecision(4)} at Δt = ${brief(nominalStep(time))}, `;
  const turning = frequency > 0 ? `, with the frequency ${frequency.toPrecision(4)}` : "";
  return `${time.tolerance === null ? atStep : ""}${rate.toPrecision(4)} as Δt → 0 (the slowest mode${turning})`;
}

function describeExact({ time }: ResolvedConfig, exact: Spectrum): string {
  if (stepsOf(time).isExplicit) return `${exact.rate.toPrecision(4)} (mode ${exact.mode})`;
  const [discrete, limit] = [exact.discreteRate, exact.rate].map((rate) => rate.toPrecision(4));
  const atStep = `${discrete} at Δt = ${brief(exact.dt)} (mode ${exact.discreteMode}), `;
  return `${time.tolerance === null ? atStep : ""}${limit} as Δt → 0 (mode ${exact.mode})`;
}

function describeBound(rateBound: number | null, { model, time }: ResolvedConfig): string {
  if (rateBound !== null) {
    return rateBound.toPrecision(4) + (model === "nonlinear" ? " for the linearized model" : "");
  }
  return stepsOf(time).isPaperScheme && largestStep(time) < Infinity
    ? "none: it needs an odd nx, an admissible δ and a flux other than upwind"
    : "none: it needs backward Euler and a largest step";
}

function rateRows({
  result,
  spectrum: exact,
  slowestMode,
  equation,
  verdict,
}: RunRecord): Record<string, string> {
  const fitted = diagnostics.fittedRate(result);
  const bound = paperBound(result);
  return {
    "fitted rate": fitted
      ? `${shown(verdict, "fittedRate", fitted.rate, 4)} on ${brief(fitted.from)} ≤ t ≤ ${brief(fitted.to)}, ` +
        `steady to ${(100 * fitted.variation).toFixed(1)}%`
      : "none: the run has no exponential range",
    // That of a grid which a search has chosen is no property of the problem.
    ...(!verdict && {
      "exact rate": exact
        ? describeExact(result.config, exact)
        : slowestMode
          ? describeModeRate(result.config, slowestMode)
          : "not computed here; see kinreact spectrum",
    }),
    ...(equation && { "equation's rate": describeEquationRate(equation, 4) }),
    ...(bound !== undefined && { "paper's bound": describeBound(bound, result.config) }),
  };
}

/** A number with these digits; after a search, with those of them that are known. See `Outputs` for its kind. */
function shown(verdict: Verdict | undefined, kind: string, value: number, digits: number): string {
  return verdict ? knownDigitsOf(verdict, kind, value, digits) : value.toPrecision(digits);
}

export function equilibriumRow(
  { rhoInf, rhoGInf, steady }: Result | SteadyState,
  verdict?: Verdict,
): Record<string, string> {
  const f = shown(verdict, "rhoInf", rhoInf, 9);
  const g = shown(verdict, "rhoGInf", rhoGInf, 9);
  if (steady) return { "steady state": `mean densities ${f} of f and ${g} of g` };
  return { equilibrium: `ρ∞* = ${f}${rhoGInf === 1 / rhoInf ? "" : `, and ${g} for g`}` };
}

export function observableRows(
  { observables = {} }: { observables?: Record<string, number> },
  verdict?: Verdict,
): Record<string, string> {
  return Object.fromEntries(
    Object.entries(observables).map(([name, value]) => [
      `∬ ${name}`,
      shown(verdict, `observables.${name}`, value, 9),
    ]),
  );
}

/** A row for each open wall. */
export function currentRows(
  { config, warnings }: Result | SteadyState,
  currents: SteadyState["currents"] | undefined,
  verdict?: Verdict,
): Record<string, string> {
  const show = (current: number): string => {
    // One that was cut to the digits above its rounding gets no zeros after them.
    const digits = current.toExponential().replace(/e.*|\D/g, "").length;
    const isCut = current !== 0 || warnings.some(({ code }) => code === "rounded-current");
    return shown(verdict, "currents", current, isCut ? Math.min(digits, 9) : 9);
  };
  const rows = wallsOf(config).flatMap((wall, n): [string, string][] => {
    if (!currents || !isOpenWall(wall)) return [];
    const { f, g } = currents[sides[n]];
    return [[`${sides[n]} current`, `${show(f)} of f, ${show(g)} of g`]];
  });
  return Object.fromEntries(rows);
}

function absorbedRow({ config, history }: Result, verdict?: Verdict): Record<string, string> {
  if (!hasAbsorption(config)) return {};
  const [f, g] = [history.absorbedF, history.absorbedG].map((series) =>
    shown(verdict, "absorbed", series?.at(-1) ?? NaN, 9),
  );
  return { absorbed: `${f} of f, ${g} of g` };
}

export function describeWork(
  config: ResolvedConfig,
  stats: SteadyState["stats"] & { positivityRedos?: number },
): string {
  const work = [
    counted(stats.steps, "step"),
    stats.rejectedSteps > 0 && `${stats.rejectedSteps} rejected`,
    stats.positivityRedos && `${stats.positivityRedos} of those for negative values`,
    !stepsOf(config.time).isExplicit && counted(stats.newtonIterations, "Newton iteration"),
    stats.fallbacks > 0 && `${counted(stats.fallbacks, "fallback")} to sparse-lu`,
  ];
  return work.filter(Boolean).join(", ");
}

export function describeDuration(milliseconds: number): string {
  return milliseconds < 1000
    ? `${milliseconds.toFixed(0)} ms`
    : `${(milliseconds / 1000).toFixed(1)} s`;
}

export function summaryRows(record: RunRecord): Record<string, string> {
  const { result, status, verdict } = record;
  const { config, history, stats } = result;
  // An absolute tolerance leaves a few times itself of noise.
  const noise = 10 * (config.time.absoluteTolerance ?? 0) * equilibriumNorm(result);
  const distance = (k: number, kind: string): string => {
    const value = history.distance[k];
    const digits = verdict ? knownDigitsOf(verdict, kind, value, 4) : value.toExponential(3);
    return `${value < noise ? `below ${noise.toExponential(0)}` : digits} at t = ${brief(history.t[k])}`;
  };
  const series = finalDiagnostics(result).map(([name, value]): [string, string] => [
    name,
    verdict ? knownDigitsOf(verdict, name, value, 6) : brief(value),
  ]);
  return {
    ...accuracyRows(verdict),
    ...equilibriumRow(result, verdict),
    distance: `${distance(0, "firstDistance")}  →  ${distance(stats.steps, "distance")}`,
    ...currentRows(result, lastCurrents(history), verdict),
    ...(status === "done" && rateRows(record)),
    ...Object.fromEntries(series),
    ...observableRows(lastObservables(result), verdict),
    ...absorbedRow(result, verdict),
    "mass drift": `${result.massDrift.toExponential(1)} of the total mass`,
    work: describeWork(config, stats),
  };
}

function describeGrid({ nx, nv, xWeights, isUniform }: Grid, parts: string): string {
  const widths = extent(xWeights).map((width) => Number(width.toPrecision(3)));
  const sizes = isUniform.x ? "" : ` of widths ${widths.join(" to ")}`;
  return isUniform.v
    ? `${nx} × ${nv} ${parts}${sizes}`
    : `${nx} ${parts}${sizes} × ${nv} Gauss velocities`;
}

/** The equations, and their method in space. */
export function describeProblem(config: ResolvedConfig): string {
  const { model, flux, lambda } = config;
  const viscosity = flux === "lax-friedrichs" ? ` (λ = ${brief(lambda)})` : "";
  const { label, parts, isPaperScheme } = spaceOf(config);
  const degree = degreeOf(config) > 0 ? ` of degree ${degreeOf(config)}` : "";
  const space = isPaperScheme ? `${fluxNames[flux]} flux${viscosity}` : label + degree;
  const cells = describeGrid(createGrid({ ...layoutOf(config), degree: 0 }), parts);
  const constants = departures(config).map(([path, value]) => `${path} = ${value}`);
  const equations = `${model} model${constants.length > 0 ? ` (${constants.join(", ")})` : ""}`;
  const walls = wallsOf(config).length > 0 ? `, ${describeWalls(config)}` : "";
  return `${equations}${walls}, ${space}, ${cells}`;
}

export function describeScheme(config: ResolvedConfig): string {
  const { time } = config;
  const tolerance =
    time.tolerance === null ? "" : ` at a tolerance of ${time.tolerance.toExponential()}`;
  const control = time.stepAt ? " at given times" : tolerance;
  const steps = control || !stepsOf(time).isPaperScheme ? `, ${stepsOf(time).label}${control}` : "";
  return describeProblem(config) + steps;
}

export function summaryText(record: RunRecord, milliseconds: number, folder?: string): string {
  const rows = summaryRows(record);
  rows.work += `, ${describeDuration(milliseconds)}`;
  if (folder !== undefined) rows.output = folder;
  return labelled(`${record.source}: ${describeScheme(record.result.config)}`, rows);
}

export function printSummary(record: RunRecord, milliseconds: number, { json, out }: Flags): void {
  console.log(
    json ? JSON.stringify(summaryObject(record)) : summaryText(record, milliseconds, out),
  );
}
