/** The coefficients of the equations: `epsilon`, `reaction`, `scattering`, `absorption` and `boundary`. */
import { resolveNodeValues } from "./arrays.js";
import {
  type Boundary,
  describeWalls,
  isOpen,
  mostLost,
  requireTorus,
  resolveBoundary,
  speciesNames,
} from "./boundary.js";
import { brief, invalid, isList, show } from "./errors.js";
import { parse, type Scope } from "./expression/parse.js";
import type { Layout } from "./grid.js";
import { limits } from "./limits.js";
import { type Definitions, resolveReal } from "./numbers.js";
import { type Config, ratePaths } from "./schema.js";
import { dependsOnTime } from "./sources.js";
import { spaceOf } from "./space.js";
import { valueAt } from "./validate.js";

/** A constant, or what depends on x: an expression, the values at the nodes, or a function. */
export type Rate<Callback = (x: number) => number> = number | string | number[] | Callback;
/** The generation may depend on t too. */
type AnyRate = Rate<(x: number, t: number) => number>;

export interface Coefficients {
  epsilon: number;
  reaction: { generation: AnyRate; recombination: Rate };
  scattering: { f: Rate; g: Rate };
  /** A resolved configuration leaves it out where it is 0. */
  absorption?: { f: Rate; g: Rate };
  boundary: Boundary;
}

const paper: Required<Coefficients> = {
  epsilon: 1,
  reaction: { generation: 1, recombination: 1 },
  scattering: { f: 0, g: 0 },
  absorption: { f: 0, g: 0 },
  boundary: "periodic",
};

/** Those that a stored configuration leaves out are the paper's. */
export function coefficientsOf(config: Partial<Coefficients>): Required<Coefficients> {
  const {
    epsilon = paper.epsilon,
    reaction = paper.reaction,
    scattering = paper.scattering,
    absorption = paper.absorption,
    boundary = paper.boundary,
  } = config;
  return { epsilon, reaction, scattering, absorption, boundary };
}

/** G, R, σ_f, σ_g, a_f and a_g, as `ratePaths` lists them. */
export function listRates(config: Partial<Coefficients>): AnyRate[] {
  const { reaction, scattering, absorption } = coefficientsOf(config);
  const { generation, recombination } = reaction;
  return [generation, recombination, scattering.f, scattering.g, absorption.f, absorption.g];
}

/** The sections of such a list. */
export function rateSections(rates: AnyRate[]): Omit<Coefficients, "epsilon" | "boundary"> {
  const [recombination, sigmaF, sigmaG, f, g] = rates.slice(1) as Rate[];
  return {
    reaction: { generation: rates[0], recombination },
    scattering: { f: sigmaF, g: sigmaG },
    ...((f !== 0 || g !== 0) && { absorption: { f, g } }),
  };
}

export function hasAbsorption(config: Partial<Coefficients>): boolean {
  const { f, g } = coefficientsOf(config).absorption;
  return f !== 0 || g !== 0;
}

/** Whether no wall and no trap changes the mass difference. */
export function keepsMassDifference(config: Partial<Coefficients>): boolean {
  return !isOpen(config) && !hasAbsorption(config);
}

/** Whether both species leave for good, through a wall or by absorption. The steady state then needs no data. */
export function forgetsData(config: Partial<Coefficients>): boolean {
  const { absorption } = coefficientsOf(config);
  return speciesNames.every(
    (species) => absorption[species] !== 0 || mostLost(config, species) > 0,
  );
}

/** The keys whose values are not the paper's, each with its value and the paper's, as text. */
export function departures(config: Partial<Coefficients>): [string, string, string][] {
  const [own, theirs] = [coefficientsOf(config), paper].map((each) => [
    each.epsilon,
    ...listRates(each),
  ]);
  const text = (value: AnyRate): string => (typeof value === "number" ? brief(value) : show(value));
  return ["epsilon", ...ratePaths].flatMap((path, n): [string, string, string][] =>
    own[n] === theirs[n] ? [] : [[path, text(own[n]), text(theirs[n])]],
  );
}

export function requirePaperEquations(subject: string, config: Partial<Coefficients>): void {
  requireTorus(subject, config, ", or do without that");
  for (const [path, value, theirs] of departures(config)) {
    const cure = `set it to ${theirs}, or do without that`;
    throw invalid(path, `is ${value}, but ${subject} belongs to the paper's equations; ${cure}`);
  }
}

/** What keeps the Fourier modes from being independent near equilibrium, if anything does. */
export function inhomogeneity(config: Partial<Coefficients>): string | undefined {
  if (coefficientsOf(config).boundary !== "periodic")
    return `boundary gives ${describeWalls(config)}`;
  const path = ratePaths.find((_, n) => typeof listRates(config)[n] !== "number");
  return path && `${path} depends on ${dependsOnTime(valueAt(config, path), config) ? "t" : "x"}`;
}

/** @param cure Another way out. */
export function requireHomogeneous(
  subject: string,
  config: Partial<Coefficients>,
  cure = "",
): void {
  requireTorus(subject, config, cure);
  listRates(config).forEach((rate, n) => {
    if (typeof rate === "number") return;
    const need = `${subject} needs constant coefficients`;
    throw invalid(ratePaths[n], `is ${show(rate)}, but ${need}; give a number${cure}`);
  });
}

/** What the expression of a rate may hold. */
export function rateScope(path: string): Pick<Scope, "variables" | "timeAxis"> {
  return { variables: ["x"], ...(path === "reaction.generation" && { timeAxis: "v" }) };
}

function resolveRate(path: string, given: unknown, definitions: Definitions, layout: Layout): Rate {
  if (typeof given === "function") return given as Rate;
  if (isList(given)) return resolveNodeValues(path, given, layout);
  const scope = { path, definitions, ...rateScope(path) };
  if (typeof given === "string" && parse(given, scope).kind !== "number") return given;
  const value = resolveReal(path, given, definitions, "non-negative");
  return value === 0 ? 0 : resolveReal(path, value, definitions, "positive");
}

export function resolveCoefficients(
  config: Config,
  definitions: Definitions,
  layout: Layout,
): Coefficients {
  const epsilon = resolveReal("epsilon", config.epsilon ?? 1, definitions, "positive");
  if (epsilon < limits.epsilon) {
    const limit = `the limit of ${limits.epsilon} that double precision sets`;
    const cure = "use that, which is as close to the diffusion limit";
    throw invalid("epsilon", `= ${epsilon} is below ${limit}; ${cure}`);
  }
  const usual = listRates(paper);
  const rates = ratePaths.map((path, n) => {
    const given = valueAt(config, path) ?? null;
    return given === null ? usual[n] : resolveRate(path, given, definitions, layout);
  });
  const coefficients = {
    epsilon,
    ...rateSections(rates),
    boundary: resolveBoundary(config, definitions, layout.nv),
  };
  const { name, takesInhomogeneity } = spaceOf(config);
  if (!takesInhomogeneity) {
    requireHomogeneous(`space.method = "${name}"`, coefficients, ', or set space.method to "dg"');
  }
  return coefficients;
}
