/** The coefficients of the equations: `epsilon`, `reaction`, `scattering` and `boundary`. */
import { resolveNodeValues } from "./arrays.js";
import { type Boundary, describeWalls, requireTorus, resolveBoundary } from "./boundary.js";
import { brief, invalid, isList, show } from "./errors.js";
import { parse } from "./expression/parse.js";
import type { Layout } from "./grid.js";
import { limits } from "./limits.js";
import { type Parameters, resolveReal } from "./numbers.js";
import { type Config, ratePaths } from "./schema.js";
import { spaceOf } from "./space.js";
import { valueAt } from "./validate.js";

/** A constant, or what depends on x: an expression, the values at the nodes, or a function. */
export type Rate = number | string | number[] | ((x: number) => number);

export interface Coefficients {
  epsilon: number;
  reaction: { generation: Rate; recombination: Rate };
  scattering: { f: Rate; g: Rate };
  boundary: Boundary;
}

const paper: Coefficients = {
  epsilon: 1,
  reaction: { generation: 1, recombination: 1 },
  scattering: { f: 0, g: 0 },
  boundary: "periodic",
};

/** Those that a stored configuration leaves out are the paper's. */
export function coefficientsOf(config: Partial<Coefficients>): Coefficients {
  const {
    epsilon = paper.epsilon,
    reaction = paper.reaction,
    scattering = paper.scattering,
    boundary = paper.boundary,
  } = config;
  return { epsilon, reaction, scattering, boundary };
}

/** G, R, σ_f and σ_g, as `ratePaths` lists them. */
export function listRates(config: Partial<Coefficients>): Rate[] {
  const { reaction, scattering } = coefficientsOf(config);
  return [reaction.generation, reaction.recombination, scattering.f, scattering.g];
}

/** The keys whose values are not the paper's, each with its value and the paper's, as text. */
export function departures(config: Partial<Coefficients>): [string, string, string][] {
  const [own, theirs] = [coefficientsOf(config), paper].map((each) => [
    each.epsilon,
    ...listRates(each),
  ]);
  const text = (value: Rate): string => (typeof value === "number" ? brief(value) : show(value));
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
  return path && `${path} depends on x`;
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

function resolveRate(path: string, given: unknown, parameters: Parameters, layout: Layout): Rate {
  if (typeof given === "function") return given as Rate;
  if (isList(given)) return resolveNodeValues(path, given, layout);
  const scope = { path, parameters, variables: ["x"] as const };
  if (typeof given === "string" && parse(given, scope).kind !== "number") return given;
  const value = resolveReal(path, given, parameters, "non-negative");
  return value === 0 ? 0 : resolveReal(path, value, parameters, "positive");
}

export function resolveCoefficients(
  config: Config,
  parameters: Parameters,
  layout: Layout,
): Coefficients {
  const epsilon = resolveReal("epsilon", config.epsilon ?? 1, parameters, "positive");
  if (epsilon < limits.epsilon) {
    const limit = `the limit of ${limits.epsilon} that double precision sets`;
    const cure = "use that, which is as close to the diffusion limit";
    throw invalid("epsilon", `= ${epsilon} is below ${limit}; ${cure}`);
  }
  const usual = listRates(paper);
  const [generation, recombination, f, g] = ratePaths.map((path, n) => {
    const given = valueAt(config, path) ?? null;
    return given === null ? usual[n] : resolveRate(path, given, parameters, layout);
  });
  const coefficients = {
    epsilon,
    reaction: { generation, recombination },
    scattering: { f, g },
    boundary: resolveBoundary(config, parameters),
  };
  const { name, takesInhomogeneity } = spaceOf(config);
  if (!takesInhomogeneity) {
    requireHomogeneous(`space.method = "${name}"`, coefficients, ', or set space.method to "dg"');
  }
  return coefficients;
}
