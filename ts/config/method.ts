/** What in a configuration is its method, and so whether it asks for a scheme's answer or for the equation's. */
import { isList } from "./errors.js";
import { resolveTolerance } from "./numbers.js";
import { withPreset } from "./presets.js";
import { type Config, sampledPaths, type SeriesName } from "./schema.js";
import { definitionsOf, resolveDefinitions } from "./tables.js";
import { assign, validate, valueAt } from "./validate.js";

/** That of a configuration which names no method. Three digits are more than a figure shows. */
export const DEFAULT_ACCURACY = 1e-3;

/** The keys of the paper's finite volumes. They mean nothing to `fourier` and `dg`. */
export const fluxPaths = ["flux", "lambda"];
export const methodPaths = [
  "space.method",
  "space.degree",
  "grid.nx",
  "grid.faces",
  "grid.nv",
  "grid.velocities",
  "initial.sampling",
  "time.method",
  "time.tolerance",
  "time.absoluteTolerance",
  "time.dt",
  "time.dtMax",
  "time.stepAt",
  "solver.method",
  "solver.tolerance",
  "solver.maxIterations",
  ...fluxPaths,
];
/** Series that are defined by the paper's scheme. To ask for one is to ask for that. */
export const schemeSeries: SeriesName[] = ["modifiedEntropy", "truncatedResidual"];

/** Whether these data exist on one grid alone. */
export function isGridData(value: unknown): boolean {
  return value === "random" || isList(value);
}

/** The first key that has such data. */
export function findGridData(config: Config): string | undefined {
  return sampledPaths.find((path) => isGridData(valueAt(config, path)));
}

export function namesMethod(given: Config): boolean {
  const config = withPreset(given);
  // Such a result jumps at each of its faces, and a search would follow every jump.
  const hasCellAverages = ["f", "g"].some(
    (species) => valueAt(config, `initial.${species}.method`) === "finite-volume",
  );
  return (
    methodPaths.some((path) => (valueAt(config, path) ?? null) !== null) ||
    findGridData(config) !== undefined ||
    hasCellAverages ||
    schemeSeries.some((name) => config.diagnostics?.includes(name))
  );
}

export function withoutMethod(config: Config): Config {
  return methodPaths.reduce<Config>((rest, path) => assign(rest, path.split("."), null), config);
}

/** The value of the key `accuracy`, if it is set. */
export function statedAccuracy(config: Config): number | undefined {
  const { accuracy = null } = config;
  if (accuracy === null) return undefined;
  const definitions = definitionsOf(resolveDefinitions(withPreset(config)));
  return resolveTolerance("accuracy", accuracy, definitions, "1e-6");
}

/** Whether the method is left to a search: the configuration states an accuracy, or names no method. */
export function asksForAccuracy(given: unknown): boolean {
  const config = validate(given);
  return (config.accuracy ?? null) !== null || !namesMethod(config);
}

/** What a link or a sweep of release 0.1 means: there, a method in space that was not named was the paper's. */
export function withPaperDefault(config: Config): Config {
  const isNamed = Boolean(withPreset(config).space?.method);
  return isNamed ? config : assign(config, ["space", "method"], "finite-volume");
}
