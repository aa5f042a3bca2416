/** The coefficients G, R, σ_f, σ_g, a_f and a_g at the nodes. */
import type { Species } from "../config/boundary.js";
import { listRates } from "../config/coefficients.js";
import { brief } from "../config/errors.js";
import { limits } from "../config/limits.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { ratePaths } from "../config/schema.js";
import type { Grid } from "./grid.js";
import { variesAlong } from "./inputs/formula.js";
import { inputsOf } from "./inputs/list.js";
import { requireInRange } from "./inputs/sampling.js";
import { compensatedSum } from "./summation.js";

/** In the order of `ratePaths`. Each has a value for each node, or just one if it is constant. */
export type Rates = [
  generation: Float64Array,
  recombination: Float64Array,
  scatteringF: Float64Array,
  scatteringG: Float64Array,
  absorptionF: Float64Array,
  absorptionG: Float64Array,
];

export function absorptionOf(rates: Rates, species: Species): Float64Array {
  return rates[species === "f" ? 4 : 5];
}

export function rateAt(values: Float64Array, i: number): number {
  return values[values.length === 1 ? 0 : i];
}

export function meanRate(values: Float64Array, { xWeights, length }: Grid): number {
  return values.length === 1 ? values[0] : compensatedSum(values, xWeights) / length;
}

/** The n-th of them at a time. */
export function createRate(
  config: ResolvedConfig,
  grid: Grid,
  n: number,
  time: number,
): Float64Array {
  const rate = listRates(config)[n];
  if (typeof rate === "number") return Float64Array.of(rate);
  const input = inputsOf(config).get(ratePaths[n]);
  const x = input?.timeAxis && !variesAlong(input, "x") ? grid.x.subarray(0, 1) : grid.x;
  const values = input
    ? input.sample(x, Float64Array.of(time))
    : Float64Array.from(rate as number[]);
  const when = input?.timeAxis ? `t = ${brief(time)}, ` : "";
  requireInRange(ratePaths[n], rate, values, { place: (i) => `at ${when}x = ${brief(x[i])}` });
  // The far tail of a narrow source is as good as 0, and would underflow in the core.
  return values.map((value) => (value < 1 / limits.magnitude ? 0 : value));
}

/** @param time That of the generation. F∞ is the steady state of the one at the end. */
export function createRates(config: ResolvedConfig, grid: Grid, time = config.time.end): Rates {
  return ratePaths.map((_, n) => createRate(config, grid, n, time)) as Rates;
}
