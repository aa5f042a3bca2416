/** States as users get them. */
import { density } from "../diagnostics/moments.js";
import { addRows } from "../model/equilibrium.js";
import type { Grid } from "../model/grid.js";
import type { Problem } from "../model/problem.js";
import type { Pair, State } from "../model/state.js";

export function withDensities({ f, g }: Pair, grid: Grid, t: number): State {
  return { t, f, g, rhoF: density(f, grid), rhoG: density(g, grid) };
}

export function toState({ config, grid, equilibrium }: Problem, unknowns: Pair, t: number): State {
  const isLinearized = config.model === "linearized";
  const [f, g] = (["f", "g"] as const).map((species) =>
    isLinearized ? addRows(unknowns[species].slice(), 1, equilibrium[species]) : unknowns[species],
  );
  const state = withDensities({ f, g }, grid, t);
  return isLinearized ? { ...state, perturbation: unknowns } : state;
}
