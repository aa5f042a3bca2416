/** The weighted product of the paper's section 4, and the perturbation that it measures. */
import { addRows, equilibriumRows, normDensities, steadyRows } from "../model/equilibrium.js";
import type { Setting } from "../model/setting.js";
import type { Pair, State } from "../model/state.js";
import { compensatedSum } from "../model/summation.js";
import { gridOf } from "./shapes.js";

/** Full distributions, which may know their own perturbation better than a subtraction would. */
export type Distributions = Pick<State, "f" | "g" | "perturbation">;

/** F − F∞. */
export function perturbation(run: Setting, state: Distributions): Pair {
  gridOf(run, state);
  const equilibrium = steadyRows(run);
  const [f, g] = (["f", "g"] as const).map(
    (species) =>
      state.perturbation?.[species].slice() ??
      addRows(new Float64Array(state[species]), -1, equilibrium[species]),
  );
  return { f, g };
}

/** ⟨A, B⟩ = ∬ (f_A f_B / ρ_f χ₁ + g_A g_B / ρ_g χ₂) dx dv, with the mean densities of F∞, or 1 for one that is 0. */
export function product(run: Setting, a: Pair, b: Pair): number {
  const grid = gridOf(run, a, b);
  const { f, g } = equilibriumRows(run, normDensities(run));
  const terms = new Float64Array(grid.nx);
  for (let i = 0, k = 0; i < grid.nx; i++) {
    // Divided first: in a thin tail the bare product would underflow.
    for (let j = 0; j < grid.nv; j++, k++)
      terms[i] += grid.vWeights[j] * ((a.f[k] / f[j]) * b.f[k] + (a.g[k] / g[j]) * b.g[k]);
  }
  return compensatedSum(terms, grid.xWeights);
}

/** ‖F‖ in the weighted product. Of a perturbation, it is the `distance`. */
export function norm(run: Setting, pair: Pair): number {
  return Math.sqrt(product(run, pair, pair));
}
