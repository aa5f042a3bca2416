/** A configuration as plain data, for a checkpoint or a worker. */
import { listRates } from "../config/coefficients.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { gridFor } from "../model/grid.js";
import { sampleData } from "../model/initial-data.js";
import { createProfiles, sampleProfile } from "../model/profiles.js";
import { createRates } from "../model/rates.js";
/** Each function is replaced by the values that it gives. */
export function withoutFunctions(config: ResolvedConfig): ResolvedConfig {
  const grid = gridFor(config);
  const plain = { ...config, initial: { ...config.initial } };
  for (const key of ["chi1", "chi2"] as const) {
    if (typeof config[key] === "function") plain[key] = [...sampleProfile(key, config, grid)];
  }
  if (listRates(config).some((rate) => typeof rate === "function")) {
    const values = createRates(config, grid);
    const [generation, recombination, f, g] = listRates(config).map((rate, n) =>
      typeof rate === "function" ? [...values[n]] : rate,
    );
    Object.assign(plain, { reaction: { generation, recombination }, scattering: { f, g } });
  }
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
