/** A configuration made discrete: all that the core needs to start. */
import type { ResolvedConfig } from "../config/resolve.js";
import { addRows, equilibriumDensity, equilibriumRows } from "./equilibrium.js";
import { createGrid, type Grid } from "./grid.js";
import { createInitialData } from "./initial-data.js";
import { createProfile } from "./profiles.js";
import type { Pair } from "./state.js";
import { compensatedSum } from "./summation.js";

/** What fixes the discrete equations. A result and a simulation are both settings. */
export interface Setting {
  readonly config: ResolvedConfig;
  readonly chi1: Float64Array;
  readonly chi2: Float64Array;
  readonly rhoInf: number;
}

export interface Problem extends Setting {
  grid: Grid;
  /** F∞ at each velocity, and its mass difference. */
  equilibrium: Pair & { massDifference: number };
  /** The mass of f + g at t = 0 or at equilibrium, whichever is larger. */
  totalMass: number;
}

/** The problem, and its unknowns at t = 0: the data, less F∞ in the linearized model. */
export function discretize(config: ResolvedConfig): { problem: Problem; unknowns: Pair } {
  const grid = createGrid(config.grid);
  const chi1 = createProfile("chi1", config, grid);
  const chi2 = createProfile("chi2", config, grid);
  const { f, g } = createInitialData(config, { ...grid, chi1, chi2 });

  const [meanF, meanG] = [f, g].map((values) => (grid.dv * compensatedSum(values)) / grid.nx);
  const rhoInf = equilibriumDensity(meanF - meanG);
  const equilibrium = {
    ...equilibriumRows({ chi1, chi2, rhoInf }),
    massDifference: grid.length * (rhoInf - 1 / rhoInf),
  };
  if (config.model === "linearized") {
    addRows(f, -1, equilibrium.f);
    addRows(g, -1, equilibrium.g);
  }
  const totalMass = grid.length * Math.max(meanF + meanG, rhoInf + 1 / rhoInf);
  return {
    problem: { config, grid, chi1, chi2, rhoInf, equilibrium, totalMass },
    unknowns: { f, g },
  };
}
