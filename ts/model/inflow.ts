/** What enters through the open walls. */
import { inflowVariables, isOpenWall, type Side, sides, wallsOf } from "../config/boundary.js";
import { brief, invalid, show } from "../config/errors.js";
import { evaluate } from "../config/expression/evaluate.js";
import { parse } from "../config/expression/parse.js";
import { limits } from "../config/limits.js";
import type { Grid } from "./grid.js";
import type { Setting } from "./problem.js";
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
  if (typeof given === "number") {
    entering.fill(given);
    return all;
  }
  const scope = { path, parameters: run.config.parameters, variables: inflowVariables };
  entering.set(evaluate(parse(given, scope), { x: new Float64Array(1), v, chi1, chi2 }));
  const wrong = entering.findIndex((value) => !(value >= 0 && value <= limits.magnitude));
  if (wrong < 0) return all;
  const [rule, cure] =
    entering[wrong] < 0
      ? [
          "not be negative",
          `clip it with max(0, ...)${side === "right" ? ", or use abs(v): what enters on the right has v < 0" : ""}`,
        ]
      : [`be finite and at most ${limits.magnitude}`, "avoid the singularity there"];
  const got = `${brief(entering[wrong])} at v = ${brief(v[wrong])}`;
  throw invalid(path, `= ${show(given)} must ${rule}, got ${got}; ${cure}`);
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
