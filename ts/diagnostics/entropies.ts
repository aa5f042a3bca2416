/** The paper's modified entropy, and Boltzmann's. */
import { invalid } from "../config/errors.js";
import { resolveReal } from "../config/numbers.js";
import { spaceOf } from "../config/space.js";
import { requireBackwardEuler } from "../config/time.js";
import { steadyRows } from "../model/equilibrium.js";
import type { Setting } from "../model/setting.js";
import { compensatedSum } from "../model/summation.js";
import { requirePaperSetting } from "../model/uniformity.js";
import { constants } from "./constants.js";
import { differenceMoment } from "./moments.js";
import { type Distributions, perturbation, product } from "./norms.js";
import { gridOf } from "./shapes.js";
import { l2Product, potentialGradient } from "./torus.js";

export type TimedDistributions = Distributions & { t: number };

/** The step from one state to the next. */
export function stepBetween(previous: { t: number }, state: { t: number }): number {
  if (state.t > previous.t) return state.t - previous.t;
  const cure = "pass a state, and then the one a step before it";
  throw invalid("previous.t", `must be below t = ${state.t}, got ${previous.t}; ${cure}`);
}

export interface ModifiedEntropy {
  /** H_δ, the sum of the terms. */
  value: number;
  /** ½‖F‖², δ⟨J_h, DᶜΦ⟩₂ and δ‖DᶜΦⁿ − DᶜΦⁿ⁻¹‖₂² / 2Δt. */
  terms: [number, number, number];
}

/**
 * H_δ of F − F∞. It needs the paper's grid with an odd `nx`, and backward Euler.
 *
 * @param previous The state one step earlier.
 * @param delta By default that of `constants`.
 */
export function modifiedEntropy(
  run: Setting,
  state: TimedDistributions,
  previous: TimedDistributions,
  delta?: number,
): ModifiedEntropy {
  const grid = gridOf(run);
  requirePaperSetting(run.config, grid, "modifiedEntropy");
  requireBackwardEuler("time.method", "modifiedEntropy", run.config.time);
  const weight = resolveReal("delta", delta ?? constants(run).delta, {}, "non-negative");
  const pair = perturbation(run, state);
  const [field, earlier] = [pair, perturbation(run, previous)].map((each) =>
    potentialGradient(
      run,
      differenceMoment(grid, each, () => 1),
    ),
  );
  const current = differenceMoment(grid, pair, (v) => v);
  const change = field.map((value, i) => value - earlier[i]);
  const terms: ModifiedEntropy["terms"] = [
    product(run, pair, pair) / 2,
    weight * l2Product(run, current, field),
    (weight * l2Product(run, change, change)) / (2 * stepBetween(previous, state)),
  ];
  return { value: terms[0] + terms[1] + terms[2], terms };
}

const ODD_RECIPROCALS = [19, 17, 15, 13, 11, 9, 7, 5, 3].map((n) => 1 / n);

/** f log(f/f∞) − f + f∞, given also the excess f − f∞. */
function entropyDensity(f: number, excess: number, equilibrium: number): number {
  if (f === 0) return equilibrium;
  if (Math.abs(excess) > equilibrium / 4) {
    const logarithm = Math.log(f / equilibrium);
    const inRange = Number.isFinite(logarithm) ? logarithm : Math.log(f) - Math.log(equilibrium);
    return f * inRange - excess;
  }
  // log(f/f∞) = 2 (s + s³/3 + …). The first term and the excess cancel by hand, to excess × s.
  const s = excess / (f + equilibrium);
  let series = 0;
  for (let n = 0; n < ODD_RECIPROCALS.length; n++) series = (series + ODD_RECIPROCALS[n]) * s * s;
  return s * (excess + 2 * f * series);
}

/**
 * ∬ (f log(f/f∞) − f + f∞ + the same for g) dx dv. NaN if f or g is negative anywhere, except that
 * the ripples of `fourier` and `dg` about a true value near 0 count as 0.
 */
export function relativeEntropy(run: Setting, state: Distributions): number {
  const grid = gridOf(run, state);
  const excess = perturbation(run, state);
  const { f, g } = steadyRows(run);
  const least = spaceOf(run.config).isHighOrder && run.config.model === "nonlinear" ? 0 : -Infinity;
  const terms = new Float64Array(grid.nx);
  for (let i = 0, k = 0; i < grid.nx; i++) {
    for (let j = 0; j < grid.nv; j++, k++) {
      terms[i] +=
        grid.vWeights[j] *
        entropyDensity(Math.max(state.f[k], least), excess.f[k], f[k % f.length]);
      terms[i] +=
        grid.vWeights[j] *
        entropyDensity(Math.max(state.g[k], least), excess.g[k], g[k % g.length]);
    }
  }
  return compensatedSum(terms, grid.xWeights);
}
