/** Seeded random problems for every method and wall, and each of them in other units. */
import fc from "fast-check";
import { randomWalls } from "./random-walls.mjs";

const profiles = {
  gaussian: "exp(-v^2/2)",
  "heavy-tailed": "1/(1 + v^4)",
  oscillating: "(1.1 + cos(3*v))/(1 + v^6)",
};

/** The problems with walls, and each again with other methods, steps, solvers or a torus. */
function variants(config, n) {
  const { time, grid, parameters } = config;
  const isDg = config.space.method === "dg";
  // Some crossings of the domain at most, since error control follows each of them.
  const end = Math.min(time.end, 3 * config.epsilon * parameters.L);
  const controlled = { method: time.method, dt: end / 300, end, tolerance: 1e-2 };
  const constant = { generation: [0, 0.3, 20][n % 3], recombination: [2, 0.1, 0.7, 30][n % 4] };
  const torus = {
    ...config,
    boundary: "periodic",
    reaction: constant,
    scattering: n % 5 < 3 ? {} : { f: 2, g: 0.1 },
  };
  const fourier = {
    ...torus,
    epsilon: 1,
    space: { method: "fourier" },
    grid: { ...grid, faces: "uniform" },
    time: { dt: 0.01, end: 0.2 * Math.min(1, parameters.L), tolerance: 1e-6 },
  };
  const others = [
    { ...config, time: controlled },
    { ...config, solver: { method: "sparse-lu" }, grid: { ...grid, nx: Math.min(grid.nx, 10) } },
    torus,
    { ...torus, time: controlled },
    { ...torus, model: "linearized", flux: "centered" },
    isDg ? fourier : { ...config, time: { ...time, dt: time.dt / 8, dtMax: time.dt } },
  ];
  return [config, others[n % others.length]];
}

export function problemsToRescale(count) {
  const problems = ["finite-volume", "dg"].flatMap((space) =>
    randomWalls(space, count).flatMap(variants),
  );
  const factor = fc.noBias(fc.integer({ min: -33, max: 33 })).map((power) => 4 ** power);
  const units = fc.record({ length: factor, time: factor, density: factor });
  return fc
    .sample(units, { seed: 4, numRuns: problems.length })
    .map((drawn, n) => ({ config: problems[n], units: drawn }));
}

/** The same problem, with its lengths, times and densities multiplied by these factors. */
export function rescale(config, { length = 1, time = 1, density = 1 }) {
  const speed = length / time;
  const times = (factor, value) => {
    if (typeof value === "number") return factor * value;
    const unscaled = value.replace(/\bx\b/g, `(x/${length})`).replace(/\bv\b/g, `(v/${speed})`);
    return `${factor}*(${unscaled})`;
  };
  const each = (values, change) =>
    Object.fromEntries(Object.entries(values).map(([key, value]) => [key, change(value, key)]));
  const wall = (end) => (typeof end === "string" ? end : each(end, (f) => times(density, f)));
  const { grid, reaction, boundary, initial, parameters } = config;
  const { dt, dtMax, end, saveAt } = config.time;
  return {
    ...config,
    chi1: times(1, profiles[config.chi1]),
    chi2: times(1, profiles[config.chi2]),
    lambda: (speed * grid.vMax) / 2,
    grid: {
      ...grid,
      length: length * parameters.L,
      vMax: speed * grid.vMax,
      faces: grid.faces.smallest ? { smallest: length * grid.faces.smallest } : grid.faces,
    },
    reaction: {
      generation: times(density / time, reaction.generation),
      recombination: times(1 / density / time, reaction.recombination),
    },
    scattering: each(config.scattering, (rate) => times(1 / time, rate)),
    boundary: typeof boundary === "string" ? boundary : each(boundary, wall),
    initial: { ...initial, f: times(density, initial.f), g: times(density, initial.g) },
    time: {
      ...config.time,
      dt: time * dt,
      end: time * end,
      ...(dtMax && { dtMax: time * dtMax }),
      ...(saveAt && { saveAt: { every: time * saveAt.every } }),
    },
  };
}
