/**
 * The elementary step-size controller (Hairer, Nørsett and Wanner, Solving Ordinary Differential
 * Equations I, section II.4): a method of order p scales its step by (allowed / error)^(1/(p + 1)).
 */
import { type TimeMethod, timeOrders } from "../config/time.js";
import { FLOOR_MARGIN } from "../diagnostics/fitted-rate.js";
import type { Solved } from "../engine/stepper.js";
import { equilibriumNorm } from "../model/equilibrium.js";
import type { Setting } from "../model/problem.js";

/** The next step aims at this share of the size that would just meet the tolerance. */
const SAFETY = 0.9;
const [LEAST_FACTOR, MOST_FACTOR] = [0.1, 2];
/** The rounding of an estimate, in units of ε ‖F‖. No step can do better. */
const NOISE = 4;
/**
 * The same once the distance is itself down to round-off. The long steps there keep what Newton
 * leaves over, 9 units by default, and an estimate of TR-BDF2 multiplies that by up to 5.
 */
const NOISE_AT_REST = 100;

export interface StepDecision {
  isAccepted: boolean;
  /** By which to scale the step, for the next attempt or the next step. */
  factor: number;
}

export type ErrorController = (solved: Solved, method: TimeMethod) => StepDecision;

export function createErrorController(run: Setting, tolerance: number): ErrorController {
  const norm = equilibriumNorm(run.config.grid.length, run.rhoInf);
  return ({ error, distance }, method) => {
    const noise = distance < FLOOR_MARGIN * Number.EPSILON * norm ? NOISE_AT_REST : NOISE;
    const allowed = tolerance * distance + noise * Number.EPSILON * (norm + distance);
    const root = timeOrders[method] === 1 ? Math.sqrt : Math.cbrt;
    const factor = SAFETY * root(allowed / error);
    return {
      isAccepted: error <= allowed,
      // Written so that NaN shrinks the step.
      factor: factor > LEAST_FACTOR ? Math.min(factor, MOST_FACTOR) : LEAST_FACTOR,
    };
  };
}
