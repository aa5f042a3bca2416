/** A configuration made discrete: all that the core needs to start. */
import { isOpen, type Side } from "../config/boundary.js";
import { listRates } from "../config/coefficients.js";
import { brief, type ConfigError, invalid, type Warning } from "../config/errors.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { spaceOf } from "../config/space.js";
import {
  addRows,
  equilibriumDensities,
  equilibriumMassDifference,
  equilibriumRows,
  steadyRows,
} from "./equilibrium.js";
import { type Grid, gridFor, meanDensity } from "./grid.js";
import { createInflows } from "./inflow.js";
import { createInitialData, sampleInitialData } from "./initial-data.js";
import { findProfileWarnings } from "./profile-warnings.js";
import { createProfile, sampleProfile } from "./profiles.js";
import { createRates, findRateWarnings, type Rates } from "./rates.js";
import type { Pair } from "./state.js";
import { guessSteadyState } from "./steady-guess.js";
import { requireUniformMesh } from "./uniformity.js";

/** What fixes the discrete equations. A result and a simulation are both settings. */
export interface Setting {
  readonly config: ResolvedConfig;
  readonly chi1: Float64Array;
  readonly chi2: Float64Array;
  readonly rhoInf: number;
  /** Needed only where it does not follow from `rhoInf`. */
  readonly rhoGInf?: number;
  /** F∞, unless it is uniform. */
  readonly steady?: Pair | undefined;
}

/** The equations on their grid. */
export interface Equations extends Pick<Setting, "config" | "chi1" | "chi2"> {
  grid: Grid;
  rates: Rates;
  inflows: Partial<Record<Side, Pair>>;
}

export interface Problem extends Setting, Equations {
  rhoGInf: number;
  /** F∞ as `steadyRows` gives it, and its mass difference. */
  equilibrium: Pair & { massDifference: number };
  /** The mass of f + g at t = 0 or at equilibrium, whichever is larger. */
  totalMass: number;
  /** What was noticed in making it, which its arrays no longer show. */
  warnings: Warning[];
}

export function createEquations(
  config: ResolvedConfig,
  grid: Grid,
  { chi1, chi2 } = {
    chi1: createProfile("chi1", config, grid),
    chi2: createProfile("chi2", config, grid),
  },
): Equations {
  const inflows = createInflows({ config, chi1, chi2 }, grid);
  return { config, grid, chi1, chi2, rates: createRates(config, grid), inflows };
}

export function createProblem(
  setting: Setting & Equations,
  totalMass: number,
  warnings: Warning[],
): Problem {
  const { f, g } = steadyRows(setting);
  const rhoGInf = equilibriumDensities(setting)[1];
  const equilibrium = { f, g, massDifference: equilibriumMassDifference(setting) };
  return { ...setting, rhoGInf, equilibrium, totalMass, warnings };
}

/** Without a reaction a species keeps its mean density, and the linearized model lets that be anything. */
function keptMean(
  species: keyof Pair,
  mean: number,
  values: Float64Array,
  { config, grid, rates }: Equations,
): number {
  if (rates[1].some(Boolean) || isOpen(config)) return mean;
  if (Math.abs(mean) <= 16 * Number.EPSILON * meanDensity(values.map(Math.abs), grid)) return 0;
  if (mean > 0) return mean;
  const cure = "add a multiple of its profile";
  const fault = `has the mean density ${brief(mean)}, which it keeps without a reaction`;
  throw invalid(`initial.${species}`, `${fault}, but an equilibrium must not be negative; ${cure}`);
}

function notUniform(config: ResolvedConfig): ConfigError {
  const reason = isOpen(config)
    ? "the open walls do not let in an equilibrium"
    : "the ratio of generation to recombination depends on x";
  return invalid(
    "model",
    `is "linearized", which needs a uniform steady state, but ${reason}; set it to "nonlinear"`,
  );
}

/**
 * The problem, and its unknowns at t = 0: the data, less F∞ in the linearized model. Where F∞ is not
 * uniform, `steady` is only a guess at it.
 */
export function discretize(config: ResolvedConfig): { problem: Problem; unknowns: Pair } {
  const grid = gridFor(config);
  const { name, takesInhomogeneity } = spaceOf(config);
  if (!takesInhomogeneity) requireUniformMesh(grid, `space.method = "${name}"`);
  const equations = createEquations(config, grid);
  const { f, g, ...data } = createInitialData(config, grid, equations);
  const warnings = [
    ...findProfileWarnings(config, grid),
    ...findRateWarnings(config, grid, equations.rates),
    ...data.warnings,
  ];

  const [meanF, meanG] = [f, g].map((values) => meanDensity(values, grid));
  const { densities, isExact } = guessSteadyState(equations, [meanF, meanG]);
  if (!isExact && config.model === "linearized") throw notUniform(config);
  const rhoInf = keptMean("f", densities[0], f, equations);
  const rhoGInf = keptMean("g", densities[1], g, equations);
  const setting = { ...equations, rhoInf, rhoGInf };
  const spread = (row: Float64Array): Float64Array => addRows(new Float64Array(f.length), 1, row);
  const rows = isExact ? undefined : equilibriumRows(setting);
  const steady = rows && { f: spread(rows.f), g: spread(rows.g) };
  const totalMass = grid.length * (Math.max(meanF + meanG, rhoInf + rhoGInf) || 1);
  const problem = createProblem({ ...setting, steady }, totalMass, warnings);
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
  if (listRates(config).some((rate) => typeof rate === "function")) {
    const values = createRates(config, grid);
    const [generation, recombination, f, g] = listRates(config).map((rate, n) =>
      typeof rate === "function" ? [...values[n]] : rate,
    );
    Object.assign(plain, { reaction: { generation, recombination }, scattering: { f, g } });
  }
  const sampled = (["f", "g"] as const).filter((key) => typeof config.initial[key] === "function");
  if (sampled.length === 0) return plain;
  const chi1 = createProfile("chi1", plain, grid);
  const chi2 = createProfile("chi2", plain, grid);
  const data = sampleInitialData(config, grid, { chi1, chi2 });
  for (const key of sampled) {
    plain.initial[key] = Array.from(data[key]);
    // The projection of a positive function may dip below 0.
    if (config.model === "nonlinear" && data[key].some((value) => value < 0))
      plain.initial.allowNegative = true;
  }
  return plain;
}
