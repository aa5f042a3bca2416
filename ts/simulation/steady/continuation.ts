/**
 * Solves for a steady state by pseudo-transient continuation: steps of backward Euler that grow until
 * the state stays as it is.
 */
import { loadCore } from "../../engine/instance.js";
import { Stepper } from "../../engine/stepper.js";
import { meanDensity } from "../../model/grid.js";
import type { Currents } from "../../model/inflow.js";
import { createProblem, type Problem } from "../../model/problem.js";
import type { Pair } from "../../model/state.js";
import type { SolverFailure } from "../errors.js";
import type { SteadyState } from "../result.js";
import { TimeSlice } from "../time-slice.js";
import { Schedule } from "./schedule.js";

const MOST_ATTEMPTS = 200;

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
}

/** @param start The `steady` of the guess. */
export async function findSteadyState(
  guess: Problem,
  start: Pair,
  signal?: AbortSignal,
): Promise<Found> {
  const { config, grid } = guess;
  const time = { ...config.time, method: "backward-euler" as const, tolerance: null };
  const stepper = new Stepper(await loadCore(), { ...guess, config: { ...config, time } }, start);
  try {
    const schedule = new Schedule(guess);
    const counts = { steps: 0, rejectedSteps: 0 };
    const slice = new TimeSlice();
    let undershoot = 0;
    let failure: Found["failure"] = "no-convergence";
    while (failure === "no-convergence" && counts.steps + counts.rejectedSteps < MOST_ATTEMPTS) {
      if (slice.isOver) await slice.next();
      const outcome = signal?.aborted ? "cancelled" : stepper.attempt("continuation", schedule.dt);
      if (outcome === "cancelled" || outcome === "trap" || outcome === "out-of-memory") {
        failure = outcome;
      } else if (typeof outcome === "string") {
        counts.rejectedSteps++;
        schedule.reject();
      } else {
        counts.steps++;
        stepper.accept();
        ({ undershoot } = outcome);
        if (schedule.accept(outcome.error)) failure = undefined;
      }
    }
    const steady = stepper.unknowns();
    const [rhoInf, rhoGInf] = [steady.f, steady.g].map((values) => meanDensity(values, grid));
    const problem = createProblem(
      { ...guess, rhoInf, rhoGInf, steady },
      guess.totalMass,
      guess.warnings,
    );
    const stats = { ...counts, ...stepper.work() };
    return {
      problem: { ...problem, steady },
      currents: stepper.currents(),
      residual: stepper.residual(),
      undershoot,
      stats,
      failure,
    };
  } finally {
    stepper.dispose();
  }
}
