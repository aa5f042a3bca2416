/** A state between its nodes. */
import { wallsOf } from "../config/boundary.js";
import { invalid, isList, show } from "../config/errors.js";
import { spaceOf } from "../config/space.js";
import { interpolate, stencilAt } from "../model/interpolation.js";
import type { Setting } from "../model/setting.js";
import type { Pair, State } from "../model/state.js";
import { density } from "./moments.js";
import { gridOf } from "./shapes.js";

/**
 * The distributions and their densities at any positions, by the method's own interpolant: finite
 * volumes are constant in each cell, `dg` is a polynomial there, and `fourier` a trigonometric one. `f` and `g` are
 * indexed `k * nv + j` for position k. On a torus the positions wrap round.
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
  const { nv, length } = grid;
  const hasWalls = wallsOf(run.config).length > 0;
  const [f, g] = [0, 1].map(() => new Float64Array(positions.length * nv));
  Array.from(positions).forEach((position, k) => {
    if (!Number.isFinite(position)) {
      throw invalid("positions", `must hold finite numbers, got ${show(position)} at k = ${k}`);
    }
    if (hasWalls && Math.abs(position - length / 2) > (length / 2) * (1 + 1e-12)) {
      const rule = `must lie between the walls, from 0 to grid.length = ${length}`;
      throw invalid("positions", `${rule}, got ${position} at k = ${k}`);
    }
    const wrapped = (position % length) + (position % length < 0 ? length : 0);
    const stencil = stencilAt(spaceOf(run.config), grid, hasWalls ? position : wrapped);
    interpolate(stencil, state.f, f.subarray(k * nv, (k + 1) * nv));
    interpolate(stencil, state.g, g.subarray(k * nv, (k + 1) * nv));
  });
  return { f, g, rhoF: density(f, grid), rhoG: density(g, grid) };
}
