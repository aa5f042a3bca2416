import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import type { Config } from "../../ts/index.js";

/** Results of an independent SciPy solver; see the README beside them. */
function readCases(name: string) {
  const folder = new URL(`../fixtures/${name}/`, import.meta.url);
  return readdirSync(folder)
    .filter((name) => name.endsWith(".json"))
    .map((name) => JSON.parse(readFileSync(new URL(name, folder), "utf8")));
}

export const references = readCases("reference").map((entry) => ({
  ...entry,
  tolerance: entry.config.initial.sampling === "midpoint" ? 1e-9 : 1e-7,
}));

export const generalReferences = readCases("reference-general");

export const fluxes = ["lax-friedrichs", "upwind", "centered"] as const;

/** A run that takes no time. */
export const small = {
  grid: { nx: 9, nv: 6, vMax: 3 },
  initial: { f: "chi1*(2 + sin(2*x))", g: "chi2*(1 + 0.5*cos(4*x + v))" },
  time: { end: 1, dt: 0.25 },
} satisfies Config;

/** The same on unequal cells and Gauss velocities. */
export const smallMesh = {
  ...small,
  grid: { ...small.grid, faces: "s + sin(2*pi*s)/8", velocities: "gauss" },
} satisfies Config;

export const seeded = { seed: 240304699, numRuns: 150 };

export function uniform(from: number, to: number) {
  return fc.integer({ min: 0, max: 2 ** 30 }).map((k) => from + ((to - from) * k) / 2 ** 30);
}

export function logUniform(from: number, to: number) {
  return uniform(Math.log(from), Math.log(to)).map(Math.exp);
}

// From 64 cells on, the core samples the sizes in its error estimate.
const cells = fc.oneof(
  { arbitrary: fc.integer({ min: 3, max: 20 }), weight: 4 },
  { arbitrary: fc.integer({ min: 62, max: 80 }), weight: 1 },
);

interface Options {
  dt?: fc.Arbitrary<number>;
  flux?: fc.Arbitrary<(typeof fluxes)[number]>;
  nx?: fc.Arbitrary<number>;
  /** The least value of f/χ₁ and g/χ₂ beside their level; below 0, the data have holes. */
  floor?: fc.Arbitrary<number>;
  level?: fc.Arbitrary<number>;
}

/** Three steps from rough data, on grids that include nx = 3, nv = 2 and SIMD remainders. */
export function configs(options: Options = {}): fc.Arbitrary<Config> {
  const profile = fc.constantFrom("gaussian", "heavy-tailed", "oscillating");
  const level = options.level ?? logUniform(1e-2, 1e2);
  return fc
    .record({
      grid: fc.record({
        nx: options.nx ?? cells,
        nv: fc.integer({ min: 1, max: 7 }).map((half) => 2 * half),
        length: logUniform(0.3, 100),
        vMax: uniform(1, 12),
      }),
      chi1: profile,
      chi2: profile,
      flux: options.flux ?? fc.constantFrom("lax-friedrichs", "upwind"),
      parameters: fc.record({
        a: level,
        b: level,
        phase: uniform(0, 100),
        least: options.floor ?? uniform(-1, 1),
      }),
      dt: options.dt ?? logUniform(1e-3, 1e4),
    })
    .map(({ dt, ...rest }) => ({
      ...rest,
      initial: {
        f: "a*chi1*max(0, least + sin(phase + 991*x + 73*x*v)^2)",
        g: "b*chi2*max(0, least + sin(2*phase + 577*x - 41*x*v)^2)",
        sampling: "midpoint",
      },
      time: { dt, end: 3 * dt, saveAt: { every: dt } },
    }));
}

/** A formula, a grading, or cells whose widths jump at random by up to a factor of 1000. */
function faces({ nx, length }: { nx: number; length: number }) {
  const listed = fc.array(logUniform(1e-3, 1), { minLength: nx, maxLength: nx }).map((widths) => {
    const ends = widths.reduce((sums, width) => [...sums, sums.at(-1) + width], [0]);
    return ends.map((end) => length * (end / ends[nx]));
  });
  return fc.oneof(
    listed,
    uniform(0.5, 3).map((power) => `s^${power}`),
    logUniform(1e-5, 1).map((share) => ({ smallest: (share * length) / nx })),
  );
}

/** The same configurations on random meshes, with either kind of velocities. */
export function onMeshes(uniformConfigs: fc.Arbitrary<Config>): fc.Arbitrary<Config> {
  return uniformConfigs.chain((config) =>
    fc
      .record({ faces: faces(config.grid), velocities: fc.constantFrom("uniform", "gauss") })
      .map((mesh) => ({ ...config, grid: { ...config.grid, ...mesh } })),
  );
}

/** The two families of grids, for `describe.each`. */
export const gridKinds = [
  ["uniform grids", (values: fc.Arbitrary<Config>) => values],
  ["random meshes", onMeshes],
] as const;

export const anyFlux = fc.constantFrom(...fluxes);
export const oddCells = fc.integer({ min: 1, max: 9 }).map((half) => 2 * half + 1);

/** ρ_f at time t from the densities f and g, when nothing depends on x. */
export function riccati(f: number, g: number, t: number): number {
  // ρ′ = 1 − ρ(ρ − m) = −(ρ − p)(ρ − q), so (ρ − p)/(ρ − q) decays at the rate p − q.
  const root = Math.hypot(f - g, 2);
  const p = (f - g + root) / 2;
  const q = (f - g - root) / 2;
  const decayed = ((f - p) / (f - q)) * Math.exp(-root * t);
  return (p - q * decayed) / (1 - decayed);
}

export function forAll<Value>(values: fc.Arbitrary<Value>, check: (value: Value) => Promise<void>) {
  return () => fc.assert(fc.asyncProperty(values, check), seeded);
}

/** Half of them on random meshes. */
export function withMeshes(values: fc.Arbitrary<Config>): fc.Arbitrary<Config> {
  return fc.oneof(values, onMeshes(values));
}

/** Smooth data on unequal profiles, with no symmetry in x or v, for Fourier modes. */
export function smooth(changes: Config = {}): Config {
  return {
    space: { method: "fourier" },
    chi1: "gaussian",
    chi2: "heavy-tailed",
    ...changes,
    grid: { nx: 32, nv: 16, length: "2*pi", vMax: 5, ...changes.grid },
    initial: {
      f: "chi1*(2 + cos(x))*(1 + 0.3*sin(x + 1)*tanh(v))",
      g: "chi2*(1 + 0.5*sin(2*x))",
      ...changes.initial,
    },
    time: { end: 3, ...changes.time },
  };
}
