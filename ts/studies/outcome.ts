/** One run of a sweep. */
import { spectrumBudgets } from "../config/limits.js";
import {
  decayModes,
  type Config,
  diagnostics,
  equationRate,
  type EquationRateOptions,
  type Result,
  simulate,
  SolverError,
  spectrum,
  type SteadyState,
  steadyState,
  type Warning,
} from "../index.js";
import { currentSeries, lastObservables } from "../simulation/history.js";
import type { CurrentName } from "../simulation/result.js";
import { aboutResult } from "../simulation/spectrum.js";
import { lacksFourierModes, noSpectrum, union } from "../simulation/warnings.js";
import { totalError } from "./accuracy/search.js";
import { searchFor } from "./accuracy/solve.js";
import { cheapModeRate, modeRateOf } from "./mode-rate.js";

export interface Task {
  config: Config;
  spectrumOnly: boolean;
  steady: boolean;
  modes: number[] | undefined;
  /** That of `solve`, if it is to take the run. */
  goal?: Record<"accuracy" | "budget", number> | undefined;
}

/** What only a steady state gives. They are absent if it was not found. */
export type SteadyName = CurrentName | "rhoGInf" | "residual";

/** What a run gave. A number that it did not give is null. */
export interface Outcome extends Partial<Record<SteadyName, number>> {
  rhoInf: number | null;
  /** ‖F − F∞‖ at `time.end`. */
  distance: number | null;
  fittedRate: number | null;
  /** The exact rates, and the mode of the first, as `spectrum` gives them. */
  rate: number | null;
  discreteRate: number | null;
  mode: number | null;
  /** The rate of the equation itself, as `equationRate` gives it. */
  equationRate: number | null;
  /** The `observables` at `time.end` or in the steady state, if there are any. */
  observables?: Record<string, number | null>;
  /** With an accuracy, the estimate of the error. Null if it is not known. */
  error?: number | null;
  status: "ok" | "failed";
  /** Why it failed. */
  reason: string | null;
  warnings: Warning[];
}

export function blankOutcome(reason: string | null = null): Outcome {
  return {
    rhoInf: null,
    distance: null,
    fittedRate: null,
    rate: null,
    discreteRate: null,
    mode: null,
    equationRate: null,
    status: reason === null ? "ok" : "failed",
    reason,
    warnings: [],
  };
}

function runOutcome(result: Result): Pick<Outcome, "distance" | "fittedRate" | "observables"> {
  return {
    distance: result.history.distance[result.stats.steps],
    fittedRate: diagnostics.fittedRate(result)?.rate ?? null,
    ...lastObservables(result),
  };
}

/** A run that fails in its steps still has an equilibrium and a spectrum. */
async function step({ config }: Task, outcome: Outcome, signal?: AbortSignal): Promise<Result> {
  try {
    const result = await simulate(config, { signal, onSnapshot: () => undefined });
    Object.assign(outcome, runOutcome(result));
    return result;
  } catch (error) {
    if (!(error instanceof SolverError)) throw error;
    Object.assign(outcome, blankOutcome(error.message));
    return (error as SolverError).partial;
  }
}

function steadyOutcome(steady: SteadyState): Outcome {
  const { rhoInf, rhoGInf, currents, residual, observables, warnings } = steady;
  const numbers = { rhoInf, rhoGInf, ...currentSeries(currents), residual };
  return { ...blankOutcome(), ...numbers, ...(observables && { observables }), warnings };
}

/** Null with walls, and wherever else the equation has none. */
async function ownRate(config: Config, about: EquationRateOptions): Promise<number | null> {
  return equationRate(config, about).then(
    ({ rate }) => rate,
    () => null,
  );
}

/** The rates of a grid that `solve` has chosen are no property of the problem, and are left out. */
async function solved(task: Task, signal?: AbortSignal): Promise<Outcome> {
  const options = { ...task.goal, steady: task.steady, signal };
  const { answer } = await searchFor(task.config, options, { keepsSnapshots: false });
  const total = totalError(answer.error);
  const error = total < Infinity ? total : null;
  if ("state" in answer) return { ...steadyOutcome(answer), error };
  return {
    ...blankOutcome(),
    ...runOutcome(answer),
    rhoInf: answer.rhoInf,
    equationRate: await ownRate(answer.config, aboutResult(answer)),
    error,
    warnings: answer.warnings,
  };
}

async function decayOutcome(config: Config, signal?: AbortSignal): Promise<Outcome> {
  const found = await decayModes(config, { signal });
  const { rate, discreteRate } = modeRateOf(found, found.config.time);
  const { rhoInf, warnings } = found;
  const ofEquation = await ownRate(config, aboutResult(found));
  return { ...blankOutcome(), rhoInf, rate, discreteRate, equationRate: ofEquation, warnings };
}

/** It rejects only when the signal is aborted. */
export async function perform(task: Task, signal?: AbortSignal): Promise<Outcome> {
  const outcome = blankOutcome();
  try {
    if (task.goal) return await solved(task, signal);
    if (task.steady) return steadyOutcome(await steadyState(task.config, { signal }));
    const result = task.spectrumOnly ? undefined : await step(task, outcome, signal);
    outcome.rhoInf = result?.rhoInf ?? null;
    outcome.warnings.push(...(result?.warnings ?? []));
    const obstacle = result && noSpectrum(result.config);
    if (obstacle) {
      const slowest = await cheapModeRate(result, spectrumBudgets.summary);
      if (slowest)
        Object.assign(outcome, { rate: slowest.rate, discreteRate: slowest.discreteRate });
      else outcome.warnings.push(obstacle);
      outcome.equationRate = await ownRate(task.config, aboutResult(result));
      return outcome;
    }
    if (!result && lacksFourierModes(task.config)) return await decayOutcome(task.config, signal);
    const found = await spectrum(task.config, {
      ...(result && aboutResult(result)),
      modes: task.modes,
      signal,
    });
    const { rhoInf, rate, discreteRate, mode, warnings } = found;
    return {
      ...outcome,
      rhoInf,
      rate,
      discreteRate,
      mode,
      equationRate: await ownRate(task.config, aboutResult({ config: task.config, rhoInf })),
      warnings: union(outcome.warnings, warnings),
    };
  } catch (error) {
    if (signal?.aborted) throw error;
    const reason = outcome.reason ?? (error instanceof Error ? error.message : String(error));
    return { ...outcome, status: "failed", reason };
  }
}
