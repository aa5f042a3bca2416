// `solve` beside the third release, and beside SciPy on the diffusion equation.
import { readFileSync } from "node:fs";
import { race } from "./timing.mjs";
import { ladder, raceCurves } from "./tuning.mjs";
import { wavesOnARing } from "./workloads.mjs";

/** @typedef {import("./timing.mjs").Timing} Timing */
/** @typedef {Record<string, Record<string, Timing>>} Races */

/**
 * @typedef {object} Reference
 * @property {number[]} x
 * @property {{ rhoF: number[] }[]} states
 * @property {Record<"t" | "light", number[]>} curve
 */

/** @type {(path: string) => { config: import("kinreact").Config, expected: Reference }} */
const fixture = (path) =>
  JSON.parse(readFileSync(new URL(`../../test/fixtures/${path}.json`, import.meta.url), "utf8"));

/** @type {(folder: string, names: string[]) => Record<string, import("kinreact").Config>} */
const configsOf = (folder, names) =>
  Object.fromEntries(names.map((name) => [name, fixture(`${folder}/${name}`).config]));

/** @type {Record<string, import("kinreact").Config>} */
const rings = {
  "Test 3": { preset: "test3" },
  waves: wavesOnARing,
  "waves at ε = 1e-3": { ...wavesOnARing, epsilon: 1e-3 },
};
const withLight = Object.entries(rings).map(([name, config]) => [
  name,
  { ...config, observables: { light: "rhoF*g" } },
]);

/**
 * For each kind of problem, by accuracy: how many times as fast as that release `solve` should be.
 * @type {Record<string, { problems: Record<string, import("kinreact").Config>, gains: Record<string, number> }>}
 */
export const kinds = {
  everyday: {
    problems: configsOf("everyday", ["film", "box", "film-in-si"]),
    gains: { "1e-3": 10, "1e-4": 15 },
  },
  fronts: {
    problems: configsOf("fronts", ["contact", "draining", "flash", "two-halves"]),
    gains: { "1e-3": 2, "1e-4": 1, "1e-6": 1 },
  },
  rings: { problems: rings, gains: { "1e-3": 1, "1e-5": 1 } },
  "rings with a curve": {
    problems: Object.fromEntries(withLight),
    gains: { "1e-3": 1, "1e-5": 1 },
  },
};

/**
 * @param {import("./solvers.mjs").Hosts} hosts
 * @param {string} kind
 * @param {string} accuracy
 * @returns {Promise<Races>}
 */
export async function raceRelease({ wasm, thirdRelease }, kind, accuracy) {
  /** @type {Races} */
  const races = {};
  for (const [name, config] of Object.entries(kinds[kind].problems)) {
    const request = { task: "solve", config, accuracy: Number(accuracy) };
    const contenders = Object.entries({
      kinreact: wasm,
      "the third release": thirdRelease,
    }).flatMap(([who, host]) => (host ? [[who, () => host.ask(request)]] : []));
    // The release takes up to a minute at 1e-6, which is not worth three turns.
    const leastRuns = request.accuracy < 1e-5 ? 1 : undefined;
    races[name] = await race(Object.fromEntries(contenders), undefined, leastRuns);
  }
  return races;
}

export const FILM_GOAL = 1e-3;

/** The film of the fixture for the diffusion equation, in SI units. */
const diffusiveFilm = {
  length: 5e-7,
  diffusion: 1e-4,
  absorption: 1e7,
  recombination: 1e-16,
  surface: 10,
  density: 1e23,
  depth: 1e-7,
};
const FILM_TIMES = [1e-10, 1e-9, 1e-8, 1e-7, 3e-7];

/**
 * SciPy gets the fewest nodes and the loosest tolerance that reach the goal, which only the reference can tell.
 * `solve` is told nothing but the goal, and its time includes the runs that confirm its answer.
 * @param {import("./solvers.mjs").Hosts} hosts
 * @returns {Promise<import("./tuning.mjs").Curves>}
 */
export function raceDiffusion({ wasm, python }) {
  const { config, expected } = fixture("everyday/film-in-si");
  const { x, states, curve } = expected;
  const wanted = { x, t: FILM_TIMES, curveAt: curve.t };
  /** @type {(method: string) => import("./tuning.mjs").Entrant} */
  const scipy = (method) => ({
    host: python,
    least: 0,
    sizes: [16, 20, 24, 32, 40, 48, 64, 96],
    settings: ladder(1e-2, 1e-7, 1 / 2),
    request: (nodes, tolerance) => ({
      task: "diffusion",
      film: diffusiveFilm,
      ...wanted,
      method,
      nodes,
      tolerance,
    }),
  });
  const withCurve = { ...config, time: { ...config.time, curveAt: curve.t } };
  /** @type {Record<string, import("./tuning.mjs").Entrant>} */
  const entrants = {
    kinreact: {
      host: wasm,
      least: 0,
      sizes: [0],
      settings: [FILM_GOAL],
      request: (_, accuracy) => ({ task: "solve", config: withCurve, accuracy, x }),
    },
    "SciPy, odeint": scipy("odeint"),
    ...Object.fromEntries(
      ["LSODA", "BDF", "Radau"].map((method) => [`SciPy, solve_ivp with ${method}`, scipy(method)]),
    ),
  };
  return raceCurves(entrants, [FILM_GOAL], (_, { densities = [], light = [] }) => {
    const ofDensities = states.flatMap(({ rhoF }, n) =>
      rhoF.map((rho, i) => (densities[n][i] - rho) / Math.max(...rhoF)),
    );
    const ofLight = curve.light.map(
      (value, n) => (light[n] - value) / Math.max(value, 1e-6 * curve.light[0]),
    );
    return Promise.resolve(Math.max(...[...ofDensities, ...ofLight].map(Math.abs)));
  });
}
