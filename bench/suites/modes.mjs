// The slowest mode of the lit slab: against a run that shows its rate, against SciPy, and on ten times the cells.
import { readFileSync } from "node:fs";
import { decayModes, diagnostics, simulate } from "kinreact";
import { parseConfig } from "kinreact/formats";
import { loadBundle } from "../contenders/bundle.mjs";
import { race } from "./timing.mjs";

/** The digits that the contenders must share. */
const GOAL = 1e-7;

/**
 * @param {() => Promise<number | undefined>} findRate
 * @returns {() => Promise<import("../contenders/measure.js").Answer>}
 */
function timed(findRate) {
  return async () => {
    const start = performance.now();
    const rate = await findRate();
    return { milliseconds: performance.now() - start, rates: [rate ?? NaN] };
  };
}

/** @param {import("./solvers.mjs").Hosts} hosts */
export async function raceModes({ python }) {
  const slab = parseConfig(readFileSync(new URL("../../examples/lit-slab.toml", import.meta.url)));
  const { steady, config } = await decayModes(slab);
  const problem = {
    ...(await loadBundle()).describe(config),
    task: "modes",
    steady: [...steady.f, ...steady.g],
    scattering: [config.scattering?.f, config.scattering?.g],
  };
  // About the shortest run, and the loosest steps, that give the rate to the goal.
  const run = {
    ...slab,
    time: { end: 80, method: /** @type {const} */ ("esdirk4"), tolerance: 1e-6 },
  };

  /** @type {Parameters<typeof race>[0]} */
  const contenders = {
    decayModes: timed(async () => (await decayModes(slab)).rate),
    "ten times the cells": timed(
      async () => (await decayModes({ ...slab, grid: { ...slab.grid, nx: 160 } })).rate,
    ),
    "a run": timed(async () => diagnostics.fittedRate(await simulate(run), { from: 60 })?.rate),
  };
  for (const order of ["NATURAL", "COLAMD", "MMD_AT_PLUS_A"]) {
    if (python) contenders[`SciPy's eigs, ${order}`] = () => python.ask({ ...problem, order });
  }
  return race(contenders, (answers) => {
    const [ours = NaN] = answers.decayModes.rates ?? [];
    for (const [name, { rates = [] }] of Object.entries(answers)) {
      if (!(Math.abs(rates[0] - ours) < GOAL))
        throw new Error(`${name} has the rate ${rates[0]}, and not ${ours}`);
    }
  });
}
