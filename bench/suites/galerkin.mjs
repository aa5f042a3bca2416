// The discontinuous Galerkin method: the cost of its transport solves, and its race with SciPy's
// stiff integrators near the diffusion limit.
import { simulate } from "kinreact";
import { loadBundle } from "../contenders/bundle.mjs";
import { race } from "./timing.mjs";
import { ladder, raceCurves, relativeError } from "./tuning.mjs";
import { nearDiffusion, test3On } from "./workloads.mjs";

/** @typedef {import("kinreact").Config} Config */

export const STIFF_GOAL = 1e-5;

/** @type {(nx: number, space: Config["space"]) => Config} */
const early = (nx, space) => ({
  ...test3On(nx, 32, { end: 10 }),
  space,
  flux: "upwind",
  initial: { sampling: "midpoint" },
});

/**
 * Whole runs, so that the factors and the preconditioner count. Each time is then scaled to one
 * transport solve of a million unknowns.
 * @param {import("./solvers.mjs").Hosts} hosts
 * @returns {Promise<Record<string, import("./timing.mjs").Timing>>}
 */
export async function raceTransportSolves({ wasm }) {
  const configs = {
    "finite volumes, 1000 cells": early(1000, null),
    "degree 3, 250 cells": early(250, { method: "dg" }),
    "degree 3, 2500 cells": early(2500, { method: "dg" }),
    // Any scattering leaves the fast path, and walls take the finite volumes' other transport solver too.
    "finite volumes, off the fast path": { ...early(1000, null), scattering: { g: 1e-30 } },
    "finite volumes, between mirrors": {
      ...early(1000, null),
      boundary: /** @type {const} */ ("specular"),
    },
  };
  // The small grids run ten times in a turn, so that all see the same changes of the machine's speed.
  /** @type {(config: Config) => number} */
  const repeats = ({ grid }) => (grid?.nx === 2500 ? 1 : 10);
  const runs = Object.entries(configs).map(([name, config]) => [
    name,
    async () => {
      let milliseconds = 0;
      for (let n = 0; n < repeats(config); n++) {
        milliseconds += (await wasm?.ask({ task: "auto", config }))?.milliseconds ?? NaN;
      }
      return { milliseconds };
    },
  ]);
  const timings = await race(Object.fromEntries(runs), undefined, 7);
  for (const [name, config] of Object.entries(configs)) {
    const { stats, final } = await simulate(config);
    timings[name].median *= 1e6 / (repeats(config) * stats.sweeps * 2 * final.f.length);
  }
  return timings;
}

/**
 * All solve the same equations in x and v, and the error is that of the steps.
 * @param {import("./solvers.mjs").Hosts} hosts
 * @returns {Promise<import("./tuning.mjs").Curves>}
 */
export async function raceStiff({ wasm, python }) {
  const { end } = nearDiffusion.time;
  /** @type {(time: Config["time"]) => Config} */
  const ours = (time) => ({ ...nearDiffusion, time: { end, method: "esdirk4", ...time } });
  const truth = await simulate(ours({ tolerance: 1e-11 }));
  const problem = { ...(await loadBundle()).describe(ours({})), task: "galerkin" };
  const common = { least: 0, sizes: [nearDiffusion.grid.nx], settings: ladder(1e-2, 1e-7, 0.6) };
  /** @type {(method: string) => import("./tuning.mjs").Entrant} */
  const scipy = (method) => ({
    ...common,
    host: python,
    request: (_, rtol) => ({ ...problem, method, rtol }),
  });
  /** @type {Record<string, import("./tuning.mjs").Entrant>} */
  const entrants = {
    "kinreact, ESDIRK4": {
      ...common,
      host: wasm,
      request: (_, tolerance) => ({ task: "auto", config: ours({ tolerance }) }),
    },
    "SciPy, Radau": scipy("Radau"),
    "SciPy, BDF": scipy("BDF"),
  };
  return raceCurves(entrants, [STIFF_GOAL], (_, answer) =>
    Promise.resolve(relativeError(truth, truth.final, answer, truth)),
  );
}
