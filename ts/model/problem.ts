/** A configuration made discrete: all that the core needs to start. */
import { isOpen } from "../config/boundary.js";
import { hasAbsorption, keepsMassDifference } from "../config/coefficients.js";
import { brief, ConfigError, invalid, type Warning } from "../config/errors.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { hasVaryingSources, varyingSources } from "../config/sources.js";
import { spaceOf } from "../config/space.js";
import {
  addRows,
  equilibriumDensities,
  equilibriumMassDifference,
  equilibriumRows,
  repeatRow,
  steadyRows,
} from "./equilibrium.js";
import { type Grid, gridFor, meanDensity } from "./grid.js";
import { createInflows } from "./inflow.js";
import { createInitialData } from "./initial-data.js";
import type { Sampled } from "./inputs/sampling.js";
import { createProfiles } from "./profiles.js";
import { createRates } from "./rates.js";
import type { Equations, Setting } from "./setting.js";
import { suppliedDensity } from "./sources/supply.js";
import type { Pair } from "./state.js";
import { type Guess, guessSteadyState } from "./steady-guess.js";
import { requireUniformMesh } from "./uniformity.js";

export interface Problem extends Setting, Equations {
  rhoGInf: number;
  /** F∞ as `steadyRows` gives it, and its mass difference. */
  equilibrium: Pair & { massDifference: number };
  /** The mass of f + g at t = 0, at equilibrium or as sources in time make it, whichever is largest. */
  totalMass: number;
  /** What was noticed in making it, which its arrays no longer show. */
  warnings: Warning[];
}

/** A problem whose F∞ may still have to be solved for. */
export type GuessedProblem = Problem & Omit<Guess, "densities">;

export function createEquations(
  config: ResolvedConfig,
  grid: Grid,
  { chi1, chi2 } = createProfiles(config, grid),
): Equations {
  const { name, takesInhomogeneity } = spaceOf(config);
  if (!takesInhomogeneity) requireUniformMesh(grid, `space.method = "${name}"`);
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
  if (rates[1].some(Boolean) || !keepsMassDifference(config)) return mean;
  if (Math.abs(mean) <= 16 * Number.EPSILON * meanDensity(values.map(Math.abs), grid)) return 0;
  if (mean > 0) return mean;
  const cure = "add a multiple of its profile";
  const fault = `has the mean density ${brief(mean)}, which it keeps without a reaction`;
  throw invalid(`initial.${species}`, `${fault}, but an equilibrium must not be negative; ${cure}`);
}

function notUniform(config: ResolvedConfig): ConfigError {
  const reasons = [
    hasVaryingSources(config) && `${varyingSources(config)[0]} depends on t`,
    isOpen(config) && "the open walls do not let in an equilibrium",
    hasAbsorption(config) && "no uniform state balances the generation and the absorption",
    "the ratio of generation to recombination depends on x",
  ];
  return invalid(
    "model",
    `is "linearized", which needs a uniform steady state, but ${String(reasons.find(Boolean))}; set it to "nonlinear"`,
  );
}

/** Fourier modes evolve the distance from a uniform steady state. */
function requireModesToRelax({ config }: Equations, { isExact, obstacle }: Guess): void {
  if (isExact || !obstacle || spaceOf(config).takesInhomogeneity) return;
  const need = 'space.method = "fourier" needs one, so else set that to "dg"';
  throw new ConfigError(obstacle.path, `${obstacle.message}. And ${need}`);
}

/**
 * The problem for some data at t = 0. Where F∞ is not uniform, `steady` is only a guess at it.
 * @param data They may be left out where both species can leave, since the steady state then forgets them.
 */
export function guessProblem(equations: Equations, data?: Pair): GuessedProblem {
  const { config, grid } = equations;
  const [meanF, meanG] = [data?.f, data?.g].map((values) =>
    values ? meanDensity(values, grid) : 0,
  );
  const { densities, ...guess } = guessSteadyState(equations, [meanF, meanG]);
  const isUniform = guess.isExact && !hasVaryingSources(config);
  if (!isUniform && config.model === "linearized") throw guess.obstacle ?? notUniform(config);
  requireModesToRelax(equations, { densities, ...guess });
  const rhoInf = data ? keptMean("f", densities[0], data.f, equations) : densities[0];
  const rhoGInf = data ? keptMean("g", densities[1], data.g, equations) : densities[1];
  const setting = { ...equations, rhoInf, rhoGInf };
  const rows = isUniform ? undefined : equilibriumRows(setting);
  const steady = rows && { f: repeatRow(rows.f, grid.nx), g: repeatRow(rows.g, grid.nx) };
  // Data of the linearized model may have no mean, and still a size.
  const magnitude = (): number =>
    data
      ? meanDensity(
          data.f.map((f, k) => Math.abs(f) + Math.abs(data.g[k])),
          grid,
        )
      : 0;
  const density = Math.max(meanF + meanG, rhoInf + rhoGInf, 2 * suppliedDensity(equations));
  const totalMass = grid.length * (density || magnitude() || 1);
  return { ...createProblem({ ...setting, steady }, totalMass, []), ...guess };
}

/** The problem, and its unknowns at t = 0: the data, less F∞ in the linearized model. */
export function discretize(config: ResolvedConfig): {
  problem: GuessedProblem;
  unknowns: Pair;
  sampled: Map<string, Sampled>;
} {
  const grid = gridFor(config);
  const equations = createEquations(config, grid);
  const { f, g, sampled } = createInitialData(config, grid, equations);
  const problem = guessProblem(equations, { f, g });
  if (config.model === "nonlinear") return { problem, unknowns: { f, g }, sampled };
  const { equilibrium } = problem;
  const unknowns = {
    f: addRows(f.slice(), -1, equilibrium.f),
    g: addRows(g.slice(), -1, equilibrium.g),
  };
  return { problem, unknowns, sampled };
}
