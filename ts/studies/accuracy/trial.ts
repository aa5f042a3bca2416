/** One run of a search, and how far its densities are from another's. */
import { isSpectral, spaceOf } from "../../config/space.js";
import {
  type ResolvedConfig,
  type Result,
  simulate,
  type State,
  type SteadyState,
  steadyState,
} from "../../index.js";
import { type Grid, gridFor } from "../../model/grid.js";
import { interpolate, stencilAt } from "../../model/interpolation.js";

export type Answer = Result | SteadyState;

export interface Trial {
  answer: Answer;
  grid: Grid;
  /** For each node, a row of ρ_f and ρ_g at each time. */
  densities: Float64Array;
  /** Its nodes times its steps, in steps of `dg`. */
  work: number;
  longestStep: number;
  /** How many of those times are 0. */
  initialStates: number;
}

export interface TrialOptions {
  isSteady: boolean;
  keepsSnapshots: boolean;
  signal: AbortSignal | undefined;
  /** It may throw, to end the trial. */
  onStep: (work: number, progress: number) => void;
}

/** The cost of a step of `fourier`, in steps of `dg`. */
const FOURIER_STEP = 1 / 8;
/** The cost of the set-up, or of a step towards a steady state, in the same unit. */
const SET_UP = 2;
/** Densities that differ by this share of the largest there ever is differ by rounding. */
const ROUNDING = 1e-15;

function rowsOf(states: Pick<State, "rhoF" | "rhoG">[]): Float64Array {
  const columns = states.flatMap(({ rhoF, rhoG }) => [rhoF, rhoG]);
  return new Float64Array(columns.length * columns[0].length).map(
    (_, k) => columns[k % columns.length][Math.floor(k / columns.length)],
  );
}

export async function runTrial(config: ResolvedConfig, options: TrialOptions): Promise<Trial> {
  const { isSteady, keepsSnapshots, signal, onStep } = options;
  const grid = gridFor(config);
  const workOf = (steps: number): number =>
    grid.nx * grid.nv * (SET_UP + steps * (isSpectral(config) ? FOURIER_STEP : 1));
  if (isSteady) {
    const answer = await steadyState(config, { signal });
    const { steps, rejectedSteps } = answer.stats;
    return {
      answer,
      grid,
      densities: rowsOf([answer.state]),
      work: workOf(SET_UP * (steps + rejectedSteps)),
      longestStep: Infinity,
      initialStates: 0,
    };
  }
  const snapshots: State[] = [];
  const densities: Pick<State, "t" | "rhoF" | "rhoG">[] = [];
  let longestStep = 0;
  const result = await simulate(config, {
    signal,
    onSnapshot(state) {
      densities.push({ t: state.t, rhoF: state.rhoF, rhoG: state.rhoG });
      if (keepsSnapshots) snapshots.push(state);
    },
    onStep({ step, dt, progress }) {
      longestStep = Math.max(longestStep, dt);
      onStep(workOf(step), progress);
    },
  });
  const work = workOf(result.stats.steps + result.stats.rejectedSteps);
  const states = [...densities, result.final];
  const initialStates = states.filter(({ t }) => t === 0).length;
  return {
    answer: { ...result, snapshots },
    grid,
    densities: rowsOf(states),
    work,
    longestStep,
    initialStates,
  };
}

/** The nodes; and the faces from both sides, where the polynomials of `dg` are worst, or the seam of Fourier modes. */
function comparedPlaces({ x, cellFaces, degree }: Grid): number[] {
  if (degree === 0) return [0, ...x];
  const ends = [...cellFaces.subarray(1)].flatMap((right, n) => {
    const hair = 1e-4 * (right - cellFaces[n]);
    return [cellFaces[n] + hair, right - hair];
  });
  return [0, ...x, ...ends, cellFaces[cellFaces.length - 1]];
}

/** The largest gap between two trials' densities, each as a share of that density's peak at that time. */
export function gapBetween(coarse: Trial, fine: Trial, accuracy: number): number {
  const size = fine.densities.length / fine.grid.nx;
  const [gaps, peaks, ...rows] = [0, 1, 2, 3].map(() => new Float64Array(size));
  const method = spaceOf(fine.answer.config);
  for (const x of comparedPlaces(fine.grid)) {
    [coarse, fine].forEach(({ grid, densities }, n) => {
      interpolate(stencilAt(method, grid, x), densities, rows[n]);
    });
    for (let k = 0; k < size; k++) {
      gaps[k] = Math.max(gaps[k], Math.abs(rows[0][k] - rows[1][k]));
      peaks[k] = Math.max(peaks[k], Math.abs(rows[1][k]));
    }
  }
  // A density that has died out is held to the rounding of what it was, for it has no digits left.
  const largest = peaks.reduce((a, b) => Math.max(a, b));
  const least = largest * Math.min(1e-3, (100 * ROUNDING) / accuracy);
  // See `RefinementPlan.initialError`.
  if (isSpectral(fine.answer.config) && coarse.grid.nx !== fine.grid.nx)
    gaps.fill(0, 0, 2 * fine.initialStates);
  return gaps.reduce((most, gap, k) => Math.max(most, gap && gap / Math.max(peaks[k], least)), 0);
}
