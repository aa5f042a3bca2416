/** One run of a search. */
import { layoutOf, nodeCount } from "../config/grid.js";
import { isSpectral } from "../config/space.js";
import type { ResolvedConfig } from "../config/resolve.js";
import type { State } from "../model/state.js";
import type { Result, SteadyState } from "../simulation/result.js";
import { fallOfCurves } from "./gap.js";
import { type Outputs, outputsOf, peakOf } from "./outputs.js";

/** All that a search needs of a run. It is small beside the run's result. */
export interface Trial {
  config: ResolvedConfig;
  /** For each node, a row of ρ_f and ρ_g at each time. */
  densities: Float64Array;
  /** How many of those times are 0. */
  initialStates: number;
  outputs: Outputs;
  /** The times of its steps, and the distances and the `diagnostics` at them. */
  history: Record<string, Float64Array>;
  /** How far the curves have fallen by the end, beyond what the densities have. Errors of the state must be smaller by that factor. */
  depth: number;
  /** Its nodes times its steps, in steps of `dg`. */
  work: number;
}

/** The whole result of a run. */
export interface Outcome<Answer> {
  answer: Answer;
  /** The checkpoint at its end, if it is a run and one is wanted. It holds no snapshots. */
  checkpoint?: Uint8Array | undefined;
}

export interface TrialOptions {
  accuracy: number;
  /** Without them, memory does not grow with their number. */
  keepsSnapshots: boolean;
  keepsCheckpoint?: boolean;
  signal: AbortSignal | undefined;
  /** An earlier trial, from whose densities a steady state is solved for. */
  start: Trial | undefined;
  /** It may throw, to end the trial. */
  onStep: (work: number, progress: number) => void;
}

/** What a search is for. `questions/` has one for a run, one for a steady state and one for decay modes. */
export interface Question<Answer> {
  kind: "run" | "steady" | "modes";
  /** The work that a trial is expected to take. */
  workOf: (config: ResolvedConfig) => number;
  take: (
    config: ResolvedConfig,
    options: TrialOptions,
  ) => Promise<{ trial: Trial; outcome: Outcome<Answer> }>;
}

/** The cost of a step of `fourier`, in steps of `dg`. */
const FOURIER_STEP = 1 / 8;
/** The cost of the set-up, in the same unit. */
const SET_UP = 2;

export function workOfSteps(config: ResolvedConfig, steps: number): number {
  const nodes = nodeCount(layoutOf(config)) * config.grid.nv;
  return nodes * (SET_UP + steps * (isSpectral(config) ? FOURIER_STEP : 1));
}

export type Densities = Pick<State, "t" | "rhoF" | "rhoG">;

/** @param states Those of the answer, at the times that are asked for. */
export function measured(
  answer: Result | SteadyState,
  states: Densities[],
): Pick<Trial, "densities" | "initialStates" | "outputs" | "depth"> {
  const columns = states.flatMap(({ rhoF, rhoG }) => [rhoF, rhoG]);
  const densities = new Float64Array(columns.length * columns[0].length).map(
    (_, k) => columns[k % columns.length][Math.floor(k / columns.length)],
  );
  const times = states.map(({ t }) => t);
  const initialStates = times.filter((t) => t === 0).length;
  const peak = peakOf(densities);
  const outputs = outputsOf(answer, times, peak);
  const fall = Math.max(...columns.slice(-2).map(peakOf)) / peak;
  return {
    densities,
    initialStates,
    outputs,
    depth: Math.min(fallOfCurves(outputs) / fall, 1) || 1,
  };
}
