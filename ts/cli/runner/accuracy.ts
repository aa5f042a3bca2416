/** `--accuracy`: the search behind it, and what a summary says of that. */
import { invalid, show } from "../../config/errors.js";
import { AbortError, type Config, type Warning } from "../../index.js";
import type { Accuracy, Finding, SolveOptions } from "../../studies/accuracy/solve.js";
import { interruption } from "../terminal/interruption.js";
import { Progress } from "../terminal/progress.js";
import { counted } from "../terminal/text.js";

export interface AccuracyFlags {
  accuracy?: string;
  budget?: string;
}

/** What is kept of a search, in a summary too. */
export interface Verdict {
  answer: Accuracy & { warnings: Warning[] };
  /** See `Finding`. JSON has null for an infinite one. A summary without them has the estimate of the error alone. */
  uncertainties: Partial<Record<string, number | null>>;
}

export interface SearchOutcome extends Finding {
  /** What ended it early, and is to be thrown once its best answer has been given. */
  interruption?: Error;
}

export function requireAccuracyForBudget({ accuracy, budget }: AccuracyFlags): void {
  if (accuracy !== undefined || budget === undefined) return;
  throw invalid(
    "--budget",
    `= ${show(budget)} limits the search for an accuracy; add one, as in --accuracy 1e-6`,
  );
}

/** Undefined without `--accuracy`. Only with `--out` does it hold the snapshots and a checkpoint. */
export async function solveIfAsked(
  config: Config,
  flags: AccuracyFlags & { out?: string },
  steady: boolean,
): Promise<SearchOutcome | undefined> {
  requireAccuracyForBudget(flags);
  const { accuracy, budget, out } = flags;
  if (accuracy === undefined) return undefined;
  const { searchFor } = await import("../../studies/accuracy/solve.js");
  const { signal, release } = interruption();
  const bar = new Progress();
  const onProgress: SolveOptions["onProgress"] = ({ run, progress, config: { grid } }) => {
    bar.update(progress, () => `run ${run}, on ${grid.nx} × ${grid.nv}`);
  };
  const kept = { keepsSnapshots: out !== undefined, keepsCheckpoint: out !== undefined };
  try {
    return await searchFor(config, { accuracy, budget, steady, signal, onProgress }, kept);
  } catch (error) {
    if (!(error instanceof AbortError && error.partial)) throw error;
    return { ...(error.partial as Finding), interruption: error };
  } finally {
    bar.stop();
    release();
  }
}

/**
 * A number with these digits at most, and none below its uncertainty.
 * @param kind See `Outputs`.
 */
export function knownDigitsOf(
  verdict: Verdict,
  kind: string,
  value: number,
  digits: number,
): string {
  const { x, v, time } = verdict.answer.error;
  const { [kind]: stored = (x + v + time) * Math.abs(value) } = verdict.uncertainties;
  const uncertainty = stored ?? Infinity;
  if (!Number.isFinite(value)) return String(value);
  if (uncertainty === Infinity) return `about ${value.toPrecision(1)}`;
  const place = Math.ceil(Math.log10(uncertainty));
  const known = Math.min(Math.floor(Math.log10(Math.abs(value))) - place + 1, digits);
  if (known >= 1) return value.toPrecision(known);
  return uncertainty > 0 ? `0 ± ${(Math.abs(value) + uncertainty).toExponential(0)}` : "0";
}

export function accuracyFields(
  verdict: Verdict | undefined,
): Partial<Accuracy & Pick<Verdict, "uncertainties">> {
  if (!verdict) return {};
  const { accuracy, error, overridden, runs } = verdict.answer;
  return { accuracy, error, overridden, runs, uncertainties: verdict.uncertainties };
}

export function accuracyRows(
  verdict: Verdict | undefined,
  isSteady = false,
): Record<string, string> {
  if (!verdict) return {};
  const { accuracy, error, overridden, runs, warnings } = verdict.answer;
  const parts = Object.entries(error)
    .filter(([axis]) => axis !== "time" || !isSteady)
    .map(
      ([axis, size]) => `${Number.isFinite(size) ? size.toExponential(1) : "unknown"} in ${axis}`,
    );
  const isMet = !warnings.some(({ code }) => code === "accuracy-not-met");
  return {
    accuracy: `${accuracy.toExponential()} ${isMet ? "is met" : "is NOT met"}, after ${counted(runs, "run")}`,
    "error estimate": parts.join(", "),
    ...(overridden.length > 0 && { overridden: overridden.join(", ") }),
  };
}
