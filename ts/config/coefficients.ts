/** The constants of the equations: `epsilon`, `reaction` and `scattering`. */
import { invalid } from "./errors.js";
import { limits } from "./limits.js";
import { type Parameters, resolveReal } from "./numbers.js";
import type { Config } from "./schema.js";

export interface Coefficients {
  epsilon: number;
  reaction: { generation: number; recombination: number };
  scattering: { f: number; g: number };
}

const paper: Coefficients = {
  epsilon: 1,
  reaction: { generation: 1, recombination: 1 },
  scattering: { f: 0, g: 0 },
};

/** Those that a stored configuration leaves out are the paper's. */
export function coefficientsOf(config: Partial<Coefficients>): Coefficients {
  const {
    epsilon = paper.epsilon,
    reaction = paper.reaction,
    scattering = paper.scattering,
  } = config;
  return { epsilon, reaction, scattering };
}

/** Each key with its value, in the order that the core takes them. */
export function listCoefficients(config: Partial<Coefficients>): [path: string, value: number][] {
  const { epsilon, reaction, scattering } = coefficientsOf(config);
  return [
    ["epsilon", epsilon],
    ["reaction.generation", reaction.generation],
    ["reaction.recombination", reaction.recombination],
    ["scattering.f", scattering.f],
    ["scattering.g", scattering.g],
  ];
}

/** The keys whose values are not the paper's, each with its value and the paper's. */
export function departures(config: Partial<Coefficients>): [string, number, number][] {
  const usual = listCoefficients(paper);
  return listCoefficients(config)
    .map(([path, value], n): [string, number, number] => [path, value, usual[n][1]])
    .filter(([, value, theirs]) => value !== theirs);
}

export function requirePaperEquations(subject: string, config: Partial<Coefficients>): void {
  for (const [path, value, theirs] of departures(config)) {
    const cure = `set it to ${theirs}, or do without that`;
    throw invalid(path, `is ${value}, but ${subject} belongs to the paper's equations; ${cure}`);
  }
}

export function resolveCoefficients(config: Config, parameters: Parameters): Coefficients {
  const rate = (path: string, given: unknown): number => {
    const value = resolveReal(path, given, parameters, "non-negative");
    return value === 0 ? 0 : resolveReal(path, value, parameters, "positive");
  };
  const epsilon = resolveReal("epsilon", config.epsilon ?? 1, parameters, "positive");
  if (epsilon < limits.epsilon) {
    const limit = `the limit of ${limits.epsilon} that double precision sets`;
    const cure = "use that, which is as close to the diffusion limit";
    throw invalid("epsilon", `= ${epsilon} is below ${limit}; ${cure}`);
  }
  const generation = rate("reaction.generation", config.reaction?.generation ?? 1);
  const recombination = rate("reaction.recombination", config.reaction?.recombination ?? 1);
  if (generation > 0 && recombination === 0) {
    throw invalid(
      "reaction.recombination",
      `is 0 while reaction.generation is ${generation}, so f and g grow for ever and there is no ` +
        `steady state; make it positive, or set both to 0`,
    );
  }
  const [f, g] = (["f", "g"] as const).map((key) =>
    rate(`scattering.${key}`, config.scattering?.[key] ?? 0),
  );
  return { epsilon, reaction: { generation, recombination }, scattering: { f, g } };
}
