/**
 * The elementary step-size controller (Hairer, Nørsett and Wanner, Solving Ordinary Differential
 * Equations I, section II.4): where the estimate is of order p, the step is scaled by
 * (allowed / error)^(1/(p + 1)).
 */
import { type TimeMethod, timeMethods } from "../config/time-methods.js";
import { STABILITY_LIMIT } from "../config/time.js";
import { FLOOR_MARGIN, roundingUnit } from "../diagnostics/fitted-rate.js";
import type { Solved } from "../engine/stepper.js";
import { errorNormScale } from "../model/equilibrium.js";
import type { Setting } from "../model/setting.js";

/** The next step aims at this share of the size that would just meet the tolerance. */
const SAFETY = 0.9;
export const LEAST_FACTOR = 0.1;
/** The rounding of an estimate, in roundings of ‖F‖. No step can do better. */
const NOISE = 4;
/**
 * The same once the distance is itself down to round-off. The long steps there keep what Newton
 * leaves over, 9 units by default, and an estimate of TR-BDF2 multiplies that by up to 5. So it is
 * at any distance from an F∞ that is not uniform, where large terms cancel for ever.
 */
const NOISE_AT_REST = 100;

export interface StepDecision {
  isAccepted: boolean;
  /** By which to scale the step, for the next attempt or the next step. */
  factor: number;
}

export type ErrorController = (solved: Solved, method: TimeMethod, dt: number) => StepDecision;

export function createErrorController(run: Setting, tolerance: number): ErrorController {
  const norm = errorNormScale(run);
  const unit = roundingUnit(run.config);
  const { absoluteTolerance = 0 } = run.config.time;
  const allowedAt = (distance: number, method: TimeMethod): number => {
    // Exponential steps evolve F − F∞, whose rounding shrinks with it.
    if (timeMethods[method].isExplicit)
      return (tolerance + NOISE * Number.EPSILON) * (distance + Number.EPSILON * norm);
    const noise = run.steady || distance < FLOOR_MARGIN * unit * norm ? NOISE_AT_REST : NOISE;
    return tolerance * distance + noise * unit * (norm + distance);
  };
  return ({ error, distance, stiffness }, method, dt) => {
    const allowed = allowedAt(distance, method) + absoluteTolerance * norm;
    const { estimateRoot, mostGrowth } = timeMethods[method];
    // An unstable step would show in the error too, but only after it had been taken.
    const factor = Math.min(
      SAFETY * estimateRoot(allowed / error),
      STABILITY_LIMIT / (stiffness * dt),
    );
    return {
      isAccepted: error <= allowed,
      // Written so that NaN shrinks the step.
      factor: factor > LEAST_FACTOR ? Math.min(factor, mostGrowth) : LEAST_FACTOR,
    };
  };
}
