/** What can be told of F∞ without solving for it: all of it where it is uniform, and else a guess. */
import { isOpen, sides } from "../config/boundary.js";
import { coefficientsOf } from "../config/coefficients.js";
import { invalid, show } from "../config/errors.js";
import { type Densities, findEquilibrium } from "./equilibrium.js";
import { firstEntering } from "./inflow.js";
import { meanRate, rateAt } from "./rates.js";
import type { Equations } from "./setting.js";
import type { Pair } from "./state.js";

/** Values that differ by no more than this share of themselves differ by rounding alone. */
const ROUNDING = 16 * Number.EPSILON;

export interface Guess {
  densities: Densities;
  /** Whether the profiles times these densities are F∞ itself. */
  isExact: boolean;
}

function areEqual(a: number, b: number): boolean {
  return Math.abs(a - b) <= ROUNDING * a;
}

/** Whether R ρ_f ρ_g = G at each node. */
function balances(
  { rates: [generation, recombination], grid }: Equations,
  [f, g]: Densities,
): boolean {
  return grid.x.every((_, i) => areEqual(rateAt(generation, i), rateAt(recombination, i) * f * g));
}

/** In a closed domain, what is generated must also recombine. */
export function requireSteadyState(
  config: Equations["config"],
  generates: boolean,
  recombines: boolean,
): void {
  if (!generates || recombines) return;
  const { generation } = coefficientsOf(config).reaction;
  throw invalid(
    "reaction.recombination",
    `is 0 while reaction.generation is ${show(generation)}, so f and g grow for ever and there is no ` +
      `steady state; make it positive, or set both to 0, or set boundary to "vacuum"`,
  );
}

/** A closed domain keeps the masses of data with these mean densities. */
function guessClosed(equations: Equations, means: Densities): Guess {
  const { config, grid, rates } = equations;
  requireSteadyState(config, rates[0].some(Boolean), rates[1].some(Boolean));
  const generation = meanRate(rates[0], grid);
  const recombination = meanRate(rates[1], grid);
  const densities = findEquilibrium(generation, recombination, means);
  const isConstant = rates[0].length === 1 && rates[1].length === 1;
  return { densities, isExact: isConstant || balances(equations, densities) };
}

/** A species' inflows: the density that they stand for, whether they are all just that multiple of χ, and χ's mean speed. */
function measureInflows(
  { grid, inflows, chi1, chi2 }: Equations,
  species: keyof Pair,
): { density: number; isLevel: boolean; speed: number } {
  const chi = species === "f" ? chi1 : chi2;
  let mass = 0;
  let entered = 0;
  let flow = 0;
  let level: number | undefined;
  let isLevel = true;
  for (const side of sides) {
    const inflow = inflows[side]?.[species];
    const first = firstEntering(side, grid);
    for (let j = first; inflow && j < first + grid.nv / 2; j++) {
      mass += grid.vWeights[j] * chi[j];
      entered += grid.vWeights[j] * inflow[j];
      flow += grid.vWeights[j] * (Math.abs(grid.v[j]) * chi[j]);
      level ??= inflow[j] / chi[j];
      isLevel &&= areEqual(inflow[j], level * chi[j]);
    }
  }
  return { density: isLevel ? (level ?? 0) : entered / mass, isLevel, speed: flow / mass };
}

/** The multiple of its profile that all open walls let in of a species, if there is one. */
export function inflowLevel(equations: Equations, species: keyof Pair): number | undefined {
  const { density, isLevel } = measureInflows(equations, species);
  return isLevel ? density : undefined;
}

/** In an open domain, each density is about that of its inflow, and what is generated on the way. */
function guessOpen(equations: Equations): Guess {
  const { config, grid, rates } = equations;
  const f = measureInflows(equations, "f");
  const g = measureInflows(equations, "g");
  const densities: Densities = [f.density, g.density];
  if (f.isLevel && g.isLevel && balances(equations, densities)) return { densities, isExact: true };

  // The root of G = R c² + c · escape.
  const generation = meanRate(rates[0], grid);
  const recombination = meanRate(rates[1], grid);
  const escape = (coefficientsOf(config).epsilon * (f.speed + g.speed)) / grid.length;
  const made =
    (2 * generation) / (escape + Math.hypot(escape, 2 * Math.sqrt(generation * recombination)));
  return { densities: [f.density + made, g.density + made], isExact: false };
}

/** @param means The mean densities of the data. */
export function guessSteadyState(equations: Equations, means: Densities): Guess {
  return isOpen(equations.config) ? guessOpen(equations) : guessClosed(equations, means);
}
