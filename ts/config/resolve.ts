/** From what the user wrote to a complete configuration: preset, defaults, values and limits. */
import { resolveCellValues, resolveProfileValues } from "./arrays.js";
import {
  type Coefficients,
  forgetsData,
  hasAbsorption,
  keepsMassDifference,
  requirePaperEquations,
  resolveCoefficients,
} from "./coefficients.js";
import { ConfigError, invalid, isList } from "./errors.js";
import { asFile, unreadFile } from "./file-names.js";
import { type Layout, nodeCount, type Profile, type ResolvedGrid, resolveGrid } from "./grid.js";
import { count, limits } from "./limits.js";
import { type Definitions, resolveReal, resolveTolerance } from "./numbers.js";
import { resolveObservables } from "./observables.js";
import { withPreset } from "./presets.js";
import type { Config, SeriesName } from "./schema.js";
import { resolveSolution, type Solution } from "./solution.js";
import { hasVaryingSources, varyingSources } from "./sources.js";
import { degreeOf, requireFiniteVolumes, type SpaceMethodName, spaceOf } from "./space.js";
import { resolveStrokes, type Stroke } from "./strokes.js";
import { definitionsOf, resolveDefinitions, type Tables } from "./tables.js";
import { requireBackwardEuler, type ResolvedTime, resolveTime, timeFor } from "./time.js";
import { validate } from "./validate.js";

export type InitialData =
  number | string | number[] | Solution | ((x: number, v: number) => number);
type Given<Key extends keyof Config> = NonNullable<Config[Key]>;

/** A configuration with every key filled in. Passed to `simulate`, it gives the same bits. */
export interface ResolvedConfig extends Partial<Coefficients> {
  model: Given<"model">;
  grid: ResolvedGrid;
  /** Finite volumes where it is left out. */
  space?: { method: SpaceMethodName; degree?: number };
  chi1: Profile;
  chi2: Profile;
  parameters: Record<string, number>;
  /** Absent where there are none. */
  tables?: Tables;
  initial: {
    f: InitialData;
    g: InitialData;
    sampling: "average" | "midpoint";
    seed: number;
    strokes?: Stroke[];
    allowNegative?: true;
  };
  flux: Given<"flux">;
  lambda: number;
  time: ResolvedTime;
  solver: {
    method: NonNullable<Given<"solver">["method"]>;
    tolerance: number;
    maxIterations: number;
  };
  diagnostics: SeriesName[];
  /** Absent where there are none. */
  observables?: Record<string, string>;
  /** Null for the default, which depends on the equilibrium. */
  delta: number | null;
}

function listed(path: string, given: ArrayLike<unknown> | { file: string }): ArrayLike<unknown> {
  if (isList(given)) return given;
  throw unreadFile(path, given.file);
}

/** The grid of a configuration whose other keys may not be ready. */
export function resolveGridOf(input: unknown): Layout {
  const config = withPreset(validate(input));
  const named = resolveDefinitions(config);
  const degree = degreeOf(config);
  const grid = resolveGrid(config.grid ?? {}, definitionsOf(named), degree);
  if (grid.velocities !== "profile") return { ...grid, degree };
  // A profile in a file has yet to be read, and has values only.
  const [chi1, chi2] = [config.chi1, config.chi2].map((given) => {
    const profile = asFile(given ?? "gaussian");
    return typeof profile === "object" ? [] : profile;
  });
  return { ...grid, degree, profiles: { ...named, chi1, chi2 } };
}

function resolveProfile(key: "chi1" | "chi2", config: Config, nv: number): Profile {
  const given = asFile(config[key] ?? "gaussian");
  return typeof given === "object" ? resolveProfileValues(key, listed(key, given), nv) : given;
}

function resolveData(key: "f" | "g", initial: Given<"initial">, grid: Layout): InitialData {
  const path = `initial.${key}`;
  const given = asFile(initial[key]);
  if (given === null || given === undefined) {
    const example = `"chi${key === "f" ? 1 : 2}*(1 + cos(2*x))"`;
    throw invalid(path, `is required; give an expression such as ${example}, or a preset`);
  }
  if (typeof given === "number") return resolveReal(path, given, {}, "any");
  if (typeof given !== "object") return given;
  if (!isList(given) && !("file" in given)) return resolveSolution(path, given, grid);
  return resolveCellValues(path, listed(path, given), grid);
}

/** What the LU factors of the Jacobian grow with. */
export function sparseLuFill({ nx, nv, degree = 0 }: Pick<Layout, "nx" | "nv" | "degree">): number {
  return nx * ((nv + 8) * (degree + 1)) ** 2;
}

function resolveSolver(
  solver: Given<"solver">,
  { nx, nv, degree = 0 }: Layout,
  definitions: Definitions,
): ResolvedConfig["solver"] {
  const method = solver.method ?? "auto";
  const fill = sparseLuFill({ nx, nv, degree });
  if (method === "sparse-lu" && fill > limits.sparseLuFill) {
    throw invalid(
      "solver.method",
      `= "sparse-lu" does not fit in memory on a grid of ${nx} × ${nv}: nx (nv + 8)²${degree ? " (degree + 1)²" : ""} is ` +
        `${count(fill)}, over the limit of ${count(limits.sparseLuFill)}; use "auto"`,
    );
  }
  const given = solver.tolerance ?? 2e-15;
  const tolerance = resolveTolerance("solver.tolerance", given, definitions, "1e-10");
  return { method, tolerance, maxIterations: solver.maxIterations ?? 60 };
}

function resolveSeries(
  config: Config,
  coefficients: Coefficients,
  nx: number,
  time: ResolvedTime,
): SeriesName[] {
  const names = config.diagnostics ?? [];
  for (const name of ["modifiedEntropy", "truncatedResidual"] as const) {
    if (!names.includes(name)) continue;
    requireFiniteVolumes("diagnostics", name, config);
    requirePaperEquations(name, coefficients);
    requireBackwardEuler("diagnostics", name, time);
  }
  if (names.includes("modifiedEntropy")) requireOddCells("diagnostics", '"modifiedEntropy"', nx);
  if (names.includes("truncatedResidual") && config.model === "linearized") {
    const cure = 'remove it, or set model to "nonlinear"';
    throw invalid("diagnostics", `has "truncatedResidual", which is nonlinear; ${cure}`);
  }
  return [...new Set(names)];
}

/** The Poisson equation of the modified entropy has a unique solution on an odd grid only. */
export function requireOddCells(path: string, subject: string, nx: number): void {
  if (nx % 2 === 1) return;
  throw new ConfigError(
    path,
    `${path}: ${subject} needs an odd grid.nx, got ${nx}. On an even grid the centered gradient ` +
      `vanishes on the checkerboard, so the Poisson equation has no unique solution; use ${nx + 1}`,
  );
}

/** A spectrum has no use for an end or a solver, nor for data when it is told the equilibrium or both species are absorbed. */
export function completeForSpectrum(config: Config, needsData: boolean): Config {
  const time = { ...config.time, end: 0, saveAt: null, curveAt: null };
  const isAbsorbed = !config.initial && !!config.absorption?.f && !!config.absorption.g;
  return {
    ...config,
    ...((!needsData || isAbsorbed) && { initial: { f: 0, g: 0 } }),
    time,
    diagnostics: null,
    solver: null,
  };
}

/** A steady state needs an end only as the time of its sources, and no data if both species can leave. */
export function completeForSteadyState(config: Config): Config {
  const layout = resolveGridOf(config);
  const definitions = definitionsOf(resolveDefinitions(config));
  const coefficients = resolveCoefficients(config, definitions, layout);
  const isForgotten = forgetsData(coefficients);
  if (!isForgotten && !config.initial) {
    const reason = keepsMassDifference(coefficients)
      ? "no wall is open, so the steady state depends on the masses of the data"
      : "one species cannot leave, so the steady state may depend on the data";
    throw invalid(
      "initial",
      `is required: ${reason}; give initial.f and initial.g, such as "2*chi1"`,
    );
  }
  const complete = { ...completeForSpectrum(config, !isForgotten), solver: config.solver };
  if (!hasVaryingSources(config)) return complete;
  const end = config.time?.end ?? null;
  if (end === null) {
    const reason = `${varyingSources(config)[0]} depends on t, and the steady state is that of the sources at the end`;
    throw invalid("time.end", `is required: ${reason}; give that time`);
  }
  // A tolerance lifts the limit on the default steps, which would refuse a late end.
  const hasNoSteps = [config.time?.dt, config.time?.dtMax, config.time?.tolerance].every(
    (key) => (key ?? null) === null,
  );
  return { ...complete, time: { ...complete.time, end, ...(hasNoSteps && { tolerance: 0.1 }) } };
}

/** Whether a configuration has all the keys that only `resolve` would take the trouble to fill in. */
export function isResolved({ preset, lambda, delta, initial, time, solver }: Config): boolean {
  const rare = [delta, initial?.seed, time?.dtMax, time?.tolerance, solver?.maxIterations];
  return !preset && typeof lambda === "number" && !rare.includes(undefined);
}

/** @param complete Fills in keys that are required, but that the caller has no use for. */
export function resolve(input: unknown, complete = (config: Config) => config): ResolvedConfig {
  const own = validate(input);
  const config = complete(withPreset(own));
  const model = config.model ?? "nonlinear";
  const named = resolveDefinitions(config);
  const definitions = definitionsOf(named);
  const space = spaceOf(config);
  const degree = degreeOf(config);
  const grid = resolveGrid(config.grid ?? {}, definitions, degree);
  const layout = { ...grid, degree };
  const coefficients = resolveCoefficients(config, definitions, layout);
  const solver = resolveSolver(config.solver ?? {}, layout, definitions);

  // f, g and the densities; the perturbation too when there is one; the objects that hold them.
  const fields = model === "linearized" ? 4 : 2;
  const snapshotBytes = 8 * nodeCount(layout) * (fields * grid.nv + 2) + 1024;
  const author = isResolved(own) ? "resolved" : own.time?.saveAt ? "user" : "preset";
  const time = resolveTime(timeFor(space, config.time ?? {}), definitions, author, snapshotBytes);

  const lambda =
    config.lambda === "dx/2dt"
      ? grid.length / grid.nx / (2 * time.dt)
      : resolveReal("lambda", config.lambda ?? grid.vMax / 2, definitions, "non-negative", [
          "dx/2dt",
        ]);
  const initial = config.initial ?? {};
  const delta = config.delta ?? null;
  return {
    model,
    ...coefficients,
    grid,
    space: { method: space.name, ...(degree > 0 && { degree }) },
    chi1: resolveProfile("chi1", config, grid.nv),
    chi2: resolveProfile("chi2", config, grid.nv),
    ...named,
    initial: {
      f: resolveData("f", initial, layout),
      g: resolveData("g", initial, layout),
      sampling: initial.sampling ?? space.sampling,
      seed: initial.seed ?? 1,
      ...resolveStrokes(initial),
      ...(initial.allowNegative && { allowNegative: true }),
    },
    flux: config.flux ?? "lax-friedrichs",
    lambda,
    time,
    solver,
    diagnostics: resolveSeries(config, coefficients, grid.nx, time),
    ...resolveObservables(config, definitions, hasAbsorption(coefficients)),
    delta: delta === null ? null : resolveReal("delta", delta, definitions, "non-negative"),
  };
}
