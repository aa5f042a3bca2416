// A race for given errors. Each contender gets, for each, the quickest grid and step that reach it.
import { diagnostics } from "kinreact";
import { race } from "./timing.mjs";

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

/** @typedef {(nx: number, answer: Answer) => Promise<number>} Judge */

/** How many of the grids that are fine enough are tried. */
const GRIDS = 3;
/** How often each is timed. */
const ROUNDS = 7;
/** A run of more milliseconds than this is not repeated. */
const SLOW = 1000;
/** A contender gives up a goal once a grid that is too coarse takes this many milliseconds. */
const HOPELESS = 20_000;

/** @type {(from: number, to: number, factor: number) => number[]} */
export function ladder(from, to, factor) {
  const length = 1 + Math.ceil(Math.log(to / from) / Math.log(factor));
  return Array.from({ length }, (_, n) => Number((from * factor ** n).toPrecision(2)));
}

/**
 * The weighted norm of an answer's error on the grid of `run`, over the final distance of `truth`.
 * @param {import("kinreact").Result} run
 * @param {Record<"f" | "g", Float64Array>} exact
 * @param {Answer} answer
 * @param {import("kinreact").Result} truth
 * @returns {number}
 */
export function relativeError(run, { f, g }, { probe = [] }, truth) {
  const gap = {
    f: f.map((value, k) => probe[k] - value),
    g: g.map((value, k) => probe[f.length + k] - value),
  };
  return diagnostics.norm(run, gap) / truth.history.distance[truth.stats.steps];
}

/**
 * For each goal that an entrant is asked for and reaches, its quickest run.
 * @param {Entrant} entrant
 * @param {number[]} goals
 * @param {Judge} judge
 * @returns {Promise<(Choice & { run: () => Promise<Answer> })[]>}
 */
async function tune({ host, least, sizes, settings, request }, goals, judge) {
  if (!host) return [];
  const tried = new Map();
  /** @type {(nx: number, n: number) => Promise<{ error: number, time: number, run: () => Promise<Answer> }>} */
  const attempt = async (nx, n) => {
    if (!tried.has(`${nx} ${n}`)) {
      const asked = { ...request(nx, settings[n]), probeIndex: -1 };
      const answer = await host.ask(asked);
      const error = await judge(nx, answer);
      const time = answer.milliseconds;
      tried.set(`${nx} ${n}`, { error, time, run: () => host.ask(asked) });
    }
    return tried.get(`${nx} ${n}`);
  };
  const choices = [];
  for (const goal of goals.filter((error) => error >= least)) {
    const found = [];
    for (const nx of sizes) {
      let low = -1;
      let high = settings.length - 1;
      const best = await attempt(nx, high);
      if (!(best.error <= goal)) {
        if (best.time > HOPELESS) break;
        continue;
      }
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
 * @param {Record<string, Entrant>} entrants
 * @param {number[]} goals
 * @param {Judge} judge
 * @returns {Promise<Curves>}
 */
export async function raceCurves(entrants, goals, judge) {
  const runs = [];
  for (const [who, entrant] of Object.entries(entrants)) {
    runs.push(...(await tune(entrant, goals, judge)).map((choice) => ({ who, ...choice })));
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
