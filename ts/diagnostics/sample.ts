/** A state between its nodes. */
import { invalid, isList, show } from "../config/errors.js";
import type { Grid } from "../model/grid.js";
import type { Setting } from "../model/problem.js";
import type { Pair, State } from "../model/state.js";
import { density } from "./moments.js";
import { gridOf } from "./shapes.js";

/** The cell that holds a position on the torus, by bisection. A face goes with the cell to its right. */
function cellAt({ nx, length, xFaces }: Grid, position: number): number {
  const x = (position % length) + (position % length < 0 ? length : 0);
  let [low, high] = [0, nx];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    [low, high] = xFaces[middle] <= x ? [middle, high] : [low, middle];
  }
  return low;
}

/**
 * The distributions and their densities at any positions, by the method's own interpolant: finite
 * volumes are constant in each cell. `f` and `g` are indexed `k * nv + j` for position k.
 */
export function sample(
  run: Setting,
  state: Pair,
  positions: ArrayLike<number>,
): Pick<State, "f" | "g" | "rhoF" | "rhoG"> {
  const grid = gridOf(run, state);
  if (!isList(positions)) {
    throw invalid("positions", `must be a list such as [0, 1.5], got ${show(positions)}`);
  }
  const cells = Array.from(positions, (position, k) => {
    if (Number.isFinite(position)) return cellAt(grid, position);
    throw invalid("positions", `must hold finite numbers, got ${show(position)} at k = ${k}`);
  });
  const { nv } = grid;
  const [f, g] = [state.f, state.g].map((values) =>
    new Float64Array(cells.length * nv).map(
      (_, k) => values[cells[Math.floor(k / nv)] * nv + (k % nv)],
    ),
  );
  return { f, g, rhoF: density(f, grid), rhoG: density(g, grid) };
}
