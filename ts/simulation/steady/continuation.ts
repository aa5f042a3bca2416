/** Solves for a steady state, by the steps that `schedule.ts` asks for. */
import { speciesNames } from "../../config/boundary.js";
import { loadCore } from "../../engine/instance.js";
import { Stepper, type Work } from "../../engine/stepper.js";
import { meanDensity } from "../../model/grid.js";
import type { Currents } from "../../model/inflow.js";
import { createProblem, type Problem } from "../../model/problem.js";
import type { Pair } from "../../model/state.js";
import { bothEscape, escapeRate } from "../../model/throughput.js";
import type { SolverFailure } from "../errors.js";
import type { SteadyState } from "../result.js";
import { TimeSlice } from "../time-slice.js";
import { rebalance } from "./balance.js";
import { type Progress, Schedule } from "./schedule.js";

export interface Found {
  /** The problem, with the last state that was reached as its F∞. */
  problem: Problem & { steady: Pair };
  currents: Currents;
  residual: number;
  /** See `Solved`. */
  undershoot: number;
  stats: SteadyState["stats"];
  /** Why that state is not steady, if it is not. */
  failure: SolverFailure | "cancelled" | undefined;
  /** Where a step that failed had a negative density, if that is why. */
  negativePlace?: number | undefined;
  /** Whether it is because the slowest mode is too slow to follow. */
  isTooSlow?: boolean;
  /** The species that grows without end, if that is why. */
  unbounded?: keyof Pair | undefined;
}

export function noWork(): Found["stats"] {
  return {
    steps: 0,
    rejectedSteps: 0,
    newtonIterations: 0,
    sweeps: 0,
    factorizations: 0,
    fallbacks: 0,
  };
}

/** Adds the counts of a stepper, which starts from none. */
function addWork(stats: Found["stats"], stepper: Stepper): void {
  const work = stepper.work();
  for (const key of Object.keys(work) as (keyof Work)[]) stats[key] += work[key];
  stats.rejectedSteps += stepper.failedSolves();
}

/**
 * A species that cannot leave needs its partner to recombine with, which may be lost before it gets there. The
 * balance then asks for ever more of the first. Once the guess is lost to its rounding, no amount will do.
 */
function findUnbounded(guess: Problem, state: Pair): keyof Pair | undefined {
  const most = guess.totalMass / guess.grid.length / Number.EPSILON;
  return speciesNames.find(
    (species) => escapeRate(guess, species) === 0 && meanDensity(state[species], guess.grid) > most,
  );
}

/** @param start The `steady` of the guess, or a state that is closer. */
export async function findSteadyState(
  guess: Problem,
  start: Pair,
  signal?: AbortSignal,
): Promise<Found> {
  const time = { ...guess.config.time, method: "backward-euler" as const, tolerance: null };
  const startFrom = async (state: Pair): Promise<Stepper> =>
    new Stepper(await loadCore(), { ...guess, config: { ...guess.config, time } }, state);
  const stats = noWork();
  let stepper = await startFrom(start);
  try {
    const schedule = new Schedule(guess);
    const slice = new TimeSlice();
    let undershoot = 0;
    let negativePlace: number | undefined;
    let unbounded: Found["unbounded"];
    let failure: Found["failure"];
    let progress: Progress = "going";
    while (progress === "going" && !failure) {
      if (slice.isOver) await slice.next();
      const outcome = signal?.aborted ? "cancelled" : stepper.attempt("continuation", schedule.dt);
      if (outcome === "cancelled" || outcome === "trap" || outcome === "out-of-memory") {
        failure = outcome;
      } else if (typeof outcome === "string") {
        // An infinite step shows the front of the steady state, and finite ones only those on the way.
        if (negativePlace === undefined || !bothEscape(guess))
          negativePlace = stepper.negativePlace() ?? negativePlace;
        progress = schedule.reject();
      } else {
        stats.steps++;
        stepper.accept();
        ({ undershoot } = outcome);
        if (schedule.needsRebalance && schedule.dt < Infinity) {
          const balanced = rebalance(guess, stepper.unknowns(), stepper.currents());
          unbounded = findUnbounded(guess, balanced);
          if (unbounded) break;
          const next = await startFrom(balanced);
          addWork(stats, stepper);
          stepper.dispose();
          stepper = next;
        }
        progress = schedule.accept(outcome.error);
      }
    }
    if (progress === "stuck" || progress === "too-slow" || unbounded) failure = "no-convergence";
    addWork(stats, stepper);
    const steady = stepper.unknowns();
    const [rhoInf, rhoGInf] = [steady.f, steady.g].map((values) => meanDensity(values, guess.grid));
    const problem = createProblem(
      { ...guess, rhoInf, rhoGInf, steady },
      guess.totalMass,
      guess.warnings,
    );
    return {
      problem: { ...problem, steady },
      currents: stepper.currents(),
      residual: stepper.residual(),
      undershoot,
      stats,
      failure,
      negativePlace: progress === "stuck" ? negativePlace : undefined,
      isTooSlow: progress === "too-slow",
      unbounded,
    };
  } finally {
    stepper.dispose();
  }
}
