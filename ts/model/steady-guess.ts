/** What can be told of F∞ without solving for it: all of it where it is uniform, and else a guess. */
import { sharesOf, sides, type Species, speciesNames, wallsOf } from "../config/boundary.js";
import { coefficientsOf, keepsMassDifference } from "../config/coefficients.js";
import { type ConfigError, invalid, show } from "../config/errors.js";
import { hasVaryingSources, varyingSources } from "../config/sources.js";
import { type Densities, findEquilibrium } from "./equilibrium.js";
import { firstEntering } from "./inflow.js";
import { absorptionOf, meanRate, rateAt } from "./rates.js";
import type { Equations } from "./setting.js";
import { escapeRate, leakRate, supplyRate } from "./throughput.js";

/** Values that differ by no more than this share of themselves differ by rounding alone. */
const ROUNDING = 16 * Number.EPSILON;

export interface Guess {
  densities: Densities;
  /** Whether the profiles times these densities are steady. */
  isExact: boolean;
  /** Why no solver could find the state that the data reach, if none could. A run can do without it. */
  obstacle?: ConfigError;
}

function areEqual(a: number, b: number): boolean {
  return Math.abs(a - b) <= ROUNDING * a;
}

/** Whether G = R ρ_f ρ_g + a ρ at each node, for both species. */
function balances({ rates, grid }: Equations, densities: Densities): boolean {
  const [f, g] = densities;
  return speciesNames.every((species, s) => {
    const absorption = absorptionOf(rates, species);
    return grid.x.every((_, i) =>
      areEqual(
        rateAt(rates[0], i),
        rateAt(rates[1], i) * f * g + rateAt(absorption, i) * densities[s],
      ),
    );
  });
}

function nothingRecombines(config: Equations["config"]): ConfigError {
  const { generation } = coefficientsOf(config).reaction;
  return invalid(
    "reaction.recombination",
    `is 0 while reaction.generation is ${show(generation)}, so f and g grow for ever and there is no ` +
      `steady state; make it positive, or set both to 0, or set boundary to "vacuum"`,
  );
}

/** In a closed domain, what is generated must also recombine. */
export function requireSteadyState(
  config: Equations["config"],
  generates: boolean,
  recombines: boolean,
): void {
  if (generates && !recombines) throw nothingRecombines(config);
}

const wayOut = (species: Species): string =>
  `set absorption.${species} too, or let a wall lose some ${species}`;

export function growsForEver(species: Species): ConfigError {
  return invalid(
    `absorption.${species}`,
    `is 0 and no wall loses any ${species}, but more of it comes in than can recombine, so ${species} ` +
      `grows without end and there is no steady state; ${wayOut(species)}`,
  );
}

function dependsOnTheWay(species: Species, cause: string): ConfigError {
  return invalid(
    `absorption.${species}`,
    `is 0 and no wall loses any ${species}, so how much of it is left in the end depends on ${cause}, ` +
      `and only a run can tell; ${wayOut(species)}`,
  );
}

/** Neither species can leave, so the data with these mean densities keep their masses. */
function guessClosed(equations: Equations, means: Densities): Guess {
  const { config, grid, rates } = equations;
  const generation = meanRate(rates[0], grid);
  const recombination = meanRate(rates[1], grid);
  const [f, g] = speciesNames.map((species) => supplyRate(equations, species));
  if (!areEqual(f, g) || (f > 0 && recombination === 0))
    return { densities: means, isExact: false, obstacle: growsForEver(f < g ? "g" : "f") };
  const varies = hasVaryingSources(config);
  requireSteadyState(config, generation > 0 && !varies, recombination > 0);
  if (generation > 0 && recombination === 0)
    return { densities: means, isExact: false, obstacle: nothingRecombines(config) };

  const densities = findEquilibrium(generation + f, recombination, means);
  const isConstant = rates[0].length === 1 && rates[1].length === 1;
  const isExact = f === 0 && (isConstant || balances(equations, densities));
  if (!varies || (recombination > 0 && keepsMassDifference(config))) return { densities, isExact };
  const obstacle = dependsOnTheWay("f", `all that ${varyingSources(config)[0]} has added`);
  return { densities, isExact, obstacle };
}

/** The density that a species' inflows stand for, and whether they just make up for what that multiple of χ loses. */
function measureInflows(
  { config, grid, inflows, chi1, chi2 }: Equations,
  species: Species,
): { density: number; isLevel: boolean } {
  const chi = species === "f" ? chi1 : chi2;
  let mass = 0;
  let entered = 0;
  let level: number | undefined;
  let isLevel = true;
  wallsOf(config).forEach((wall, n) => {
    const { lost } = sharesOf(wall, species);
    const inflow = inflows[sides[n]]?.[species];
    const first = firstEntering(sides[n], grid);
    for (let j = first; inflow && j < first + grid.nv / 2; j++) {
      mass += grid.vWeights[j] * lost * chi[j];
      entered += grid.vWeights[j] * inflow[j];
      if (lost > 0) level ??= inflow[j] / (lost * chi[j]);
      isLevel &&= areEqual(inflow[j], (level ?? 0) * lost * chi[j]);
    }
  });
  return {
    density: mass === 0 ? 0 : (isLevel as boolean) ? (level ?? 0) : entered / mass,
    isLevel,
  };
}

/** The multiple of its profile with which a species has no current through the walls, if there is one. */
export function inflowLevel(equations: Equations, species: Species): number | undefined {
  const { density, isLevel } = measureInflows(equations, species);
  return isLevel ? density : undefined;
}

/** The densities with G = R ρ_f ρ_g + e_f ρ_f = R ρ_f ρ_g + e_g ρ_g, for positive rates of escape e. */
export function balanceWithEscape(
  generation: number,
  recombination: number,
  [f, g]: number[],
): Densities {
  const mean = f === g ? f : Math.sqrt(f) * Math.sqrt(g);
  const level =
    (2 * generation) / (mean + Math.hypot(mean, 2 * Math.sqrt(generation * recombination)));
  return [level * (mean / f), level * (mean / g)];
}

/** Both species leave. Each density is about that of its inflow, and what is generated on the way. */
function guessOpen(equations: Equations, escapes: number[]): Guess {
  const { grid, rates } = equations;
  const made = balanceWithEscape(meanRate(rates[0], grid), meanRate(rates[1], grid), escapes);
  const entering = speciesNames.map((species) => measureInflows(equations, species));
  const leaks = speciesNames.map((species) => leakRate(equations, species));
  const [f, g] = entering.map(({ density }, s) => (leaks[s] > 0 ? density : made[s]));
  if (entering.every(({ isLevel }) => isLevel) && balances(equations, [f, g]))
    return { densities: [f, g], isExact: true };
  const [enteredF, enteredG] = entering.map(({ density }, s) =>
    leaks[s] > 0
      ? density * (leaks[s] / escapes[s])
      : supplyRate(equations, speciesNames[s]) / escapes[s],
  );
  return { densities: [enteredF + made[0], enteredG + made[1]], isExact: false };
}

/** One species leaves. All that comes in of the other, which is kept, must recombine with it. */
function guessHalfOpen(equations: Equations, means: Densities, kept: 0 | 1): Guess {
  const { config, grid, rates } = equations;
  const species = speciesNames[kept];
  const partner = speciesNames[1 - kept];
  const generation = meanRate(rates[0], grid);
  const recombination = meanRate(rates[1], grid);
  const arriving = generation + supplyRate(equations, species);
  const surplus = supplyRate(equations, partner) - supplyRate(equations, species);
  if (arriving > 0 && !(recombination > 0 && surplus > 0))
    return { densities: means, isExact: false, obstacle: growsForEver(species) };

  const level = inflowLevel(equations, partner) ?? 0;
  const left = surplus / escapeRate(equations, partner);
  const reacts = recombination > 0 && left > 0;
  const stays = reacts ? arriving / (recombination * left) : means[kept];
  const ordered = (other: number): Densities => (kept === 0 ? [stays, other] : [other, stays]);
  const isExact =
    arriving === 0 && (surplus === 0 || (level > 0 && balances(equations, ordered(level))));
  const guess = { densities: ordered(isExact ? level : left), isExact };
  if (reacts) return guess;
  if (hasVaryingSources(config))
    return {
      ...guess,
      obstacle: dependsOnTheWay(species, `all that ${varyingSources(config)[0]} has added`),
    };
  const hasMet = recombination > 0 && means[0] > 0 && means[1] > 0;
  return hasMet
    ? { ...guess, obstacle: dependsOnTheWay(species, "how much recombines on the way") }
    : guess;
}

/** @param means The mean densities of the data. */
export function guessSteadyState(equations: Equations, means: Densities): Guess {
  const escapes = speciesNames.map((species) => escapeRate(equations, species));
  if (escapes.every((rate) => rate > 0)) return guessOpen(equations, escapes);
  if (escapes.every((rate) => rate === 0)) return guessClosed(equations, means);
  return guessHalfOpen(equations, means, escapes[0] === 0 ? 0 : 1);
}
