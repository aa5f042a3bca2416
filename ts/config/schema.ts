/**
 * The shape of a configuration. It gives the `Config` type and `schema.json`. Ranges of real
 * numbers and sizes of arrays are checked in `resolve.ts`, once expressions have values.
 */
import * as v from "valibot";
import { isList } from "./errors.js";
import { count, limits } from "./limits.js";

export const paperTests = ["test1", "test2", "test3", "test4"] as const;
export const presetNames = [
  ...paperTests,
  "beams",
  "phase-mixing",
  "diffusion-limit",
  "lit-slab",
  "boundary-layer",
  "flash",
  "slowest-mode",
] as const;
export const profileNames = ["gaussian", "heavy-tailed", "oscillating"] as const;
/** The shapes that those names stand for. */
export const profileFormulas: Record<(typeof profileNames)[number], string> = {
  gaussian: "exp(-v^2/2)",
  "heavy-tailed": "1/(1 + v^4)",
  oscillating: "(cos(pi*v) + 1.1)/(1 + v^6)",
};
/** The keys whose values at the nodes a file may hold. */
export const dataPaths = ["chi1", "chi2", "initial.f", "initial.g"] as const;
/** The keys that may depend on x, in the order that the core takes them. */
export const ratePaths = [
  "reaction.generation",
  "reaction.recombination",
  "scattering.f",
  "scattering.g",
  "absorption.f",
  "absorption.g",
] as const;
/** Where a wall may stand: for both ends, or for one. */
export const wallPaths = ["boundary", "boundary.left", "boundary.right"] as const;
export const inflowPaths = wallPaths.flatMap((wall) => [`${wall}.f`, `${wall}.g`]);
/** The keys that may hold a function, or a value for each node. */
export const sampledPaths = [...dataPaths, ...ratePaths, ...inflowPaths];
export const seriesNames = [
  "relativeEntropy",
  "modifiedEntropy",
  "macroNorm",
  "microNorm",
  "densityHNorm",
  "currentHNorm",
  "stressHNorm",
  "maximumPrincipleMargin",
  "truncatedResidual",
] as const;

const models = ["nonlinear", "linearized"] as const;
export const fluxes = ["lax-friedrichs", "upwind", "centered"] as const;
const velocityRules = ["uniform", "gauss", "profile"] as const;
const samplings = ["average", "midpoint"] as const;
const spaceMethods = ["finite-volume", "fourier", "dg"] as const;
const timeMethods = ["backward-euler", "tr-bdf2", "esdirk4", "exponential"] as const;
const wallNames = ["specular", "diffuse", "vacuum"] as const;
const boundaryNames = ["periodic", ...wallNames] as const;
const solvers = ["auto", "structured", "sparse-lu"] as const;

/** The words that each key takes. */
export const choices = new Map<string, readonly string[]>(
  Object.entries({
    preset: presetNames,
    model: models,
    flux: fluxes,
    lambda: ["dx/2dt"],
    chi1: profileNames,
    chi2: profileNames,
    diagnostics: seriesNames,
    "initial.f": ["random"],
    "initial.g": ["random"],
    "initial.sampling": samplings,
    "grid.faces": ["uniform"],
    "grid.velocities": velocityRules,
    boundary: boundaryNames,
    "boundary.left": wallNames,
    "boundary.right": wallNames,
    "space.method": spaceMethods,
    "time.method": timeMethods,
    "solver.method": solvers,
  }),
);

export type SeriesName = (typeof seriesNames)[number];

function oneOf(options: readonly string[]): string {
  return `one of ${options.map((option) => `"${option}"`).join(", ")}`;
}

/** An optional key, with what it must be (for errors) and what it means (for editors). */
function key<Schema extends v.GenericSchema>(schema: Schema, rule: string, meaning: string) {
  return v.nullish(v.pipe(v.message(schema, rule), v.description(meaning)));
}

function choice<const Options extends readonly string[]>(options: Options, meaning: string) {
  return key(v.picklist(options), oneOf(options), meaning);
}

function integer(least: number, most: number, meaning: string) {
  const schema = v.pipe(v.number(), v.integer(), v.minValue(least), v.maxValue(most));
  return key(schema, `an integer from ${least} to the limit of ${count(most)}`, meaning);
}

function section<Entries extends v.ObjectEntries>(entries: Entries, meaning: string) {
  return v.nullish(v.pipe(v.strictObject(entries), v.description(meaning)));
}

const real = v.union([v.number(), v.string()]);
const realRule = 'a finite number or a constant expression such as "2*pi"';
const numbers = v.array(v.number());
/** The command line reads it, relative to the configuration file. */
const file = v.strictObject({ file: v.string() });

// Custom schemas stand for what JSON cannot hold, and are left out of schema.json. One for
// lists comes first in a union, so that a large array is not walked twice.
function list<Item>() {
  return v.custom<ArrayLike<Item>>(isList);
}

function callback<Signature>() {
  return v.custom<Signature>((value) => typeof value === "function");
}

function profile(species: string) {
  return key(
    v.union([
      v.picklist(profileNames),
      v.string(),
      callback<(v: number) => number>(),
      list<number>(),
      numbers,
      file,
    ]),
    `${profileNames.map((name) => `"${name}"`).join(", ")}, an expression in v, a function, nv values or { "file": "chi.csv" }`,
    `The velocity profile with which ${species} is generated: positive, even, and scaled to unit mass.`,
  );
}

/** A distribution on a grid of its own. */
const solution = v.strictObject({
  values: v.union([list<number>(), numbers]),
  x: v.union([list<number>(), numbers]),
  xWeights: v.union([list<number>(), numbers]),
  v: v.union([list<number>(), numbers]),
  vWeights: v.union([list<number>(), numbers]),
  method: v.picklist(spaceMethods),
});

function data(species: string) {
  return key(
    v.union([
      v.literal("random"),
      real,
      callback<(x: number, v: number) => number>(),
      list<number | ArrayLike<number>>(),
      numbers,
      v.array(numbers),
      file,
      solution,
    ]),
    'a finite number, an expression in x and v, a function, "random", nx rows of nv values, { "file": "f.csv" } or a result as { values, x, xWeights, v, vWeights, method }',
    `The distribution ${species} at t = 0.`,
  );
}

function rate<Signature = (x: number) => number>(meaning: string, variables = "x") {
  return key(
    v.union([real, callback<Signature>(), list<number>(), numbers]),
    `a number, an expression in ${variables}, a function or a value for each node`,
    meaning,
  );
}

function times(meaning: string) {
  return key(
    v.union([
      list<number | string>(),
      v.array(real),
      v.strictObject({ every: real }),
      v.strictObject({ from: real, perDecade: real }),
    ]),
    'a list of times such as [0, 0.5, 2], { "every": 0.5 } or { "from": 0.001, "perDecade": 10 }',
    meaning,
  );
}

const entering = v.nullish(
  v.union([real, callback<(v: number, t: number) => number>(), list<number>(), numbers]),
);
const share = v.nullish(
  v.union([real, v.strictObject({ f: v.nullish(real), g: v.nullish(real) })]),
);
/** "periodic" passes here, so that one periodic end gets an error of its own. */
const wall = v.union([
  v.picklist(boundaryNames),
  v.strictObject({ f: entering, g: entering, specular: share, diffuse: share }),
]);

const pair = v.strictTuple([v.number(), v.number()]);
const stroke = v.strictObject({
  species: v.picklist(["f", "g"]),
  height: v.union([v.number(), v.literal("erase")]),
  radii: pair,
  points: v.array(pair),
});

/** What a wall must be. */
export const wallRule = `${oneOf(wallNames)}, or an inflow such as { "f": "2*chi1", "g": 0 }, or shares such as { "diffuse": 0.8 }`;

/** The keys of each object within a configuration. */
export const sections = {
  grid: {
    /** Cells in x, at least 3. Default 101. */
    nx: integer(3, limits.nx, "Cells in x."),
    /** Cells in v, an even number. Default 32. */
    nv: integer(2, limits.cells, "Cells in v, an even number."),
    /** The length of the domain. Default π. */
    length: key(real, realRule, "The length of the domain."),
    /** Velocities fill [−vMax, vMax]. Default 12. */
    vMax: key(real, realRule, "Velocities fill [-vMax, vMax]."),
    /**
     * The faces of the cells in x: an expression in `s` that rises from 0 to 1, nx + 1 positions,
     * or the width of the two end cells, from which the others grow. Default `"uniform"`.
     */
    faces: key(
      v.union([
        v.literal("uniform"),
        v.string(),
        list<number | string>(),
        v.array(real),
        v.strictObject({ smallest: real }),
        file,
      ]),
      '"uniform", an expression in s such as "s^2", nx + 1 positions, { "smallest": 0.001 } or { "file": "faces.csv" }',
      "The faces of the cells in x.",
    ),
    /**
     * Default `"uniform"`. `"gauss"` is the Gauss–Legendre rule on each side of v = 0. An object splits
     * that rule at the speeds `breaks`, and crowds it towards 0 by the power `grading`. `"profile"` is the
     * Gauss rule whose weight is the profile.
     */
    velocities: key(
      v.union([
        v.picklist(velocityRules),
        v.strictObject({ breaks: v.nullish(v.array(real)), grading: v.nullish(v.number()) }),
      ]),
      `${oneOf(velocityRules)}, or a split rule such as { "breaks": [1], "grading": 2 }`,
      "The velocities: centres of equal cells, or Gauss nodes.",
    ),
  },
  space: {
    /** `"finite-volume"` is the paper's, and the default once any key of a method is set. `"fourier"` is for smooth data, and `"dg"` for the rest. */
    method: choice(
      spaceMethods,
      "The scheme in x: the paper's, Fourier modes, or discontinuous Galerkin.",
    ),
    /** The degree of the polynomials of `"dg"`, from 1 to 8. Default 3. */
    degree: integer(1, limits.degree, "The degree of the polynomials of dg."),
  },
  reaction: {
    /** The rate G at which pairs appear: a number, an expression in `x` and `t`, a function of both, or values. Default 1. */
    generation: rate<(x: number, t: number) => number>(
      "The rate G at which pairs appear.",
      "x and t",
    ),
    /** The coefficient R of their recombination. Default 1. */
    recombination: rate("The coefficient R of their recombination."),
  },
  scattering: {
    /** The rate σ at which f relaxes to its profile. Default 0. */
    f: rate("The rate at which f relaxes to its profile."),
    /** The same for g. */
    g: rate("The rate at which g relaxes to its profile."),
  },
  absorption: {
    /** The rate a at which traps capture f: 1 over its lifetime. Default 0. */
    f: rate("The rate at which traps capture f: 1 over its lifetime."),
    /** The same for g. */
    g: rate("The rate at which traps capture g: 1 over its lifetime."),
  },
  initial: {
    /** f at t = 0: a number, an expression, a function, `"random"`, rows, a flat array, or a result on another grid. */
    f: data("f"),
    /** g at t = 0, in the same forms. */
    g: data("g"),
    /** How expressions and functions become cell values. Default `"average"`; for `fourier` and `dg`, `"midpoint"`. */
    sampling: choice(samplings, "How expressions become cell values."),
    /** Takes values below 0 in the nonlinear model too, as in an earlier result. It does not apply to formulas. */
    allowNegative: key(
      v.boolean(),
      "true or false",
      "Takes values below 0 in the nonlinear model too, as in an earlier result.",
    ),
    /** What the playground has painted on top of them. */
    strokes: key(
      v.array(stroke),
      'a list of strokes such as { "species": "f", "height": 1, "radii": [0.3, 0.5], "points": [[1, 2]] }',
      "What the playground has painted on top of the data.",
    ),
    /** The seed of `"random"` data. Default 1. */
    seed: key(v.pipe(v.number(), v.safeInteger()), "an integer", 'The seed of "random" data.'),
  },
  time: {
    /** The final time. */
    end: key(real, realRule, "The final time."),
    /** Default `"backward-euler"`, the paper's. `"tr-bdf2"` has order 2 and `"esdirk4"` order 4. `fourier` has `"exponential"`. */
    method: choice(
      timeMethods,
      "The scheme in time: the paper's, one of order 2 or 4, or that of Fourier modes.",
    ),
    /**
     * The error allowed in a step, relative to the distance from equilibrium. It chooses the steps.
     * By default none; for `fourier` 1e-8, which `null` beside a fixed `dt` turns off.
     */
    tolerance: key(
      real,
      realRule,
      "The error allowed in a step, relative to the distance from equilibrium.",
    ),
    /** An error that a step is allowed beside that, relative to the equilibrium. It spares the late decay. By default none. */
    absoluteTolerance: key(
      real,
      realRule,
      "An error that a step is allowed beside that, relative to the equilibrium.",
    ),
    /** Alone, a fixed step. With `dtMax` or `tolerance`, the first step. */
    dt: key(real, realRule, "Alone, a fixed step. With dtMax or tolerance, the first step."),
    /** The largest step. Without `tolerance`, steps double up to it while Newton converges easily. */
    dtMax: key(real, realRule, "The largest step. Without tolerance, steps double up to it."),
    /** Times on which the steps land, in the forms of `saveAt`. Those beyond the end are dropped. */
    stepAt: times("Times on which the steps land."),
    /** The times of snapshots: a list, `{ every }` from 0 on, or `{ from, perDecade }` on a logarithmic scale. */
    saveAt: times("The times of snapshots."),
    /** The times of `curves`, in the same forms. By default there are enough for a smooth figure. */
    curveAt: times("The times at which the curves give the observables and the currents."),
  },
  solver: {
    /** Default `"auto"`: structured, with sparse LU as the fallback. */
    method: choice(solvers, "How Newton's linear systems are solved."),
    /** The relative error at which Newton stops. Default 2e-15. */
    tolerance: key(real, realRule, "The relative error at which Newton stops."),
    /** Newton iterations allowed in a step. Default 60. */
    maxIterations: integer(1, limits.iterations, "Newton iterations allowed in a step."),
  },
};

export const configSchema = v.strictObject({
  /** Lets an editor find `schema.json`. Otherwise ignored. */
  $schema: key(v.string(), "the path of schema.json", "The path of this schema."),
  /** One of the paper's tests or a scene, as a base that the other keys override. */
  preset: choice(
    presetNames,
    "One of the paper's tests or a scene, as a base that the other keys override.",
  ),
  /**
   * The relative error allowed in the answer. The method, the grid and the steps are then chosen for it.
   * Default 1e-3 if no key of a method is set, and else none.
   */
  accuracy: key(
    real,
    realRule,
    "The relative error allowed in the answer, for which the method is chosen. By default 1e-3, unless a method is named.",
  ),
  /** Default `"nonlinear"`. */
  model: choice(models, "The equations to solve."),
  /** The Knudsen number ε. As it falls, the equations turn diffusive. Default 1. */
  epsilon: key(real, realRule, "The Knudsen number. As it falls, the equations turn diffusive."),
  reaction: section(sections.reaction, "Generation and recombination."),
  scattering: section(sections.scattering, "Collisions that keep each species' mass."),
  absorption: section(sections.absorption, "Capture by traps."),
  /**
   * `"periodic"`, the default; a wall for both ends; or `{ left, right }`. A wall is `"specular"`,
   * `"diffuse"`, `"vacuum"`, or `{ f, g, specular, diffuse }`. The inflows `f` and `g` are numbers, functions of
   * v and t, or expressions in those, `chi1` and `chi2`. The shares that come back are numbers, or `{ f, g }`.
   */
  boundary: key(
    v.union([wall, v.strictObject({ left: v.nullish(wall), right: v.nullish(wall) })]),
    wallRule,
    "The ends of the domain: joined, or walls.",
  ),
  grid: section(sections.grid, "The mesh of phase space."),
  space: section(sections.space, "The method in space."),
  /** The profile of f: a name, an expression in `v`, a function or nv values. Default Gaussian. */
  chi1: profile("f"),
  /** The profile of g, in the same forms. */
  chi2: profile("g"),
  /** Named numbers for use in expressions. */
  parameters: key(
    v.record(v.string(), v.nullish(real)),
    'finite numbers by name, as in { "k": 2 }',
    "Named numbers for use in expressions.",
  ),
  /** Measured curves by name, each as rows `[argument, value]`. Expressions call them, as in `pulse(t)`. */
  tables: key(
    v.record(
      v.string(),
      v.nullish(v.union([list<ArrayLike<number>>(), v.array(numbers), v.string(), file])),
    ),
    'rows such as [[0, 1], [2, 0.5]], or { "file": "curve.csv" }',
    "Measured curves by name, which expressions call as piecewise linear functions.",
  ),
  initial: section(sections.initial, "The initial data."),
  /** Default `"lax-friedrichs"`. */
  flux: choice(fluxes, "The numerical flux."),
  /** The viscosity of the Lax–Friedrichs flux: a number or `"dx/2dt"`. Default vMax/2. */
  lambda: key(
    v.union([v.literal("dx/2dt"), real]),
    'a finite number, a constant expression or "dx/2dt"',
    "The viscosity of the Lax-Friedrichs flux.",
  ),
  time: section(sections.time, "The end, the steps and the snapshots."),
  solver: section(sections.solver, "How each implicit step is solved."),
  /** Further series for the history. */
  diagnostics: key(
    v.array(v.picklist(seriesNames, oneOf(seriesNames))),
    'a list of series such as ["relativeEntropy"]',
    "Further series for the history.",
  ),
  /** Integrals over phase space to record, by name: expressions in `x`, `v`, `f`, `g`, `rhoF`, `rhoG`, `chi1` and `chi2`. */
  observables: key(
    v.record(v.string(), v.nullish(real)),
    'expressions by name, as in { "energy": "v^2*f/2" }',
    "Integrals over phase space to record, by name.",
  ),
  /** The weight δ in the modified entropy. By default an admissible one. */
  delta: key(real, realRule, "The weight of the corrections in the modified entropy."),
});

/** What to simulate. A key set to `null` undoes a preset's value. */
export type Config = v.InferInput<typeof configSchema>;
