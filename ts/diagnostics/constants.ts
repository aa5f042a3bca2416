/**
 * The constants of the paper's section 4. Where it bounds the moments of the profiles from above
 * and below for all grids at once, the moments on this grid are used.
 */
import { stepsOf } from "../config/time-methods.js";
import { largestStep } from "../config/time.js";
import { viscosity } from "../model/flux.js";
import type { Setting } from "../model/setting.js";
import { isPaperSetting, requirePaperSetting } from "../model/uniformity.js";
import { profileMeans, type ProfileMoments, profileMoments } from "./moments.js";
import { gridOf } from "./shapes.js";

/** The default δ is at most this share of the admissible range, which is open. */
const DELTA_SHARE = 0.9;

export interface Constants extends ProfileMoments {
  /** C_mc, of microscopic coercivity. */
  cMc: number;
  /** C_u, C_J1, C_J2 and C_S, of the moment estimates. */
  cU: number;
  cJ1: number;
  cJ2: number;
  cS: number;
  /** C_P, the sharp Poincaré constant. Infinite on an even `nx`. */
  cP: number;
  delta1: number;
  delta2: number;
  delta3: number;
  /** The least of the three: δ is admissible between 0 and this. */
  deltaMax: number;
  /** The configuration's `delta`, or else an admissible one. */
  delta: number;
  /** K_δ, the dissipation of H_δ. The nonlinear theorem needs γ < K_δ. */
  kDelta: number;
  /** κ = K_δ / C_δ, the rate of H_δ. */
  kappa: number;
  /**
   * The paper's bound on the decay rate of the norm, log(1 + Δt_max κ) / 2Δt_max. Null where the
   * paper has none: on an even `nx`, with the upwind flux or another method in time, for steps without a limit,
   * or if δ is not admissible.
   */
  rateBound: number | null;
}

export function constants(run: Setting): Constants {
  const grid = gridOf(run);
  requirePaperSetting(run.config, grid, "diagnostics.constants");
  const { nx, nv, length, v } = grid;
  const { rhoInf: rho, config } = run;
  const profiles = profileMoments(run);
  const { d0, d1, d2 } = profiles;
  // The paper leaves out the upwind flux. Its largest viscosity stands in, to give a default δ.
  const lambda = viscosity(config, v[nv - 1]);
  const dtMax = largestStep(config.time);

  const cMc = Math.min(rho, 1 / rho);
  const cU = Math.sqrt(rho + 1 / rho);
  const weighted = ([first, second]: number[]): number =>
    Math.sqrt(2 * Math.max(rho * first, second / rho));
  const cJ1 = weighted([d1, d2]);
  const cJ2 = cJ1 / cMc;
  // Q_k − 2 D₀ D_k + D₀², as a sum of squares.
  const cS = weighted(profileMeans(run, (speed) => (speed * speed - d0) ** 2));
  const cP = nx % 2 === 1 ? length / nx / Math.sin(Math.PI / nx) : Infinity;

  const microLoss = cJ1 * cJ1;
  const macroGain = d0 * cU * cU;
  const cross = cU * (cS + cJ2 * cP + 4 * lambda * cJ1);
  const delta1 = cMc / microLoss;
  const delta2 = (cMc * macroGain) / (cross * cross + microLoss * macroGain);
  const delta3 = 1 / (2 * cJ1 * cU * cP);
  const deltaMax = Math.min(delta1, delta2, delta3);
  // K_δ peaks where its two branches cross.
  const delta = config.delta ?? Math.min(DELTA_SHARE * deltaMax, cMc / (microLoss + macroGain));

  const kDelta = Math.min(cMc - delta * microLoss, delta * macroGain) / 2;
  const alpha = microLoss + 4 * (lambda * cU) ** 2;
  const kappa = delta === 0 ? 0 : kDelta / (0.5 + delta * (cJ1 * cU * cP + alpha * dtMax));
  const isTreated =
    config.flux !== "upwind" && stepsOf(config.time).isPaperScheme && dtMax < Infinity;
  const isBounded = isTreated && delta > 0 && delta < deltaMax;
  return {
    ...profiles,
    cMc,
    cU,
    cJ1,
    cJ2,
    cS,
    cP,
    delta1,
    delta2,
    delta3,
    deltaMax,
    delta,
    kDelta,
    kappa,
    rateBound: isBounded ? Math.log1p(dtMax * kappa) / (2 * dtMax) : null,
  };
}

/** The `rateBound` of a run. Undefined in a setting that the paper does not treat. */
export function paperBound(run: Setting): number | null | undefined {
  return isPaperSetting(run.config, gridOf(run)) ? constants(run).rateBound : undefined;
}
