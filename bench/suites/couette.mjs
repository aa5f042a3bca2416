// The steady state of Couette flow, against SciPy's sparse direct solve of the same system.
import { readFileSync } from "node:fs";
import { steadyState } from "kinreact";
import { parseConfig } from "kinreact/formats";
import { loadBundle } from "../contenders/bundle.mjs";
import { race } from "./timing.mjs";

const GOAL = 1e-7;
/** The current of Jiang and Luo, in our units. */
const PUBLISHED = -4.15560778255862e-2 * Math.SQRT2;

/**
 * @param {import("./solvers.mjs").Hosts} hosts
 * @returns {Promise<{ times: Record<string, import("./timing.mjs").Timing>, solves: Record<number, number> }>}
 */
export async function raceCouette({ wasm, python }) {
  const file = parseConfig(readFileSync(new URL("../../examples/couette.toml", import.meta.url)));
  const config = { ...file, solver: { tolerance: GOAL / 10 } };
  const { currents, config: resolved } = await steadyState(config);
  if (!(Math.abs(currents.left.f / PUBLISHED - 1) < GOAL)) throw new Error("the current is off");

  const problem = { ...(await loadBundle()).describe(resolved), task: "couette" };
  /** @type {Parameters<typeof race>[0]} */
  const contenders = {};
  if (wasm) contenders.kinreact = () => wasm.ask({ task: "steady", config });
  for (const order of ["NATURAL", "COLAMD", "MMD_AT_PLUS_A"]) {
    if (python) contenders[`SciPy's splu, ${order}`] = () => python.ask({ ...problem, order });
  }
  const times = await race(contenders, (answers) => {
    const [ours = [], ...others] = Object.values(answers).map(({ probe }) => probe);
    const agrees = others.every((theirs) =>
      theirs?.every((rho, i) => Math.abs(rho - ours[i]) < GOAL),
    );
    if (!agrees) throw new Error("the densities of the contenders differ");
  });

  /** @type {Record<number, number>} */
  const solves = {};
  for (const length of [1, 10, 100, 1000]) {
    solves[length] = (
      await steadyState({ ...config, grid: { ...config.grid, length } })
    ).stats.sweeps;
  }
  return { times, solves };
}
