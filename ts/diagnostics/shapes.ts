/** The diagnostics take arrays from users, who may have made them on another grid. */
import { invalid, isList, show } from "../config/errors.js";
import { nodeRule } from "../config/grid.js";
import { type Grid, gridFor } from "../model/grid.js";
import type { Problem } from "../model/problem.js";
import type { Setting } from "../model/setting.js";
import type { Pair } from "../model/state.js";

function checkLength(name: string, values: unknown, length: number, rule: string): void {
  if (isList(values) && values.length === length) return;
  const cure = "pass arrays from the same run";
  throw invalid(name, `must have ${rule} = ${length} values, got ${show(values)}; ${cure}`);
}

/** The grid of a run, once these values on phase space are known to fit it. */
export function gridOf(run: Setting, ...pairs: Pair[]): Grid {
  if (!(run as Partial<Setting> | undefined)?.config) {
    throw invalid("run", `must be a result or a simulation, got ${show(run)}; pass one first`);
  }
  // The time loop passes its problem, which spares each step a new grid.
  const grid = (run as Partial<Problem>).grid ?? gridFor(run.config);
  for (const pair of pairs as (Pair | undefined)[]) {
    for (const name of ["f", "g"] as const) {
      checkLength(name, pair?.[name], grid.nx * grid.nv, `${nodeRule(grid)} × grid.nv`);
    }
  }
  return grid;
}

/** The same for values on the torus. */
export function torusOf(run: Setting, ...lines: Float64Array[]): Grid {
  const grid = gridOf(run);
  for (const values of lines) checkLength("u", values, grid.nx, nodeRule(grid));
  return grid;
}

/** Values on phase space, from a function of the cell (i, j) and its index k. */
export function tabulate(
  { nx, nv }: Grid,
  value: (k: number, i: number, j: number) => number,
): Float64Array {
  const values = new Float64Array(nx * nv);
  for (let i = 0, k = 0; i < nx; i++) {
    for (let j = 0; j < nv; j++, k++) values[k] = value(k, i, j);
  }
  return values;
}
