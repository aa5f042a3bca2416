/** What must be said of a rate that belongs to no mode of the equation. */
import { coefficientsOf } from "../config/coefficients.js";
import { brief, type Warning } from "../config/errors.js";
import type { ResolvedConfig } from "../config/resolve.js";
import type { Densities } from "../model/equilibrium.js";

/**
 * Whether f and g die out together by recombination alone. That is of the second order, so the linearized
 * equations keep both masses, and the true ones lose them as 1/t.
 * @param canLeave Whether a wall or a trap takes any of either.
 */
export function isBimolecular(
  config: ResolvedConfig,
  [f, g]: Densities,
  canLeave: boolean,
): boolean {
  const recombines = coefficientsOf(config).reaction.recombination !== 0;
  return config.model === "nonlinear" && recombines && f + g === 0 && !canLeave;
}

export const algebraicDecay: Warning = {
  code: "algebraic-decay",
  message:
    "the decay is algebraic, so the rate is 0 and there is no lifetime: f and g die out together by " +
    "recombination alone, like 1/t; absorption, a leaky wall or unequal masses would give it a rate",
};

/** For an equation that has no mode. */
export function noMode(edge: number): Warning {
  const message =
    edge > 0
      ? `there is no mode: the rate ${brief(edge, 4)} is the edge of the continuous spectrum, at which the ` +
        `slowest particles collide, and a decay only tends to it`
      : "there is no mode, and the rate is 0: the slowest particles never collide, so the decay is algebraic at best";
  return { code: "continuous-spectrum", message };
}
