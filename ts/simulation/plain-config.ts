/** A configuration as plain data, for a checkpoint or a worker. */
import { type Boundary, sides, speciesNames, wallsOf } from "../config/boundary.js";
import { listRates, rateSections } from "../config/coefficients.js";
import { invalid } from "../config/errors.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { functionOfTime } from "../config/sources.js";
import { type Grid, gridFor } from "../model/grid.js";
import { createInflows } from "../model/inflow.js";
import { sampleData } from "../model/initial-data.js";
import { createProfiles, sampleProfile } from "../model/profiles.js";
import { createRates } from "../model/rates.js";

function withoutInflowFunctions(config: ResolvedConfig, grid: Grid): Boundary {
  const inflows = createInflows({ config, ...createProfiles(config, grid) }, grid);
  const [left, right] = wallsOf(config).map((wall, n) => {
    if (typeof wall === "string") return wall;
    const [f, g] = speciesNames.map((species) =>
      typeof wall[species] === "function"
        ? [...(inflows[sides[n]]?.[species] ?? [])]
        : wall[species],
    );
    return { ...wall, f, g };
  });
  return { left, right };
}

/** Each function is replaced by the values that it gives. One of time has none. */
export function withoutFunctions(config: ResolvedConfig): ResolvedConfig {
  const unsampled = functionOfTime(config);
  if (unsampled) {
    const cure = "give it as an expression, with its measured parts in tables";
    throw invalid(
      unsampled,
      `is a function of t, which can be neither stored nor sent to a worker; ${cure}`,
    );
  }
  const grid = gridFor(config);
  const plain = { ...config, initial: { ...config.initial } };
  for (const key of ["chi1", "chi2"] as const) {
    if (typeof config[key] !== "function") continue;
    if (config.grid.velocities === "profile") {
      const fault = 'is a function, and its values alone cannot give grid.velocities = "profile"';
      throw invalid(key, `${fault} to a checkpoint or a worker; give it as an expression`);
    }
    plain[key] = [...sampleProfile(key, config, grid)];
  }
  if (listRates(config).some((rate) => typeof rate === "function")) {
    const values = createRates(config, grid);
    const rates = listRates(config).map((rate, n) =>
      typeof rate === "function" ? [...values[n]] : rate,
    );
    Object.assign(plain, rateSections(rates));
  }
  if (wallsOf(config).length > 0) plain.boundary = withoutInflowFunctions(config, grid);
  const sampled = (["f", "g"] as const).filter((key) => typeof config.initial[key] === "function");
  if (sampled.length === 0) return plain;
  const profiles = createProfiles(plain, grid);
  for (const key of sampled) {
    const { values } = sampleData(key, config, grid, profiles);
    plain.initial[key] = Array.from(values);
    // The projection of a positive function may dip below 0.
    if (config.model === "nonlinear" && values.some((value) => value < 0))
      plain.initial.allowNegative = true;
  }
  return plain;
}
