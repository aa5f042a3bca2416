import { resolve } from "../../config/resolve.js";
import { validate } from "../../config/validate.js";
import type { Config } from "../../index.js";
import { withoutFunctions } from "../../model/problem.js";

/**
 * A configuration that can be cloned into a worker: its functions are sampled here.
 *
 * @param complete See `resolve`.
 */
export function sendable(given: unknown, complete?: (config: Config) => Config): Config {
  const config = validate(given);
  const values = [config.chi1, config.chi2, config.initial?.f, config.initial?.g];
  if (!values.some((value) => typeof value === "function")) return config;
  const { chi1, chi2, initial } = withoutFunctions(resolve(config, complete));
  return { ...config, chi1, chi2, initial };
}
