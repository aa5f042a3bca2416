/** The numbers that an answer reports beside its densities, by their kinds. */
import { isOpen } from "../config/boundary.js";
import { hasAbsorption } from "../config/coefficients.js";
import { fittedRate } from "../diagnostics/fitted-rate.js";
import { profileMeans } from "../diagnostics/moments.js";
import { createObserver } from "../diagnostics/observables.js";
import type { Result, SteadyState } from "../simulation/result.js";
import { currentNames, currentSeries } from "../simulation/history.js";

export interface Output {
  /** At each time that is asked for. */
  values: number[];
  /** The size of what they are summed from. Absent for what the accuracy does not cover. */
  bulk?: number;
  /** Only of a curve: the largest peak of its kind, which for a current is that of all four. */
  kindPeak?: number;
}

/** `rhoInf`, `rhoGInf`, `currents`, and each observable by its name; of a run also each of its `curves`, `firstDistance`, `distance`, `fittedRate` and each of its `diagnostics`. Decay modes have `edge`, `rate.0`, `frequency.0` and so on. */
export type Outputs = Record<string, Output>;

/** A number that cannot be told from 0 is held to this share of what it is summed from. */
export const SMALL = 1e-3;

export function peakOf(values: ArrayLike<number>): number {
  let peak = 0;
  for (let k = 0; k < values.length; k++) peak = Math.max(peak, Math.abs(values[k]));
  return peak;
}

/** The index of the step that ends nearest to each time. They ascend. */
function stepsAt({ history: { t } }: Result, times: number[]): number[] {
  let step = 0;
  return times.map((time) => {
    while (step + 1 < t.length && Math.abs(t[step + 1] - time) <= Math.abs(t[step] - time)) step++;
    return step;
  });
}

/** What a summary prints of a run, and the accuracy does not cover: it depends on f itself, or on all times. */
function uncovered(result: Result): Outputs {
  const { config, history } = result;
  const last = ["distance", ...config.diagnostics].map((name): [string, Output] => [
    name,
    { values: [history[name].at(-1) ?? NaN] },
  ]);
  // Which times are known is told by comparing this run with another.
  const everywhere = { distance: [[0, Infinity]] };
  return {
    ...Object.fromEntries(last),
    firstDistance: { values: [history.distance[0]] },
    fittedRate: { values: [fittedRate({ ...result, known: everywhere })?.rate ?? NaN] },
  };
}

/**
 * @param times Those that are asked for.
 * @param peakDensity The largest at those times.
 */
export function outputsOf(
  answer: Result | SteadyState,
  times: number[],
  peakDensity: number,
): Outputs {
  const { config, rhoInf, rhoGInf, warnings } = answer;
  const isRun = "final" in answer;
  const steps = isRun ? stepsAt(answer, times) : [];
  const atEnd: Record<string, number> = isRun
    ? {}
    : { ...currentSeries(answer.currents), ...answer.observables };
  const valuesOf = (name: string): number[] =>
    isRun ? steps.map((step) => answer.history[name][step]) : [atEnd[name]];

  const outputs = isRun ? uncovered(answer) : {};
  const addCurve = (name: string, bulk: number, kindPeak: number): void => {
    if (isRun)
      outputs[`curves.${name}`] = { values: Array.from(answer.curves[name]), bulk, kindPeak };
  };
  const bulk = warnings.some(({ code }) => code === "no-steady-state")
    ? {}
    : { bulk: Math.max(rhoInf, rhoGInf) };
  outputs.rhoInf = { values: [rhoInf], ...bulk };
  outputs.rhoGInf = { values: [rhoGInf], ...bulk };
  if (isOpen(config)) {
    const flow = Math.max(...profileMeans(answer, Math.abs)) * peakDensity;
    outputs.currents = { values: currentNames.flatMap(valuesOf), bulk: flow };
    const largest = isRun
      ? peakOf(currentNames.map((name) => peakOf(answer.curves[name] ?? [])))
      : 0;
    for (const name of currentNames) addCurve(name, flow, largest);
  }
  if (isRun && hasAbsorption(config))
    outputs.absorbed = { values: ["absorbedF", "absorbedG"].flatMap(valuesOf) };
  const magnitudes = Object.entries(config.observables ?? {}).map(
    ([name, text]): [string, string] => [name, `abs(${text})`],
  );
  const observe = createObserver({
    ...answer,
    config: { ...config, observables: Object.fromEntries(magnitudes) },
  });
  for (const [name, size] of Object.entries(observe(isRun ? answer.final : answer.state))) {
    outputs[`observables.${name}`] = { values: valuesOf(name), bulk: size };
    addCurve(name, size, 0);
  }
  return outputs;
}
