import type { ResolvedConfig } from "../config/resolve.js";

/** The uniform mesh of phase space. Cell (i, j) has index `i * nv + j`. */
export interface Grid {
  nx: number;
  nv: number;
  length: number;
  vMax: number;
  dx: number;
  dv: number;
  /** The centres of the cells. */
  x: Float64Array;
  v: Float64Array;
}

export function createGrid({ nx, nv, length, vMax }: ResolvedConfig["grid"]): Grid {
  const [dx, dv] = [length / nx, (2 * vMax) / nv];
  const x = new Float64Array(nx);
  for (let i = 0; i < nx; i++) x[i] = (i + 0.5) * dx;
  // Counted from the middle, so that opposite velocities are exact negatives.
  const v = new Float64Array(nv).map((_, j) => (j + 0.5 - nv / 2) * dv);
  return { nx, nv, length, vMax, dx, dv, x, v };
}
