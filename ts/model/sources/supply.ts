/** How dense the sources that depend on time can make f and g. Errors and the mass drift are measured beside that. */
import { speciesNames } from "../../config/boundary.js";
import { coefficientsOf } from "../../config/coefficients.js";
import { createInflows } from "../inflow.js";
import { createRate, meanRate } from "../rates.js";
import type { Equations } from "../setting.js";
import { escapeRate, supplyRate } from "../throughput.js";
import { courseOf, varyingInputs } from "./timeline.js";

/** For each source at its peak: the least of its whole dose, and what recombination and escape would leave of it. */
export function suppliedDensity(equations: Equations): number {
  const { config, grid, rates } = equations;
  const { epsilon } = coefficientsOf(config);
  const densities = varyingInputs(config).flatMap((input) => {
    const { times, values, peak } = courseOf(input);
    if (peak === 0) return [];
    const dose = times.reduce(
      (sum, time, k) => sum + (time - times[Math.max(k - 1, 0)]) * values[k],
      0,
    );
    const time = times[values.findIndex((value) => Math.abs(value) === peak)];
    const atPeak = { ...equations, inflows: createInflows(equations, grid, time) };
    const generation = meanRate(createRate(config, grid, 0, time), grid);
    return speciesNames.map((species) => {
      const supply = generation + supplyRate(atPeak, species);
      const recombination = Math.sqrt(generation * meanRate(rates[1], grid));
      return (
        supply /
        ((epsilon ** 2 * peak) / Math.abs(dose) + recombination + escapeRate(equations, species))
      );
    });
  });
  return Math.max(0, ...densities);
}
