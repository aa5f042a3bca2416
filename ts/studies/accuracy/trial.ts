/** One run of a search. */
import { isSpectral } from "../../config/space.js";
import {
  createSimulation,
  type ResolvedConfig,
  saveSimulation,
  type State,
  steadyState,
} from "../../index.js";
import { type Grid, gridFor } from "../../model/grid.js";
import { type Answer, type Outputs, outputsOf, peakOf } from "./outputs.js";

export interface Trial {
  answer: Answer;
  grid: Grid;
  /** For each node, a row of ρ_f and ρ_g at each time. */
  densities: Float64Array;
  /** How many of those times are 0. */
  initialStates: number;
  outputs: Outputs;
  /** Its nodes times its steps, in steps of `dg`. */
  work: number;
  longestStep: number;
  /** The checkpoint at its end, if it is a run and one is wanted. It holds no snapshots. */
  checkpoint?: Uint8Array;
}

export interface TrialOptions {
  isSteady: boolean;
  /** Without them, memory does not grow with their number. */
  keepsSnapshots: boolean;
  keepsCheckpoint?: boolean;
  signal: AbortSignal | undefined;
  /** It may throw, to end the trial. */
  onStep: (work: number, progress: number) => void;
}

/** The cost of a step of `fourier`, in steps of `dg`. */
const FOURIER_STEP = 1 / 8;
/** The cost of the set-up, in the same unit. */
const SET_UP = 2;
/** A step of `dg` takes about so many transport solves. */
const SOLVES_PER_STEP = 20;

export function workOf(config: ResolvedConfig, nodes: number, steps: number): number {
  return nodes * (SET_UP + steps * (isSpectral(config) ? FOURIER_STEP : 1));
}

type Densities = Pick<State, "t" | "rhoF" | "rhoG">;

function measured(
  answer: Answer,
  states: Densities[],
): Pick<Trial, "answer" | "densities" | "initialStates" | "outputs"> {
  const columns = states.flatMap(({ rhoF, rhoG }) => [rhoF, rhoG]);
  const densities = new Float64Array(columns.length * columns[0].length).map(
    (_, k) => columns[k % columns.length][Math.floor(k / columns.length)],
  );
  const times = states.map(({ t }) => t);
  const initialStates = times.filter((t) => t === 0).length;
  return { answer, densities, initialStates, outputs: outputsOf(answer, times, peakOf(densities)) };
}

export async function runTrial(config: ResolvedConfig, options: TrialOptions): Promise<Trial> {
  const { isSteady, keepsSnapshots, keepsCheckpoint, signal, onStep } = options;
  const grid = gridFor(config);
  const nodes = grid.nx * grid.nv;
  if (isSteady) {
    const answer = await steadyState(config, { signal });
    const work = workOf(config, nodes, answer.stats.sweeps / SOLVES_PER_STEP);
    return { ...measured(answer, [answer.state]), grid, work, longestStep: Infinity };
  }
  const snapshots: State[] = [];
  const densities: Densities[] = [];
  let longestStep = 0;
  const simulation = await createSimulation(config, {
    onSnapshot(state) {
      densities.push({ t: state.t, rhoF: state.rhoF, rhoG: state.rhoG });
      if (keepsSnapshots) snapshots.push(state);
    },
  });
  try {
    const result = await simulation.run({
      signal,
      onStep({ step, dt, progress }) {
        longestStep = Math.max(longestStep, dt);
        onStep(workOf(config, nodes, step), progress);
      },
    });
    return {
      ...measured({ ...result, snapshots }, [...densities, result.final]),
      grid,
      work: workOf(config, nodes, result.stats.steps + result.stats.rejectedSteps),
      longestStep,
      ...(keepsCheckpoint && { checkpoint: saveSimulation(simulation) }),
    };
  } finally {
    simulation.dispose();
  }
}
