/** What enters through the open walls. */
import { isOpenWall, type Side, sides, wallsOf } from "../config/boundary.js";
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
  given: number | string,
  run: Equations,
  grid: Grid,
): Float64Array {
  const path = `boundary.${side}.${species}`;
  const first = firstEntering(side, grid);
  const all = new Float64Array(grid.nv);
  const [entering, v, chi1, chi2] = [all, grid.v, run.chi1, run.chi2].map((values) =>
    values.subarray(first, first + grid.nv / 2),
  );
  const input = inputsOf(run.config).get(path);
  if (input) entering.set(input.sample(new Float64Array(1), v, { chi1, chi2 }));
  else entering.fill(Number(given));
  const hint = side === "right" ? ", or use abs(v): what enters on the right has v < 0" : "";
  requireInRange(path, given, entering, {
    place: (j) => `at v = ${brief(v[j])}`,
    negative: { cure: `clip it with max(0, ...)${hint}` },
  });
  return all;
}

/** For each open wall, f and g at the velocities that enter, and 0 at the others. */
export function createInflows(run: Equations, grid: Grid): Partial<Record<Side, Pair>> {
  const inflows: Partial<Record<Side, Pair>> = {};
  wallsOf(run.config).forEach((wall, n) => {
    if (!isOpenWall(wall)) return;
    const [f, g] = (["f", "g"] as const).map((species) =>
      sampleInflow(sides[n], species, wall === "vacuum" ? 0 : wall[species], run, grid),
    );
    inflows[sides[n]] = { f, g };
  });
  return inflows;
}
