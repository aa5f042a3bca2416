/** A solution on cells so fine that it looks smooth, and shows its extremes. */
import type { ResolvedConfig } from "../config/resolve.js";
import { isFourier, spaceMethod } from "../config/space.js";
import { createGrid, type Grid } from "./grid.js";
import { interpolate, stencilAt } from "./interpolation.js";

const FINE_CELLS = 320;

export interface Resampling {
  grid: Grid;
  /** Takes a distribution or a density from the nodes of the run to those of `grid`. */
  resample: (values: Float64Array) => Float64Array;
}

/** Finite volumes, and grids that are fine already, stay as they are. */
export function createResampling(config: ResolvedConfig): Resampling {
  const own = createGrid(config.grid);
  if (!isFourier(config) || own.nx >= FINE_CELLS) return { grid: own, resample: (same) => same };
  const grid = createGrid({ ...config.grid, nx: FINE_CELLS, faces: "uniform" });
  const stencils = Array.from(grid.x, (x) => stencilAt(spaceMethod(config), own, x));
  return {
    grid,
    resample(values) {
      const size = values.length / own.nx;
      const fine = new Float64Array(grid.nx * size);
      stencils.forEach((stencil, i) => {
        interpolate(stencil, values, fine.subarray(i * size, (i + 1) * size));
      });
      return fine;
    },
  };
}
