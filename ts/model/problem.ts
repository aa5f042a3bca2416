/** A configuration made discrete: all that the core needs to start. */
import { brief, invalid, type Warning } from "../config/errors.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { isFourier } from "../config/space.js";
import {
  addRows,
  equilibriumDensities,
  equilibriumMassDifference,
  equilibriumRows,
  findEquilibrium,
} from "./equilibrium.js";
import { gridFor, type Grid, meanDensity } from "./grid.js";
import { createInitialData } from "./initial-data.js";
import { findProfileWarnings } from "./profile-warnings.js";
import { createProfile, sampleProfile } from "./profiles.js";
import type { Pair } from "./state.js";
import { requireUniformMesh } from "./uniformity.js";

/** What fixes the discrete equations. A result and a simulation are both settings. */
export interface Setting {
  readonly config: ResolvedConfig;
  readonly chi1: Float64Array;
  readonly chi2: Float64Array;
  readonly rhoInf: number;
  /** Needed only without generation, where it does not follow from `rhoInf`. */
  readonly rhoGInf?: number;
}

export interface Problem extends Setting {
  rhoGInf: number;
  grid: Grid;
  /** F∞ at each velocity, and its mass difference. */
  equilibrium: Pair & { massDifference: number };
  /** The mass of f + g at t = 0 or at equilibrium, whichever is larger. */
  totalMass: number;
  /** What was noticed in making it, which its arrays no longer show. */
  warnings: Warning[];
}

export function createProblem(
  setting: Setting,
  grid: Grid,
  totalMass: number,
  warnings: Warning[],
): Problem {
  const [{ config, chi1, chi2 }, [rhoInf, rhoGInf]] = [setting, equilibriumDensities(setting)];
  const massDifference = equilibriumMassDifference(setting);
  const equilibrium = { ...equilibriumRows(setting), massDifference };
  return { config, grid, chi1, chi2, rhoInf, rhoGInf, equilibrium, totalMass, warnings };
}

/** Without a reaction a species keeps its mean density, and the linearized model lets that be anything. */
function keptMean(
  species: keyof Pair,
  mean: number,
  values: Float64Array,
  grid: Grid,
  config: ResolvedConfig,
): number {
  if (config.reaction?.recombination !== 0) return mean;
  if (Math.abs(mean) <= 16 * Number.EPSILON * meanDensity(values.map(Math.abs), grid)) return 0;
  if (mean > 0) return mean;
  const cure = "add a multiple of its profile";
  const fault = `has the mean density ${brief(mean)}, which it keeps without a reaction`;
  throw invalid(`initial.${species}`, `${fault}, but an equilibrium must not be negative; ${cure}`);
}

/** The problem, and its unknowns at t = 0: the data, less F∞ in the linearized model. */
export function discretize(config: ResolvedConfig): { problem: Problem; unknowns: Pair } {
  const grid = gridFor(config);
  if (isFourier(config)) requireUniformMesh(grid, 'space.method = "fourier"');
  const chi1 = createProfile("chi1", config, grid);
  const chi2 = createProfile("chi2", config, grid);
  const { f, g, ...data } = createInitialData(config, grid, { chi1, chi2 });
  const warnings = [...findProfileWarnings(config, grid), ...data.warnings];

  const [meanF, meanG] = [f, g].map((values) => meanDensity(values, grid));
  const found = findEquilibrium(config, [meanF, meanG]);
  const [rhoInf, rhoGInf] = [
    keptMean("f", found[0], f, grid, config),
    keptMean("g", found[1], g, grid, config),
  ];
  const totalMass = grid.length * (Math.max(meanF + meanG, rhoInf + rhoGInf) || 1);
  const problem = createProblem({ config, chi1, chi2, rhoInf, rhoGInf }, grid, totalMass, warnings);
  if (config.model === "linearized") {
    addRows(f, -1, problem.equilibrium.f);
    addRows(g, -1, problem.equilibrium.g);
  }
  return { problem, unknowns: { f, g } };
}

/** The same configuration as plain data: each function is replaced by the values that it gives. */
export function withoutFunctions(config: ResolvedConfig): ResolvedConfig {
  const grid = gridFor(config);
  const plain = { ...config, initial: { ...config.initial } };
  for (const key of ["chi1", "chi2"] as const) {
    if (typeof config[key] === "function") plain[key] = [...sampleProfile(key, config, grid)];
  }
  const sampled = (["f", "g"] as const).filter((key) => typeof config.initial[key] === "function");
  if (sampled.length === 0) return plain;
  const [chi1, chi2] = [createProfile("chi1", plain, grid), createProfile("chi2", plain, grid)];
  const data = createInitialData(config, grid, { chi1, chi2 });
  for (const key of sampled) plain.initial[key] = Array.from(data[key]);
  return plain;
}
