/**
 * The steady state F∞ that the data relax to. Where it is uniform it is the equilibrium
 * (ρ_f χ₁, ρ_g χ₂), with G = R ρ_f ρ_g + a ρ for each species.
 */
import { type Species, speciesNames } from "../config/boundary.js";
import { type Coefficients, coefficientsOf, keepsMassDifference } from "../config/coefficients.js";
import { hasVaryingSources } from "../config/sources.js";
import type { Pair } from "./state.js";

/** The density of f, and that of g. */
export type Densities = [f: number, g: number];

interface Equilibrium {
  config: Partial<Coefficients> & { grid: { length: number } };
  rhoInf: number;
  rhoGInf?: number;
  steady?: Pair | undefined;
  negligible?: Species[] | undefined;
}

/**
 * The equilibrium with the conserved masses of data that have these mean densities.
 *
 * With recombination that is the difference m, and ρ_f is the larger root of ρ − (G/R)/ρ = m. The
 * paper prints 4|T| under the square root where 4|T|² belongs. For m < 0 the usual form would cancel,
 * so the root is taken from the product of the two roots.
 */
export function findEquilibrium(
  generation: number,
  recombination: number,
  [f, g]: Densities,
): Densities {
  if (recombination === 0) return [f, g];
  const m = f - g;
  const product = generation / recombination;
  if (generation === 0) {
    const isRounding = Math.abs(m) <= 8 * Number.EPSILON * Math.abs(f);
    return isRounding ? [0, 0] : [Math.max(m, 0), Math.max(-m, 0)];
  }
  const root = Math.hypot(m, 2 * Math.sqrt(product));
  const rho = m >= 0 ? (m + root) / 2 : (2 * product) / (root - m);
  return [rho, product / rho];
}

/** The mean densities of F∞. */
export function equilibriumDensities({ config, rhoInf, rhoGInf = 0 }: Equilibrium): Densities {
  const { generation, recombination } = coefficientsOf(config).reaction;
  const follows =
    typeof generation === "number" && typeof recombination === "number" && generation > 0;
  return [
    rhoInf,
    follows && keepsMassDifference(config) ? generation / recombination / rhoInf : rhoGInf,
  ];
}

/** The same, with 0 for one that is negligible. */
export function significantDensities(run: Equilibrium): Densities {
  const [f, g] = equilibriumDensities(run).map((density, s) =>
    run.negligible?.includes(speciesNames[s]) ? 0 : density,
  );
  return [f, g];
}

/** The densities by which the norm divides: those at equilibrium, and 1 for one that is 0 or negligible. */
export function normDensities(run: Equilibrium): Densities {
  const [f, g] = significantDensities(run);
  return [f || 1, g || 1];
}

/** Multiples of the profiles, rounded as the core rounds them; by default a uniform F∞. */
export function equilibriumRows(
  run: Equilibrium & Record<"chi1" | "chi2", Float64Array>,
  [f, g] = equilibriumDensities(run),
): Pair {
  return { f: run.chi1.map((chi) => chi * f), g: run.chi2.map((chi) => chi * g) };
}

/** F∞: one row for all nodes where it is uniform, and else a row for each. */
export function steadyRows(run: Parameters<typeof equilibriumRows>[0]): Pair {
  return run.steady ?? equilibriumRows(run);
}

export function repeatRow(row: Float64Array, count: number): Float64Array {
  const values = new Float64Array(count * row.length);
  for (let i = 0; i < count; i++) values.set(row, i * row.length);
  return values;
}

/** Adds `factor` times such rows to a distribution, in place. */
export function addRows(values: Float64Array, factor: number, row: Float64Array): Float64Array {
  for (let k = 0; k < values.length;) {
    for (let j = 0; j < row.length; j++) values[k++] += factor * row[j];
  }
  return values;
}

/** ‖F∞‖ in the weighted norm. A species that dies out adds nothing, but the norm is never 0. */
export function equilibriumNorm(run: Equilibrium): number {
  const [f, g] = significantDensities(run);
  return Math.sqrt(run.config.grid.length * (f + g || 1));
}

/**
 * A density of the size of the data. Errors of a species that dies out are measured beside it, and not
 * beside the 1 of `normDensities`, which depends on the user's units.
 */
export function typicalDensity(run: Equilibrium & { totalMass?: number }): number {
  return (run.totalMass ?? 0) / run.config.grid.length || 1;
}

/** ‖F∞‖ in the norm of errors; where both species die out or the sources vary, the norm of a typical state. */
export function errorNormScale(run: Parameters<typeof typicalDensity>[0]): number {
  const [f, g] = hasVaryingSources(run.config) ? [0, 0] : significantDensities(run);
  return Math.sqrt(run.config.grid.length * (f + g || typicalDensity(run)));
}

/** The mass difference ∬ (f − g) dx dv of F∞. */
export function equilibriumMassDifference(run: Equilibrium): number {
  const [f, g] = equilibriumDensities(run);
  return run.config.grid.length * (f - g);
}
