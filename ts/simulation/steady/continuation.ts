/** Solves for a steady state, by the steps that `schedule.ts` asks for. */
import { loadCore } from "../../engine/instance.js";
import { Stepper, type Work } from "../../engine/stepper.js";
import { meanDensity } from "../../model/grid.js";
import type { Currents } from "../../model/inflow.js";
import { createProblem, type Problem } from "../../model/problem.js";
import type { Pair } from "../../model/state.js";
import { bothEscape } from "../../model/throughput.js";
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

/** @param start The `steady` of the guess. */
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
        if (schedule.needsRebalance) {
          const next = await startFrom(rebalance(guess, stepper.unknowns()));
          addWork(stats, stepper);
          stepper.dispose();
          stepper = next;
        }
        progress = schedule.accept(outcome.error);
      }
    }
    if (progress === "stuck" || progress === "too-slow") failure = "no-convergence";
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
    };
  } finally {
    stepper.dispose();
  }
}
