/** What may be wrong with the modes that were found. */
import { brief, type Warning } from "../../config/errors.js";
import { ILL_CONDITIONED, uncertaintyOf } from "./conditioning.js";
import type { FoundMode } from "./mode.js";
import { leastCollisionRate, type SteadyProblem } from "./operator.js";

/** A rate above this share of the least collision rate may be that of single velocities. */
const NEAR_COLLISIONS = 0.95;
/** An error that is worth a warning. A mode that has converged has a residual of 1e-10, unless rounding is larger. */
const LARGE_ERROR = 1e-6;

function illConditioned(place: number, uncertainty: number): Warning {
  const loss =
    uncertainty < 1
      ? `may have moved it by ${brief(uncertainty, 1)} of itself`
      : "leaves no digit of it";
  const message =
    `the eigenvalue of mode ${place} is ill-conditioned, as where particles leave without turning back, and ` +
    `rounding ${loss}; for the equation's rate, set accuracy or name no method`;
  return { code: "ill-conditioned", message };
}

function gridMode(place: number, rate: number, collisionRate: number): Warning {
  const message =
    `the rate ${brief(rate, 4)} of mode ${place} is not well below the least collision rate, ` +
    `${brief(collisionRate, 4)}, so from there on the modes belong to the velocity grid and not to the equation; ` +
    `trust only those that stay when grid.nv is doubled`;
  return { code: "grid-mode", message };
}

export function findModeWarnings(
  problem: SteadyProblem,
  modes: FoundMode[],
  isInDoubt: boolean,
): Warning[] {
  const warnings: Warning[] = [];
  const uncertainties = modes.map(({ residual, condition }) =>
    condition > ILL_CONDITIONED ? uncertaintyOf(residual, condition, problem.grid) : 0,
  );
  const firstIll = uncertainties.findIndex((uncertainty) => uncertainty > LARGE_ERROR);
  const sound = firstIll < 0 ? modes : modes.slice(0, firstIll);
  const collisionRate = leastCollisionRate(problem);
  const first = sound.findIndex(({ rate }) => rate >= NEAR_COLLISIONS * collisionRate);
  if (first >= 0) warnings.push(gridMode(first + 1, modes[first].rate, collisionRate));
  if (firstIll >= 0) warnings.push(illConditioned(firstIll + 1, uncertainties[firstIll]));
  const residual = Math.max(...modes.map((mode) => mode.residual));
  if (isInDoubt || !(residual <= LARGE_ERROR)) {
    const fault = isInDoubt
      ? "the search has not converged, and a slower mode may be missing"
      : `a mode has not converged: its residual is ${brief(residual, 1)}, and its rate may be off by that share`;
    warnings.push({
      code: "unconverged-modes",
      message: `${fault}; ask for fewer modes, or use a coarser grid`,
    });
  }
  return warnings;
}
