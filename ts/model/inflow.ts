/** What enters through the open walls. */
import {
  type Inflow,
  inflowOf,
  isOpenWall,
  type Side,
  sides,
  wallsOf,
} from "../config/boundary.js";
import { brief } from "../config/errors.js";
import type { Grid } from "./grid.js";
import { inputsOf } from "./inputs/list.js";
import { requireInRange } from "./inputs/sampling.js";
import type { Setting } from "./setting.js";
import type { Pair } from "./state.js";

/** Σ w v f and Σ w v g through each wall, positive to the right. */
export type Currents = Record<Side, Record<keyof Pair, number>>;

type Equations = Pick<Setting, "config" | "chi1" | "chi2">;

/** The first of the nv/2 velocities that enter through a wall. */
export function firstEntering(side: Side, { nv }: Grid): number {
  return side === "left" ? nv / 2 : 0;
}

function sampleInflow(
  side: Side,
  species: keyof Pair,
  given: Inflow,
  run: Equations,
  grid: Grid,
  time: number,
): Float64Array {
  const path = `boundary.${side}.${species}`;
  const first = firstEntering(side, grid);
  const all = new Float64Array(grid.nv);
  const [entering, v, chi1, chi2] = [all, grid.v, run.chi1, run.chi2].map((values) =>
    values.subarray(first, first + grid.nv / 2),
  );
  const input = inputsOf(run.config).get(path);
  if (input) entering.set(input.sample(Float64Array.of(time), v, { chi1, chi2 }));
  else if (Array.isArray(given)) entering.set(given.slice(first, first + grid.nv / 2));
  else entering.fill(Number(given));
  const when = input?.timeAxis ? `t = ${brief(time)}, ` : "";
  const hint = side === "right" ? ", or use abs(v): what enters on the right has v < 0" : "";
  requireInRange(path, given, entering, {
    place: (j) => `at ${when}v = ${brief(v[j])}`,
    negative: { cure: `clip it with max(0, ...)${hint}` },
  });
  return all;
}

/** For each open wall, f and g at the velocities that enter, and 0 at the others; by default at the end. */
export function createInflows(
  run: Equations,
  grid: Grid,
  time = run.config.time.end,
): Partial<Record<Side, Pair>> {
  const inflows: Partial<Record<Side, Pair>> = {};
  wallsOf(run.config).forEach((wall, n) => {
    if (!isOpenWall(wall)) return;
    const [f, g] = (["f", "g"] as const).map((species) =>
      sampleInflow(sides[n], species, inflowOf(wall, species), run, grid, time),
    );
    inflows[sides[n]] = { f, g };
  });
  return inflows;
}
