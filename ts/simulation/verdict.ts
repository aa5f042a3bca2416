/** What a search has said of the run that it chose. A simulation of that run carries it, into checkpoints too. */
import { brief, type Warning } from "../config/errors.js";
import type { Accuracy } from "./result.js";

export interface Verdict extends Accuracy {
  /** They take the place of the run's own, which give advice on a grid that the user has not chosen. */
  warnings: Warning[];
  /** The end of the run that was checked. */
  until: number;
}

export function verdictOf(answer: Accuracy & Pick<Verdict, "warnings">, until: number): Verdict {
  const { accuracy, error, overridden, runs, known, warnings } = answer;
  return { accuracy, error, overridden, runs, ...(known && { known }), warnings, until };
}

/** Its fields of a result at this time. Nothing is known of the error beyond the end. */
export function verdictAt({ until, ...fields }: Verdict, t: number): Omit<Verdict, "until"> {
  if (t <= until) return fields;
  const message =
    `the grid was chosen for the times up to ${brief(until)}, and the error after that is not known; ` +
    `start a simulation with a later time.end`;
  return {
    ...fields,
    error: { x: Infinity, v: Infinity, time: Infinity },
    warnings: [...fields.warnings, { code: "accuracy-not-met", message }],
  };
}
