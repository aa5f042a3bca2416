/** One run of a search. */
import { layoutOf, nodeCount } from "../../config/grid.js";
import { isSpectral } from "../../config/space.js";
import {
  createSimulation,
  type ResolvedConfig,
  saveSimulation,
  type State,
  type SteadyOptions,
  steadyState,
} from "../../index.js";
import { fallOfCurves } from "./gap.js";
import { type Answer, type Outputs, outputsOf, peakOf } from "./outputs.js";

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
export interface Outcome {
  answer: Answer;
  /** The checkpoint at its end, if it is a run and one is wanted. It holds no snapshots. */
  checkpoint?: Uint8Array | undefined;
}

export interface TrialOptions {
  isSteady: boolean;
  /** Without them, memory does not grow with their number. */
  keepsSnapshots: boolean;
  keepsCheckpoint?: boolean;
  signal: AbortSignal | undefined;
  /** An earlier trial, from whose densities a steady state is solved for. */
  start: Trial | undefined;
  /** It may throw, to end the trial. */
  onStep: (work: number, progress: number) => void;
}

/** The cost of a step of `fourier`, in steps of `dg`. */
const FOURIER_STEP = 1 / 8;
/** The cost of the set-up, in the same unit. */
const SET_UP = 2;
/** A step of `dg` takes about so many transport solves. */
const SOLVES_PER_STEP = 20;

export function workOfSteps(config: ResolvedConfig, steps: number): number {
  const nodes = nodeCount(layoutOf(config)) * config.grid.nv;
  return nodes * (SET_UP + steps * (isSpectral(config) ? FOURIER_STEP : 1));
}

type Densities = Pick<State, "t" | "rhoF" | "rhoG">;

function measured(
  answer: Answer,
  states: Densities[],
): Pick<Trial, "densities" | "initialStates" | "outputs" | "depth"> {
  const columns = states.flatMap(({ rhoF, rhoG }) => [rhoF, rhoG]);
  const densities = new Float64Array(columns.length * columns[0].length).map(
    (_, k) => columns[k % columns.length][Math.floor(k / columns.length)],
  );
  const times = states.map(({ t }) => t);
  const initialStates = times.filter((t) => t === 0).length;
  const outputs = outputsOf(answer, times, peakOf(densities));
  const fall = Math.max(...columns.slice(-2).map(peakOf)) / peakOf(densities);
  return {
    densities,
    initialStates,
    outputs,
    depth: Math.min(fallOfCurves(outputs) / fall, 1) || 1,
  };
}

function steadyDensities({ config, densities }: Trial): SteadyOptions["start"] {
  const [rhoF, rhoG] = [0, 1].map((species) => densities.filter((_, k) => k % 2 === species));
  return { config, state: { rhoF, rhoG } };
}

export async function runTrial(
  config: ResolvedConfig,
  options: TrialOptions,
): Promise<{ trial: Trial; outcome: Outcome }> {
  const { isSteady, keepsSnapshots, keepsCheckpoint, signal, start, onStep } = options;
  if (isSteady) {
    const answer = await steadyState(config, { signal, start: start && steadyDensities(start) });
    const work = workOfSteps(config, answer.stats.sweeps / SOLVES_PER_STEP);
    const history = { t: new Float64Array(0) };
    const trial = { config, ...measured(answer, [answer.state]), history, work };
    return { trial, outcome: { answer } };
  }
  const snapshots: State[] = [];
  const densities: Densities[] = [];
  const simulation = await createSimulation(config, {
    onSnapshot(state) {
      densities.push({ t: state.t, rhoF: state.rhoF, rhoG: state.rhoG });
      if (keepsSnapshots) snapshots.push(state);
    },
  });
  try {
    const result = await simulation.run({
      signal,
      onStep({ step, progress }) {
        onStep(workOfSteps(config, step), progress);
      },
    });
    const answer = { ...result, snapshots };
    const names = ["t", "distance", "rhoFDistance", "rhoGDistance", ...config.diagnostics];
    const trial = {
      config,
      ...measured(answer, [...densities, result.final]),
      history: Object.fromEntries(names.map((name) => [name, result.history[name]])),
      work: workOfSteps(config, result.stats.steps + result.stats.rejectedSteps),
    };
    const checkpoint = keepsCheckpoint ? saveSimulation(simulation) : undefined;
    return { trial, outcome: { answer, checkpoint } };
  } finally {
    simulation.dispose();
  }
}
