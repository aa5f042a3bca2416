/** Judges a step by the estimate of its local error. */
import { type TimeMethod, timeOrders } from "../config/time.js";
import type { Solved } from "../engine/stepper.js";
import { equilibriumNorm } from "../model/equilibrium.js";
import type { Setting } from "../model/problem.js";

/** The next step aims at this share of the size that would just meet the tolerance. */
const SAFETY = 0.9;
const [LEAST_FACTOR, MOST_FACTOR] = [0.1, 2];
/** The rounding of an estimate, in units of ε ‖F‖. No step can do better. */
const NOISE = 4;

export interface Verdict {
  isAccepted: boolean;
  /** By which to scale the step, for the next attempt or the next step. */
  factor: number;
}

export type Judge = (solved: Solved, method: TimeMethod) => Verdict;

export function createJudge(run: Setting, tolerance: number): Judge {
  const norm = equilibriumNorm(run.config.grid.length, run.rhoInf);
  return ({ error, distance }, method) => {
    const allowed = tolerance * distance + NOISE * Number.EPSILON * (norm + distance);
    const root = timeOrders[method] === 1 ? Math.sqrt : Math.cbrt;
    const factor = SAFETY * root(allowed / error);
    return {
      isAccepted: error <= allowed,
      // Written so that NaN shrinks the step.
      factor: factor > LEAST_FACTOR ? Math.min(factor, MOST_FACTOR) : LEAST_FACTOR,
    };
  };
}
