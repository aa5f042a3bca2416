// The contenders on one workload: who takes part, whether they agree, and how fast they are.
import { simulate } from "kinreact";
import { loadBundle } from "../contenders/bundle.mjs";
import { race } from "./timing.mjs";
import { contactByHand } from "./workloads.mjs";

/** @typedef {import("../contenders/hosts.mjs").Host} Host */
/** @typedef {import("../contenders/measure.js").Answer} Answer */
/** @typedef {import("kinreact").Config} Config */
/** @typedef {"wasm" | "typescript" | "python" | "native" | "diffsol" | "chromiumWasm" | "chromiumTypescript" | "firstRelease" | "secondRelease" | "thirdRelease"} Name */
/** @typedef {Partial<Record<Name, Host>>} Hosts */
/** @typedef {Record<string, [Host | undefined, object]>} Entrants */

const AGREEMENT = 1e-9;
/** The presets are compared at their last snapshot before the end, where they are not yet at rest. */
const PROBE_INDEX = 4;

const { describe } = await loadBundle();

/** @param {Entrants} entrants */
function present(entrants) {
  const runs = Object.entries(entrants).flatMap(([name, [host, request]]) =>
    host ? [[name, () => host.ask(request)]] : [],
  );
  return /** @type {Record<string, () => Promise<Answer>>} */ (Object.fromEntries(runs));
}

/**
 * @param {string} name
 * @param {number[]} values
 * @param {number[]} ours
 */
function requireAgreement(name, values, ours) {
  const scale = ours.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const agrees = ours.every((value, k) => Math.abs(values[k] - value) <= AGREEMENT * scale);
  if (!agrees || values.length !== ours.length) throw new Error(`${name} disagrees with kinreact`);
}

/**
 * @param {Hosts} hosts
 * @param {Config} config
 * @param {boolean} isSmall Whether the slow contenders can afford it.
 * @returns {Promise<{ steps: number, fallbacks: number, scores: Record<string, import("./timing.mjs").Timing> }>}
 */
export async function raceSolvers(hosts, config, isSmall) {
  /** @type {number[]} */
  const steps = [];
  const result = await simulate(config, { onStep: ({ dt }) => steps.push(dt) });
  const probeTime = result.snapshots.at(PROBE_INDEX)?.t ?? 0;
  const probeStep = result.history.t.indexOf(probeTime);
  const problem = { ...describe(config), steps, probeStep };
  const request = { config, probeIndex: PROBE_INDEX };

  /** @type {Entrants} */
  const entrants = {
    structured: [hosts.wasm, { ...request, task: "auto" }],
    "the first release": [hosts.firstRelease, { ...request, task: "auto" }],
    typescript: [hosts.typescript, { ...request, task: "typescript" }],
    native: [hosts.native, problem],
    "structured (Chromium)": [hosts.chromiumWasm, { config, task: "auto" }],
    "typescript (Chromium)": [hosts.chromiumTypescript, { config, task: "typescript" }],
    ...(isSmall && {
      "sparse-lu": [hosts.wasm, { ...request, task: "sparse-lu" }],
      "scipy-newton": [hosts.python, { ...problem, task: "newton" }],
    }),
  };
  const scores = await race(present(entrants), (answers) => {
    for (const [name, { distance = [], probe }] of Object.entries(answers)) {
      requireAgreement(name, distance, [...result.history.distance]);
      if (probe) requireAgreement(name, probe, answers.structured.probe ?? []);
    }
  });
  return { steps: steps.length, fallbacks: result.stats.fallbacks, scores };
}

/**
 * A large run of `dg`, against the release that brought that method.
 * @param {Hosts} hosts
 */
export function raceContact(hosts) {
  const request = { task: "auto", config: contactByHand };
  const entrants = present({
    kinreact: [hosts.wasm, request],
    "the second release": [hosts.secondRelease, request],
  });
  /** @type {(answers: Record<string, Answer>) => void} */
  const check = (answers) => {
    for (const [name, { distance = [] }] of Object.entries(answers)) {
      requireAgreement(name, distance, answers.kinreact.distance ?? []);
    }
  };
  return race(entrants, check, 7);
}

/** @param {Hosts} hosts */
export function raceSpectrum(hosts) {
  /** @type {Config} */
  const config = { preset: "test3" };
  const problem = { ...describe(config), task: "spectrum" };
  const entrants = present({
    spectrum: [hosts.wasm, { config, task: "spectrum" }],
    numpy: [hosts.python, { ...problem, real: false }],
    "numpy (real form)": [hosts.python, { ...problem, real: true }],
  });
  return race(entrants, (answers) => {
    for (const [name, { rates = [] }] of Object.entries(answers)) {
      requireAgreement(name, rates, answers.spectrum.rates ?? []);
    }
  });
}
