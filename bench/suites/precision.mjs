// Time against the error from the equation's solution.
import { diagnostics, simulate } from "kinreact";
import { loadBundle } from "../contenders/bundle.mjs";
import { ladder, raceCurves, relativeError } from "./tuning.mjs";

/** @typedef {import("kinreact").Config} Config */
/** @typedef {import("./tuning.mjs").Entrant} Entrant */

export const GOALS = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7];

/**
 * @param {import("./solvers.mjs").Hosts} hosts
 * @param {Config} problem
 * @returns {Promise<Record<string, Entrant>>}
 */
async function entrants({ wasm, typescript, python, diffsol }, problem) {
  const { describe } = await loadBundle();
  const end = Number(problem.time?.end);
  /** @type {(nx: number, time?: Config["time"]) => Config} */
  const volumes = (nx, time) => ({
    ...problem,
    flux: "centered",
    grid: { ...problem.grid, nx },
    initial: { ...problem.initial, sampling: "midpoint" },
    time: { ...problem.time, ...time },
  });
  const spectral = {
    least: 0,
    sizes: [6, 8, 10, 12, 14, 16, 18, 20, 24, 27, 30, 32, 36, 40, 48, 64],
    settings: ladder(0.1, 1e-9, 0.8),
  };
  const sizes = [25, 35, 51, 71, 101, 141, 201, 281, 401, 561, 801, 1201, 1601];
  /** @type {(method: "tr-bdf2" | "esdirk4", most: number) => Entrant} */
  const implicit = (method, most) => ({
    host: wasm,
    least: 1e-3,
    sizes,
    settings: ladder(most / 80, most, 1.2),
    request: (nx, steps) => ({ task: "auto", config: volumes(nx, { method, dt: end / steps }) }),
  });
  return {
    "kinreact, Fourier": {
      ...spectral,
      host: wasm,
      request: (nx, tolerance) => ({ task: "auto", config: fourier(problem, nx, tolerance) }),
    },
    "kinreact, volumes, TR-BDF2": implicit("tr-bdf2", 8000),
    "kinreact, volumes, ESDIRK4": implicit("esdirk4", 800),
    "TypeScript, Fourier": {
      ...spectral,
      host: typescript,
      sizes: [8, 16, 32, 64],
      request: (nx, tolerance) => ({ task: "typescript", config: fourier(problem, nx, tolerance) }),
    },
    "NumPy, Fourier, RK4": {
      ...spectral,
      host: python,
      settings: ladder(10, 1500, 1.05),
      request: (nx, steps) => ({ ...describe(fourier(problem, nx)), task: "fourier", steps }),
    },
    "NumPy, Fourier, 5(4)": {
      ...spectral,
      host: python,
      request: (nx, rtol) => ({ ...describe(fourier(problem, nx)), task: "fourier", rtol }),
    },
    "diffsol, Tsit45": {
      host: diffsol,
      least: 1e-3,
      sizes,
      settings: [1e-2, 1e-3, 1e-4],
      request: (nx, rtol) => ({ ...describe(volumes(nx)), rtol }),
    },
  };
}

/** @type {(problem: Config, nx: number, tolerance?: number) => Config} */
function fourier(problem, nx, tolerance) {
  const grid = { ...problem.grid, nx };
  const time = { ...problem.time, tolerance };
  return { ...problem, space: { method: "fourier" }, grid, time };
}

/**
 * An answer is judged at its own nodes.
 * @param {Config} problem
 * @returns {Promise<import("./tuning.mjs").Judge>}
 */
async function createJudge(problem) {
  const truth = await simulate(fourier(problem, 512, 1e-12));
  return async (nx, answer) => {
    const run = await simulate({ ...fourier(problem, nx), time: { end: 0 } });
    return relativeError(run, diagnostics.sample(truth, truth.final, run.x), answer, truth);
  };
}

/**
 * @param {import("./solvers.mjs").Hosts} hosts
 * @param {Config} problem
 * @param {RegExp} [wanted] The contenders that take part.
 * @returns {Promise<import("./tuning.mjs").Curves>}
 */
export async function racePrecision(hosts, problem, wanted = /./) {
  const judge = await createJudge(problem);
  const all = await entrants(hosts, problem);
  const { host, request } = all["NumPy, Fourier, RK4"];
  if (host && !((await judge(256, await host.ask(request(256, 2000)))) < 1e-8)) {
    throw new Error("NumPy converges to another solution");
  }
  const taking = Object.entries(all).filter(([who]) => wanted.test(who));
  return raceCurves(Object.fromEntries(taking), GOALS, judge);
}
