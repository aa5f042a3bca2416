/** A solution on cells so fine that it looks smooth, and shows its extremes. */
import type { ResolvedConfig } from "../config/resolve.js";
import { spaceOf } from "../config/space.js";
import { createPositions, type Grid, gridFor } from "./grid.js";
import { interpolate, stencilAt } from "./interpolation.js";

export interface Resampling {
  grid: Grid;
  /** Takes a distribution or a density from the nodes of the run to those of `grid`. */
  resample: (values: Float64Array) => Float64Array;
}

/** Into equal parts, so that a jump between two cells stays at their face. */
function divideCells({ cellFaces, degree, length }: Grid, cells: number): Float64Array {
  const faces = Array.from(cellFaces.subarray(1)).flatMap((end, cell) => {
    const width = end - cellFaces[cell];
    const parts = Math.max(degree + 1, Math.round((cells * width) / length));
    return Array.from({ length: parts }, (_, n) => end - (width * (parts - 1 - n)) / parts);
  });
  return Float64Array.from([0, ...faces]);
}

/** Finite volumes, and grids that are fine already, stay as they are. */
export function createResampling(config: ResolvedConfig, cells = 320): Resampling {
  const own = gridFor(config);
  const isAsItIs = !spaceOf(config).isHighOrder || config.grid.nx >= cells;
  if (isAsItIs) return { grid: own, resample: (same) => same };
  const faces = own.degree > 0 ? divideCells(own, cells) : undefined;
  const nx = faces ? faces.length - 1 : cells;
  const positions = createPositions({ nx, length: own.length }, faces);
  const grid = { ...own, ...positions, isUniform: { x: !faces, v: own.isUniform.v } };
  const stencils = Array.from(grid.x, (x) => stencilAt(spaceOf(config), own, x));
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
