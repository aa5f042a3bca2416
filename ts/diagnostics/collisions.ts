/** The collision operators, and the projection on the null space of the linear one. */
import { equilibriumRows } from "../model/equilibrium.js";
import type { Setting } from "../model/problem.js";
import type { Pair } from "../model/state.js";
import { density } from "./moments.js";
import { norm } from "./norms.js";
import { gridOf, tabulate } from "./shapes.js";

/** Q(f, g) = (χ₁ − ρ_g f, χ₂ − ρ_f g), of full distributions. */
export function collision(run: Setting, state: Pair): Pair {
  const grid = gridOf(run, state);
  const [rhoF, rhoG] = [density(state.f, grid), density(state.g, grid)];
  return {
    f: tabulate(grid, (k, i, j) => run.chi1[j] - rhoG[i] * state.f[k]),
    g: tabulate(grid, (k, i, j) => run.chi2[j] - rhoF[i] * state.g[k]),
  };
}

/** LF = (−f∞ ρ_g − f/ρ∞, −g∞ ρ_f − ρ∞ g), of a perturbation. */
export function linearCollision(run: Setting, pair: Pair): Pair {
  const grid = gridOf(run, pair);
  const { f, g } = equilibriumRows(run);
  const [rhoF, rhoG] = [density(pair.f, grid), density(pair.g, grid)];
  return {
    f: tabulate(grid, (k, i, j) => -f[j] * rhoG[i] - pair.f[k] / run.rhoInf),
    g: tabulate(grid, (k, i, j) => -g[j] * rhoF[i] - pair.g[k] * run.rhoInf),
  };
}

/** ΠF = (ρ_f − ρ_g) (f∞, −g∞) / (ρ∞ + 1/ρ∞), the orthogonal projection on the null space of L. */
export function projection(run: Setting, pair: Pair): Pair {
  const grid = gridOf(run, pair);
  const { f, g } = equilibriumRows(run);
  const rhoG = density(pair.g, grid);
  const mass = run.rhoInf + 1 / run.rhoInf;
  const amounts = density(pair.f, grid).map((rhoF, i) => (rhoF - rhoG[i]) / mass);
  return {
    f: tabulate(grid, (_, i, j) => amounts[i] * f[j]),
    g: tabulate(grid, (_, i, j) => -amounts[i] * g[j]),
  };
}

/** ‖ΠF‖. */
export function macroNorm(run: Setting, pair: Pair): number {
  return norm(run, projection(run, pair));
}

/** ‖(I − Π)F‖, from the remainder itself: Pythagoras would lose it beside a large ΠF. */
export function microNorm(run: Setting, pair: Pair): number {
  const rest = projection(run, pair);
  for (let k = 0; k < rest.f.length; k++) {
    rest.f[k] = pair.f[k] - rest.f[k];
    rest.g[k] = pair.g[k] - rest.g[k];
  }
  return norm(run, rest);
}
