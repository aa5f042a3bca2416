// Work against precision on Test 3 to t = 10.
import { simulate } from "kinreact";
import { loadBundle } from "../contenders/bundle.mjs";
import { relativeError } from "./solvers.mjs";
import { race } from "./timing.mjs";
import { test3On } from "./workloads.mjs";

/** @typedef {import("./timing.mjs").Timing & { setting: number, error: number }} Point */
/** @typedef {Record<string, Point[]>} Curves */
/** @typedef {[host: import("../contenders/hosts.mjs").Host | undefined, settings: number[], request: (setting: number) => object]} Entrant */

const END = 10;
export const TARGET_ERROR = 1e-5;

/** @type {(from: number, to: number) => number[]} */
const decades = (from, to) =>
  Array.from({ length: to - from + 1 }, (_, n) => Number(`1e-${from + n}`));

/** @param {import("kinreact").Config["time"]} time */
const configure = (time) => test3On(101, 32, { end: END, saveAt: [END], ...time });

/**
 * @param {import("./solvers.mjs").Hosts} hosts
 * @param {object} problem
 * @returns {Record<string, Entrant>}
 */
function entrants({ wasm, python, diffsol }, problem) {
  /** @param {import("kinreact").Config["time"]} time */
  const ours = (time) => ({ task: "auto", config: configure(time), probeIndex: 0 });
  /** @type {(method: string) => Entrant} */
  const scipy = (method) => [
    python,
    decades(4, 7),
    (rtol) => ({ ...problem, task: "ivp", options: { method, rtol, atol: rtol } }),
  ];
  /** @type {(augmented: boolean) => Entrant[2]} */
  const bdf = (augmented) => (rtol) => ({ ...problem, augmented, rtol, atol: rtol });
  const steps = [0.1, 0.05, 0.025, 0.0125, 0.00625, 0.003125];
  return {
    "kinreact, TR-BDF2": [
      wasm,
      decades(3, 9),
      (tolerance) => ours({ method: "tr-bdf2", tolerance }),
    ],
    "kinreact, TR-BDF2, fixed steps": [
      wasm,
      steps,
      (dt) => ours({ method: "tr-bdf2", dt, dtMax: null }),
    ],
    "kinreact, backward Euler": [wasm, decades(4, 7), (tolerance) => ours({ tolerance })],
    "solve_ivp, RK23": scipy("RK23"),
    "solve_ivp, RK45": scipy("RK45"),
    "solve_ivp, DOP853": scipy("DOP853"),
    "diffsol, BDF": [diffsol, [1e-2, 1e-4], bdf(false)],
    "diffsol, BDF, densities as unknowns": [diffsol, decades(2, 6), bdf(true)],
  };
}

/**
 * @param {import("./solvers.mjs").Hosts} hosts
 * @returns {Promise<Curves>}
 */
export async function racePrecision(hosts) {
  const problem = { ...(await loadBundle()).describe(configure({})), probeTime: END };
  const converged = await simulate(configure({ method: "tr-bdf2", tolerance: 1e-12 }));
  const exact = [...converged.final.f, ...converged.final.g];
  /** @param {import("../contenders/measure.js").Answer} answer */
  const errorOf = ({ probe = [] }) => relativeError(converged, probe, exact, converged.stats.steps);
  const options = { method: "DOP853", rtol: 1e-11, atol: 1e-11 };
  const witness = await hosts.python?.ask({ ...problem, task: "ivp", options });
  if (witness && !(errorOf(witness) < 1e-8)) throw new Error("SciPy converges to another solution");

  const runs = Object.entries(entrants(hosts, problem)).flatMap(
    ([name, [host, settings, request]]) =>
      host
        ? settings.map((setting) => ({ name, setting, run: () => host.ask(request(setting)) }))
        : [],
  );
  /** @type {number[]} */
  let errors = [];
  const timings = await race(Object.fromEntries(runs.map(({ run }, n) => [n, run])), (answers) => {
    errors = runs.map((_, n) => errorOf(answers[n]));
  });
  /** @type {Curves} */
  const curves = {};
  runs.forEach(({ name, setting }, n) =>
    (curves[name] ??= []).push({ setting, error: errors[n], ...timings[n] }),
  );
  return curves;
}

/**
 * The least time in which a contender reaches the target: at one of its points, or between two.
 * @param {Point[]} points
 * @returns {number} Infinite if it never does.
 */
export function timeToTarget(points) {
  const times = points.map(({ error, median }, n) => {
    const before = points[n - 1];
    if (error > TARGET_ERROR) return Infinity;
    if (!(before?.error > TARGET_ERROR)) return median;
    const share = Math.log(before.error / TARGET_ERROR) / Math.log(before.error / error);
    return Math.min(median, before.median * (median / before.median) ** share);
  });
  return Math.min(...times);
}
