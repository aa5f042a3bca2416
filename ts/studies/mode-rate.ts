/** The exact rate of a problem that has no Fourier modes, for summaries, sweeps and the playground. */
import { layoutOf } from "../config/grid.js";
import { sparseLuFill } from "../config/resolve.js";
import { stepRate } from "../diagnostics/exact-rate.js";
import { decayModes, type DecayModes, type Result } from "../index.js";
import { FIRST_SHARE, SMALL_PROBLEM } from "../simulation/decay-modes/search.js";
import { withoutAbsentSpecies } from "./absent-species.js";
import { isAlgebraic } from "./true-rate.js";

export interface ModeRate {
  rate: number;
  frequency: number;
  /** The rate of the same mode under `time.method`. */
  discreteRate: number;
  /** Whether the rate is 0, since the decay is algebraic. */
  isAlgebraic: boolean;
  /** The edge of the continuous spectrum, if the mode is too close to it to be the equation's. */
  edge: number | undefined;
}

/** The fill of the paper's grid, whose slowest mode costs about as much as its spectrum. */
const PAPER_FILL = sparseLuFill({ nx: 101, nv: 32 });
/** A unit of fill costs about as much as a transport solve of so many nodes. */
const NODES_PER_FILL = 12;

export function modeRateOf(
  { modes, edge, warnings }: DecayModes,
  time: Result["config"]["time"],
): ModeRate {
  const [{ rate, frequency }] = modes;
  return {
    rate,
    frequency,
    discreteRate: stepRate(-rate, frequency, time),
    isAlgebraic: isAlgebraic(warnings),
    edge: warnings.some(({ code }) => code === "grid-mode") ? edge : undefined,
  };
}

/**
 * Undefined if it would cost more than both the budget and the run, if it needs the long search for fast
 * oscillations, or if it cannot be found.
 *
 * @param budget In spectra of the paper's grid.
 */
export async function cheapModes(result: Result, budget: number): Promise<DecayModes | undefined> {
  const { config, stats, final, warnings } = result;
  const affordable = Math.max(
    budget * PAPER_FILL,
    (stats.sweeps * final.f.length) / NODES_PER_FILL,
  );
  const hasSteadyState = !warnings.some(({ code }) => code === "no-steady-state");
  if (!hasSteadyState || sparseLuFill(layoutOf(config)) > affordable) return undefined;
  const controller = new AbortController();
  const isSmall = 2 * final.f.length <= SMALL_PROBLEM;
  const found = await decayModes(withoutAbsentSpecies(result), {
    signal: controller.signal,
    onProgress({ progress }) {
      if (progress >= FIRST_SHARE && progress < 1 && !isSmall) controller.abort();
    },
    // A run that is done stays done, whatever keeps its modes from being computed.
  }).catch(() => undefined);
  const isInDoubt = found?.warnings.some(({ code }) =>
    /^(unconverged-modes|ill-conditioned)$/.test(code),
  );
  return isInDoubt ? undefined : found;
}

/** The rate of the slowest of `cheapModes`. */
export async function cheapModeRate(result: Result, budget: number): Promise<ModeRate | undefined> {
  const found = await cheapModes(result, budget);
  return found && modeRateOf(found, result.config.time);
}
