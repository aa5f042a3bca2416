/** What is said of a run, to people and to programs. */
import { isOpenWall, sides, wallsOf } from "../../config/boundary.js";
import { hasAbsorption } from "../../config/coefficients.js";
import { brief } from "../../config/errors.js";
import { stepsOf } from "../../config/time-methods.js";
import type { ResolvedConfig, Result, SteadyState } from "../../index.js";
import { equilibriumNorm } from "../../model/equilibrium.js";
import { isKnown } from "../../plot/known.js";
import { lastCurrents, lastObservables } from "../../simulation/history.js";
import type { Flags } from "../arguments/load-config.js";
import { counted, labelled } from "../terminal/text.js";
import { accuracyFields, accuracyRows, knownDigitsOf, shown, type Verdict } from "./accuracy.js";
import { describeMethod, describeScheme, titleOf } from "./description.js";
import { rateFields, rateRows, type Rates } from "./rates.js";

export interface RunRecord extends Rates {
  /** The preset or file that was run. */
  source: string;
  status: "running" | "done" | "interrupted" | "failed";
}

/** The last value of each series that `diagnostics` names. */
function finalDiagnostics({ config, history }: Result): [string, number][] {
  return config.diagnostics.map((name) => [name, history[name]?.at(-1) ?? NaN]);
}

export function summaryObject(record: RunRecord): object {
  const { result, verdict } = record;
  const { rhoInf, rhoGInf, final, history, massDrift, stats, warnings } = result;
  const currents = lastCurrents(history);
  return {
    rhoInf,
    rhoGInf,
    t: final.t,
    distance: history.distance.at(-1),
    massDrift,
    rates: rateFields(record),
    ...(currents && { currents }),
    ...lastObservables(result),
    ...accuracyFields(verdict),
    diagnostics: Object.fromEntries(finalDiagnostics(result)),
    stats,
    warnings,
  };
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
    const isNoise = value < noise && !(result.known && isKnown(result, "distance", history.t[k]));
    return `${isNoise ? `below ${noise.toExponential(0)}` : digits} at t = ${brief(history.t[k])}`;
  };
  const series = finalDiagnostics(result).map(([name, value]): [string, string] => [
    name,
    verdict ? knownDigitsOf(verdict, name, value, 6) : brief(value),
  ]);
  return {
    ...accuracyRows(verdict),
    ...(verdict && { method: `${describeMethod(config)}, ${stepsOf(config.time).label}` }),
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

export function summaryText(record: RunRecord, milliseconds: number, folder?: string): string {
  const rows = summaryRows(record);
  rows.work += `, ${describeDuration(milliseconds)}`;
  if (folder !== undefined) rows.output = folder;
  return labelled(
    titleOf(record.source, record.result.config, record.verdict, describeScheme),
    rows,
  );
}

export function printSummary(record: RunRecord, milliseconds: number, { json, out }: Flags): void {
  console.log(
    json ? JSON.stringify(summaryObject(record)) : summaryText(record, milliseconds, out),
  );
}
