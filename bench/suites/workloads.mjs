import { readFileSync } from "node:fs";

/** @typedef {import("kinreact").Config} Config */

/**
 * @param {number} nx
 * @param {number} nv
 * @param {Config["time"]} [time]
 * @returns {Config}
 */
export function test3On(nx, nv, time) {
  return { preset: "test3", grid: { nx, nv }, time: { saveAt: null, ...time } };
}

/**
 * @param {string} name
 * @returns {Config}
 */
function enlarged(name) {
  const file = new URL(`../../test/fixtures/reference/${name}.json`, import.meta.url);
  const { config } = JSON.parse(readFileSync(file, "utf8"));
  return { ...config, grid: { ...config.grid, nx: 1001, nv: 64 } };
}

/** @type {Record<string, Config>} */
export const presets = {
  test1: { preset: "test1" },
  test2: { preset: "test2" },
  test3: { preset: "test3" },
  test4: { preset: "test4" },
};

/** @type {Record<string, Config>} */
export const largerGrids = {
  "1001x32": test3On(1001, 32),
  "1001x128": test3On(1001, 128),
  "1001x320": test3On(1001, 320),
  "10001x128": test3On(10001, 128),
};

/** @type {Record<string, Config>} */
export const hardCases = {
  "large-step": enlarged("large-step"),
  "dense-f": enlarged("dense-f"),
  "long-torus": enlarged("long-torus"),
};

/** What the hard cases are measured against: early steps of Test 3 on their grid. */
export const earlySteps = test3On(1001, 64, { end: 4.8, dt: 0.3, dtMax: null });

/**
 * A contact that is switched on, on a grid and with steps that are tuned by hand to 3e-7.
 * @type {Config}
 */
export const contactByHand = JSON.parse(
  readFileSync(new URL("contact-by-hand.json", import.meta.url), "utf8"),
);

const untilTen = { end: 10, dtMax: null, saveAt: [] };

/** @satisfies {Config} */
const unequalProfiles = {
  grid: { nv: 32, length: "2*pi", vMax: 8 },
  chi1: "gaussian",
  chi2: "heavy-tailed",
  initial: { f: "chi1*(1 + exp(cos(x)))*(1 + 0.3*sin(x)*tanh(v))", g: "chi2*(1 + 0.5*sin(2*x))" },
  time: untilTen,
};

/**
 * Problems whose true solution is raced for.
 * @satisfies {Record<string, Config>}
 */
export const smoothProblems = {
  "Test 3": { preset: "test3", time: untilTen },
  "unequal profiles": unequalProfiles,
};

/**
 * So few steps that the set-up counts.
 * @satisfies {Config}
 */
export const shortRun = {
  ...unequalProfiles,
  grid: { ...unequalProfiles.grid, nv: 48 },
  time: { ...untilTen, end: 2 },
};

/** @satisfies {Config} */
export const nearDiffusion = {
  epsilon: 1e-3,
  space: /** @type {const} */ ({ method: "dg", degree: 3 }),
  grid: { nx: 12, nv: 16, length: "2*pi", vMax: 6 },
  chi2: "exp(-v^2)",
  initial: { f: "chi1*(2 + cos(x))", g: "chi2/(2 + cos(x))" },
  time: { end: 1 },
};

export const slab = { length: 1, albedo: 0.9 };

/** @type {(degree: number, nx: number, nv: number) => Config} */
export const slabOn = (degree, nx, nv) => ({
  chi1: "1",
  chi2: "1",
  reaction: { generation: 0, recombination: 0 },
  scattering: { f: slab.albedo },
  absorption: { f: 1 - slab.albedo },
  boundary: { left: { f: 1 }, right: "vacuum" },
  grid: { length: slab.length, nx, faces: { smallest: 0.1 }, nv, vMax: 1, velocities: "gauss" },
  space: { method: "dg", degree },
  solver: { tolerance: 1e-8 },
});

/** A smooth problem that names no method. */
export const wavesOnARing = {
  chi2: "heavy-tailed",
  grid: { length: "2*pi", vMax: 8 },
  initial: { f: "chi1*(2 + cos(x))", g: "chi2/(2 + cos(x))" },
  time: { end: 10, saveAt: [1, 3] },
};
