// Reflection by a slab, against PythonicDISORT. Each gets the quickest grid that reaches the goal.
import { raceCurves } from "./tuning.mjs";
import { slab, slabOn } from "./workloads.mjs";

export const SLAB_GOAL = 1e-7;

/** The shares that the slab reflects and transmits. docs/validation.md has their source. */
const PUBLISHED = [0.35271204, 0.47474585];

/**
 * @param {import("./solvers.mjs").Hosts} hosts
 * @returns {Promise<import("./tuning.mjs").Curves>}
 */
export function raceSlab({ wasm, python }) {
  const common = { least: 0, settings: [8, 12, 16, 18, 20, 22, 24, 28, 32, 48] };
  /** @type {(degree: number) => import("./tuning.mjs").Entrant} */
  const ours = (degree) => ({
    ...common,
    host: wasm,
    sizes: [3, 4, 5, 6, 8],
    request: (nx, nv) => ({ task: "steady", config: slabOn(degree, nx, nv) }),
  });
  /** @type {Record<string, import("./tuning.mjs").Entrant>} */
  const entrants = {
    "kinreact, degree 3": ours(3),
    "kinreact, degree 5": ours(5),
    PythonicDISORT: {
      ...common,
      host: python,
      sizes: [1],
      request: (_, streams) => ({ task: "slab", ...slab, streams }),
    },
  };
  return raceCurves(entrants, [SLAB_GOAL], (_, { shares = [], currents }) => {
    const found = currents ? [1 - 2 * currents.left.f, 2 * currents.right.f] : shares;
    return Promise.resolve(Math.max(...PUBLISHED.map((share, n) => Math.abs(found[n] - share))));
  });
}
