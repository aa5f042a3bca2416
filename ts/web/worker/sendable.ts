import { asksForAccuracy } from "../../config/method.js";
import { findParameterWarnings } from "../../config/parameters.js";
import { resolve } from "../../config/resolve.js";
import { hasFunctions, validate } from "../../config/validate.js";
import type { Config, Warning } from "../../index.js";
import { withoutFunctions } from "../../simulation/plain-config.js";
import { setUp } from "../../simulation/set-up.js";
import { union } from "../../simulation/warnings.js";
import { planFilm } from "./film-plan.js";

export interface Sendable {
  config: Config;
  /** Adds what was noticed in sampling the functions to something that the worker gave. */
  annotate: <Value extends { warnings: Warning[] }>(value: Value) => Value;
}

/**
 * A configuration that can be cloned into a worker: its functions are sampled here.
 *
 * @param complete See `resolve`.
 */
export function sendable(given: unknown, complete?: (config: Config) => Config): Sendable {
  const config = validate(given);
  if (!hasFunctions(config)) return { config, annotate: (value) => value };
  const resolved = resolve(config, complete);
  const warnings = [...findParameterWarnings(config), ...setUp(resolved).problem.warnings];
  const { chi1, chi2, initial, reaction, scattering, absorption, boundary } =
    withoutFunctions(resolved);
  return {
    config: { ...config, chi1, chi2, initial, reaction, scattering, absorption, boundary },
    annotate: (value) => ({ ...value, warnings: union(warnings, value.warnings) }),
  };
}

/** The same for a live simulation. A search needs the functions themselves, so one that has any takes place here. */
export async function sendableFilm(given: unknown): Promise<Sendable> {
  const config = validate(given);
  if (!hasFunctions(config) || !asksForAccuracy(config)) return sendable(config);
  const { answer, config: played } = await planFilm(config);
  return {
    config: sendable(played).config,
    annotate: (value) => ({
      ...value,
      ...("final" in value ? answer : { warnings: answer.warnings }),
    }),
  };
}
