/** `--accuracy`: its flags, and what a summary says of its search. */
import { invalid, show } from "../../config/errors.js";
import type { Warning } from "../../index.js";
import { isMet } from "../../plot/known.js";
import type { Accuracy } from "../../studies/accuracy/solve.js";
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
  /** Whether the search was stopped, and may go on. */
  isInterrupted?: boolean;
}

export function requireAccuracyForBudget({ accuracy, budget }: AccuracyFlags): void {
  if (accuracy !== undefined || budget === undefined) return;
  throw invalid(
    "--budget",
    `= ${show(budget)} limits the search for an accuracy; add one, as in --accuracy 1e-6`,
  );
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
  const { accuracy, error, overridden, runs, known } = verdict.answer;
  const { uncertainties } = verdict;
  return { accuracy, error, overridden, runs, uncertainties, ...(known && { known }) };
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
  return {
    accuracy: `${accuracy.toExponential()} ${isMet(warnings) ? "is met" : "is NOT met"}, after ${counted(runs, "run")}`,
    "error estimate": parts.join(", "),
    ...(overridden.length > 0 && { overridden: overridden.join(", ") }),
  };
}
