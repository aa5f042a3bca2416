// Time against the error from the equation's solution. Each contender gets, for each error, the
// quickest grid and step that reach it.
import { diagnostics, simulate } from "kinreact";
import { loadBundle } from "../contenders/bundle.mjs";
import { race } from "./timing.mjs";
import { smoothProblems } from "./workloads.mjs";

/** @typedef {import("kinreact").Config} Config */
/** @typedef {import("../contenders/measure.js").Answer} Answer */
/** @typedef {{ goal: number, nx: number, setting: string, error: number }} Choice */
/** @typedef {Choice & import("./timing.mjs").Timing} Point */
/** @typedef {Record<string, Point[]>} Curves */
/**
 * @typedef {object} Entrant
 * @property {import("../contenders/hosts.mjs").Host | undefined} host
 * @property {number} least The least error that it is asked for.
 * @property {number[]} sizes The values of nx to try, ascending.
 * @property {number[]} settings Tolerances or counts of steps, from the cheapest on.
 * @property {(nx: number, setting: number) => object} request
 */

export const GOALS = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7];
export const OURS = "kinreact, Fourier";
/** How many grids that are fine enough are tried and how often, unless a run takes this long. */
const [GRIDS, ROUNDS, SLOW] = [3, 7, 1000];

/** @type {(from: number, to: number, factor: number) => number[]} */
function ladder(from, to, factor) {
  const length = 1 + Math.ceil(Math.log(to / from) / Math.log(factor));
  return Array.from({ length }, (_, n) => Number((from * factor ** n).toPrecision(2)));
}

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
    ...{ ...problem, flux: "centered", grid: { ...problem.grid, nx } },
    initial: { ...problem.initial, sampling: "midpoint" },
    time: { ...problem.time, ...time },
  });
  const spectral = {
    least: 0,
    sizes: [6, 8, 10, 12, 14, 16, 18, 20, 24, 27, 30, 32, 36, 40, 48, 64],
    settings: ladder(0.1, 1e-9, 0.8),
  };
  const sizes = [51, 71, 101, 141, 201, 281, 401, 561, 801, 1201, 1601];
  /** @type {(method: string) => Entrant["request"]} */
  const library = (method) => (nx, rtol) => ({ ...describe(volumes(nx)), method, rtol });
  return {
    [OURS]: {
      ...{ ...spectral, host: wasm },
      request: (nx, tolerance) => ({ task: "auto", config: fourier(problem, nx, tolerance) }),
    },
    "kinreact, finite volumes": {
      ...{ host: wasm, least: 1e-3, sizes, settings: ladder(25, 2000, 1.25) },
      request: (nx, steps) => ({
        task: "auto",
        config: volumes(nx, { method: "tr-bdf2", dt: end / steps }),
      }),
    },
    "TypeScript, Fourier": {
      ...{ ...spectral, host: typescript, sizes: [8, 16, 32, 64] },
      request: (nx, tolerance) => ({ task: "typescript", config: fourier(problem, nx, tolerance) }),
    },
    "NumPy, Fourier, RK4": {
      ...{ ...spectral, host: python, settings: ladder(10, 1500, 1.05) },
      request: (nx, steps) => ({ ...describe(fourier(problem, nx)), task: "fourier", steps }),
    },
    "NumPy, Fourier, 5(4)": {
      ...{ ...spectral, host: python },
      request: (nx, rtol) => ({ ...describe(fourier(problem, nx)), task: "fourier", rtol }),
    },
    "diffsol, Tsit45": {
      ...{ host: diffsol, least: 1e-3, sizes, settings: ladder(1e-2, 1e-6, 0.1) },
      request: library("tsit45"),
    },
    "diffsol, BDF": {
      ...{ host: diffsol, least: 1e-2, sizes, settings: ladder(1e-2, 1e-5, 0.1) },
      request: library("bdf"),
    },
  };
}

/** @type {(problem: Config, nx: number, tolerance?: number) => Config} */
function fourier(problem, nx, tolerance) {
  const [grid, time] = [
    { ...problem.grid, nx },
    { ...problem.time, tolerance },
  ];
  return { ...problem, space: { method: "fourier" }, grid, time };
}

/**
 * The weighted norm of an answer's error at its own nodes, over the distance from equilibrium.
 * @param {Config} problem
 * @returns {Promise<(nx: number, answer: Answer) => Promise<number>>}
 */
async function createJudge(problem) {
  const truth = await simulate(fourier(problem, 512, 1e-12));
  return async (nx, { probe = [] }) => {
    const run = await simulate({ ...fourier(problem, nx), time: { end: 0 } });
    const { f, g } = diagnostics.sample(truth, truth.final, run.x);
    const gap = {
      f: f.map((value, k) => probe[k] - value),
      g: g.map((value, k) => probe[f.length + k] - value),
    };
    return diagnostics.norm(run, gap) / truth.history.distance[truth.stats.steps];
  };
}

/**
 * For each goal that an entrant is asked for and reaches, its quickest run.
 * @param {Entrant} entrant
 * @param {Awaited<ReturnType<typeof createJudge>>} judge
 * @returns {Promise<(Choice & { run: () => Promise<Answer> })[]>}
 */
async function tune({ host, least, sizes, settings, request }, judge) {
  if (!host) return [];
  const tried = new Map();
  /** @type {(nx: number, n: number) => Promise<{ error: number, time: number, run: () => Promise<Answer> }>} */
  const attempt = async (nx, n) => {
    if (!tried.has(`${nx} ${n}`)) {
      const asked = { ...request(nx, settings[n]), probeIndex: -1 };
      const answer = await host.ask(asked);
      const [error, time] = [await judge(nx, answer), answer.milliseconds];
      tried.set(`${nx} ${n}`, { error, time, run: () => host.ask(asked) });
    }
    return tried.get(`${nx} ${n}`);
  };
  const choices = [];
  for (const goal of GOALS.filter((error) => error >= least)) {
    const found = [];
    for (const nx of sizes) {
      let [low, high] = [-1, settings.length - 1];
      if (!((await attempt(nx, high)).error <= goal)) continue;
      while (high - low > 1) {
        const middle = (low + high) >> 1;
        [low, high] = (await attempt(nx, middle)).error <= goal ? [low, middle] : [middle, high];
      }
      const choice = { goal, nx, setting: String(settings[high]), ...(await attempt(nx, high)) };
      if (found.push(choice) === GRIDS || choice.time > SLOW) break;
    }
    // In turns, as the speed of the machine changes.
    for (let round = 0; round < ROUNDS && found.every(({ time }) => time < SLOW); round++) {
      for (const choice of found) {
        const { milliseconds } = await choice.run();
        choice.time = round === 0 ? milliseconds : Math.min(choice.time, milliseconds);
      }
    }
    choices.push(...found.sort((a, b) => a.time - b.time).slice(0, 1));
  }
  return choices;
}

/**
 * @param {import("./solvers.mjs").Hosts} hosts
 * @param {keyof typeof smoothProblems} name
 * @param {RegExp} [wanted] The contenders that take part.
 * @returns {Promise<Curves>}
 */
export async function racePrecision(hosts, name, wanted = /./) {
  const problem = smoothProblems[name];
  const [judge, all] = [await createJudge(problem), await entrants(hosts, problem)];
  const { host, request } = all["NumPy, Fourier, RK4"];
  if (host && !((await judge(256, await host.ask(request(256, 2000)))) < 1e-8)) {
    throw new Error("NumPy converges to another solution");
  }
  const runs = [];
  for (const [who, entrant] of Object.entries(all).filter(([who]) => wanted.test(who))) {
    runs.push(...(await tune(entrant, judge)).map((choice) => ({ who, ...choice })));
  }
  const timings = await race(Object.fromEntries(runs.map(({ run }, n) => [n, run])));
  /** @type {Curves} */
  const curves = {};
  runs.forEach(({ who, goal, nx, setting, error }, n) =>
    (curves[who] ??= []).push({ goal, nx, setting, error, ...timings[n] }),
  );
  return curves;
}

/**
 * The least time in which the contenders whose names start so reach a goal.
 * @type {(curves: Curves, family: string, goal: number) => number}
 */
export function timeToReach(curves, family, goal) {
  const points = Object.entries(curves).flatMap(([who, all]) =>
    who.startsWith(family) ? all : [],
  );
  return Math.min(...points.filter((point) => point.goal === goal).map(({ median }) => median));
}
