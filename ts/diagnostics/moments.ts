import type { Grid } from "../model/grid.js";

/** ρ = Σ Δv f in each cell of x. */
export function density(values: Float64Array, { nx, nv, dv }: Grid): Float64Array {
  const densities = new Float64Array(nx);
  for (let i = 0, k = 0; i < nx; i++) {
    let sum = 0;
    for (let j = 0; j < nv; j++) sum += values[k++];
    densities[i] = dv * sum;
  }
  return densities;
}
