/** The coefficients G, R, σ_f and σ_g at the nodes. */
import { listRates } from "../config/coefficients.js";
import { brief } from "../config/errors.js";
import { limits } from "../config/limits.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { ratePaths } from "../config/schema.js";
import type { Grid } from "./grid.js";
import { inputsOf } from "./inputs/list.js";
import { requireInRange } from "./inputs/sampling.js";
import { curveOf } from "./inputs/traces.js";
import { compensatedSum } from "./summation.js";

/** In the order of `ratePaths`. Each has a value for each node, or just one if it is constant. */
export type Rates = [
  generation: Float64Array,
  recombination: Float64Array,
  f: Float64Array,
  g: Float64Array,
];

export function rateAt(values: Float64Array, i: number): number {
  return values[values.length === 1 ? 0 : i];
}

export function meanRate(values: Float64Array, { xWeights, length }: Grid): number {
  return values.length === 1 ? values[0] : compensatedSum(values, xWeights) / length;
}

export function createRates(config: ResolvedConfig, { x }: Grid): Rates {
  return listRates(config).map((rate, n) => {
    if (typeof rate === "number") return Float64Array.of(rate);
    const input = inputsOf(config).get(ratePaths[n]);
    const values = input ? curveOf(input, "x")(x) : Float64Array.from(rate as number[]);
    requireInRange(ratePaths[n], rate, values, { place: (i) => `at x = ${brief(x[i])}` });
    // The far tail of a narrow source is as good as 0, and would underflow in the core.
    return values.map((value) => (value < 1 / limits.magnitude ? 0 : value));
  }) as Rates;
}
