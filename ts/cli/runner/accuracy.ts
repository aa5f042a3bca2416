/** `--accuracy`: the search behind it, and what a summary says of that. */
import { invalid, show } from "../../config/errors.js";
import type { Config, Warning } from "../../index.js";
import type { Accuracy } from "../../studies/accuracy/solve.js";
import type { Answer } from "../../studies/accuracy/trial.js";
import { interruption } from "../terminal/interruption.js";
import { Progress } from "../terminal/progress.js";
import { counted } from "../terminal/text.js";

export interface AccuracyFlags {
  accuracy?: string;
  budget?: string;
}

/** What is kept of a search, beside the configuration that it found. */
export interface Verdict extends Accuracy {
  warnings: Warning[];
}

/** Undefined without `--accuracy`. The answer holds no snapshots. */
export async function solveIfAsked(
  config: Config,
  { accuracy, budget }: AccuracyFlags,
  steady: boolean,
): Promise<(Answer & Accuracy) | undefined> {
  if (accuracy === undefined) {
    if (budget === undefined) return undefined;
    throw invalid(
      "--budget",
      `= ${show(budget)} limits the search for an accuracy; add one, as in --accuracy 1e-6`,
    );
  }
  const { searchFor } = await import("../../studies/accuracy/solve.js");
  const { signal, release } = interruption();
  const bar = new Progress();
  const onProgress = ({
    run,
    progress,
    config: { grid },
  }: {
    run: number;
    progress: number;
    config: Answer["config"];
  }): void => {
    bar.update(progress, () => `run ${run}, on ${grid.nx} × ${grid.nv}`);
  };
  return searchFor(config, { accuracy, budget, steady, signal, onProgress }, false).finally(() => {
    bar.stop();
    release();
  });
}

export function accuracyFields(found: Accuracy | undefined): Partial<Accuracy> {
  if (!found) return {};
  const { accuracy, error, overridden, runs } = found;
  return { accuracy, error, overridden, runs };
}

export function accuracyRows(
  found: Accuracy | undefined,
  isSteady = false,
): Record<string, string> {
  if (!found) return {};
  const { accuracy, error, overridden, runs } = found;
  const parts = Object.entries(error)
    .filter(([axis]) => axis !== "time" || !isSteady)
    .map(
      ([axis, size]) => `${Number.isFinite(size) ? size.toExponential(1) : "unknown"} in ${axis}`,
    );
  const isMet =
    Object.values(error).every(Number.isFinite) && error.x + error.v + error.time <= accuracy;
  return {
    accuracy: `${accuracy.toExponential()} ${isMet ? "is met" : "is NOT met"}, after ${counted(runs, "run")}`,
    "error estimate": parts.join(", "),
    ...(overridden.length > 0 && { overridden: overridden.join(", ") }),
  };
}
