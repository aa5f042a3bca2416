/** One run of a sweep. */
import { totalError } from "../accuracy/search.js";
import { spectrumBudgets } from "../config/limits.js";
import { asksForAccuracy } from "../config/method.js";
import {
  type Accuracy,
  decayModes,
  type Config,
  diagnostics,
  type Result,
  searchFor,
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
import { withoutAbsentSpecies } from "./absent-species.js";
import { cheapModeRate, modeRateOf } from "./mode-rate.js";
import { rateOfRing, rateOfRun, rateOfSample, type TrueRate } from "./true-rate.js";

export interface Task {
  config: Config;
  spectrumOnly: boolean;
  steady: boolean;
  modes: number[] | undefined;
  /** That of a search, if one is to take the run. */
  budget?: number | undefined;
}

/** What only a steady state gives. They are absent if it was not found. */
export type SteadyName = CurrentName | "rhoGInf" | "residual";

/** What a run gave. A number that it did not give is null. */
export interface Outcome extends Partial<Record<SteadyName, number>> {
  rhoInf: number | null;
  /** ‖F − F∞‖ at `time.end`. */
  distance: number | null;
  fittedRate: number | null;
  /** The exact rates, and the mode of the first, as `spectrum` gives them. With an accuracy, `rate` is the equation's. */
  rate: number | null;
  discreteRate: number | null;
  mode: number | null;
  /** The rate of the equation itself: on a uniform ring, and with an accuracy anywhere. */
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

/** The warnings that say what kind of rate a row has. */
const RATE_CODES = ["algebraic-decay", "continuous-spectrum"];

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
async function ownRate(
  config: Config,
  about: Parameters<typeof rateOfRing>[1],
): Promise<number | null> {
  return rateOfRing(config, about).then(
    ({ rate }) => rate,
    () => null,
  );
}

function errorOf({ error }: Accuracy): number | null {
  return totalError(error) < Infinity ? totalError(error) : null;
}

/** The rates of a grid that a search has chosen are no property of the problem, so the equation's takes their place. */
function trueRates({ rate, mode }: Pick<TrueRate, "rate" | "mode">): Partial<Outcome> {
  return { rate, mode, equationRate: rate };
}

async function solvedRate({ config, modes, budget }: Task, signal?: AbortSignal): Promise<Outcome> {
  const found = modes
    ? await spectrum(config, { modes, signal })
    : lacksFourierModes(config)
      ? await rateOfSample(config, { budget, signal })
      : await rateOfRing(config, {});
  const share = "uncertainty" in found ? found.uncertainty && found.uncertainty / found.rate : 0;
  const { rhoInf, warnings } = found;
  const error = share < Infinity ? share : null;
  return { ...blankOutcome(), ...trueRates(found), rhoInf, error, warnings };
}

async function solved(task: Task, signal?: AbortSignal): Promise<Outcome> {
  const { config, modes, budget } = task;
  if (task.spectrumOnly) return solvedRate(task, signal);
  if (task.steady) {
    const { answer } = await searchFor("steady", config, { budget, signal });
    return { ...steadyOutcome(answer), error: errorOf(answer) };
  }
  const { answer } = await searchFor("run", config, { budget, signal });
  const found = modes ? await spectrum(config, { modes, signal }) : await rateOfRun(answer, signal);
  // What else the search for the rate has to say, that for the run has said too.
  const ofRate = found?.warnings.filter(({ code }) => RATE_CODES.includes(code)) ?? [];
  return {
    ...blankOutcome(),
    ...runOutcome(answer),
    ...(found && trueRates(found)),
    rhoInf: answer.rhoInf,
    error: errorOf(answer),
    warnings: [...answer.warnings, ...ofRate],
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
    if (asksForAccuracy(task.config)) return await solved(task, signal);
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
      outcome.equationRate = (await rateOfRun(result, signal))?.rate ?? null;
      return outcome;
    }
    if (!result && lacksFourierModes(task.config)) return await decayOutcome(task.config, signal);
    const twinned = result && withoutAbsentSpecies(result);
    const config = twinned && twinned !== result.config ? twinned : task.config;
    const found = await spectrum(config, {
      ...(result && aboutResult(result)),
      modes: task.modes,
      signal,
    });
    const { rate, discreteRate, mode, warnings } = found;
    const { rhoInf } = result ?? found;
    return {
      ...outcome,
      rhoInf,
      rate,
      discreteRate,
      mode,
      equationRate: await ownRate(config, aboutResult({ config, rhoInf })),
      warnings: union(outcome.warnings, warnings),
    };
  } catch (error) {
    if (signal?.aborted) throw error;
    const reason = outcome.reason ?? (error instanceof Error ? error.message : String(error));
    return { ...outcome, status: "failed", reason };
  }
}
