/** What a summary says of the search for an accuracy. */
import type { Accuracy, Warning } from "../../index.js";
import { isMet } from "../../plot/known.js";
import { counted } from "../terminal/text.js";

/** What is kept of a search, in a summary too. */
export interface Verdict {
  answer: Accuracy & { warnings: Warning[] };
  /** See `Finding`. JSON has null for an infinite one. A summary without them has the estimate of the error alone. */
  uncertainties: Partial<Record<string, number | null>>;
  /** Whether the search was stopped, and may go on. */
  isInterrupted?: boolean;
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
  return digitsAbove(stored ?? Infinity, value, digits);
}

/** The same, for an uncertainty that is at hand. */
export function digitsAbove(uncertainty: number, value: number, digits: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (uncertainty === Infinity) return `about ${value.toPrecision(1)}`;
  const place = Math.ceil(Math.log10(uncertainty));
  const known = Math.min(Math.floor(Math.log10(Math.abs(value))) - place + 1, digits);
  if (known >= 1) return value.toPrecision(known);
  return uncertainty > 0 ? `0 ± ${(Math.abs(value) + uncertainty).toExponential(0)}` : "0";
}

/** A number with these digits; after a search, with those of them that are known. See `Outputs` for its kind. */
export function shown(
  verdict: Verdict | undefined,
  kind: string,
  value: number,
  digits: number,
): string {
  return verdict ? knownDigitsOf(verdict, kind, value, digits) : value.toPrecision(digits);
}

/** Which of the two kinds of answer this is, for the first line of a summary. */
export function describeKind(
  answer: Pick<Verdict["answer"], "accuracy" | "warnings"> | undefined,
): string {
  if (!answer) return "the scheme's answer, with no estimate of its error";
  const how = isMet(answer.warnings) ? "to" : "short of";
  return `the equation's answer, ${how} an accuracy of ${answer.accuracy.toExponential()}`;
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
