/** Which of the `parameters` a configuration uses. */
import type { Warning } from "./errors.js";
import { tokenize } from "./expression/tokens.js";
import { plainMathematics } from "./expression/typography.js";
import { withPreset } from "./presets.js";
import { isResolved } from "./resolve.js";
import type { Config } from "./schema.js";
import { isRecord } from "./validate.js";

/** The words in all text within a value. */
function wordsIn(value: unknown): string[] {
  if (typeof value === "string") return tokenize(plainMathematics(value)).map(({ text }) => text);
  if (Array.isArray(value))
    return value.filter((item) => typeof item === "string").flatMap(wordsIn);
  return isRecord(value) ? Object.values(value).flatMap(wordsIn) : [];
}

/**
 * The parameters that no key uses, not even through another parameter.
 *
 * @param alternatives Other values that keys may take, as in a sweep, by the paths of the keys.
 */
export function unusedParameters(
  config: Config,
  alternatives: [string[], unknown[]][] = [],
): string[] {
  const { parameters, ...keys } = { ...withPreset(config), tables: null };
  const definitions = new Map<string, unknown[]>();
  const pending = [keys as unknown];
  const all = [
    ...Object.entries(parameters ?? {}).map(([name, value]) => [["parameters", name], [value]]),
    ...alternatives,
  ] as typeof alternatives;
  for (const [[section, name], values] of all) {
    if (section !== "parameters")
      pending.push(...values.filter((value) => typeof value !== "number"));
    else definitions.set(name, (definitions.get(name) ?? []).concat(values));
  }
  if (definitions.size === 0) return [];
  for (const value of pending) {
    for (const word of wordsIn(value)) {
      if (definitions.has(word)) pending.push(definitions.get(word));
      definitions.delete(word);
    }
  }
  // A parameter that is set to null is not there.
  return [...definitions].flatMap(([name, values]) =>
    values.some((value) => (value ?? null) !== null) ? name : [],
  );
}

export function unusedParameter(name: string): Warning {
  const cure = "use it in an expression, or remove it";
  return {
    code: "unused-parameter",
    message: `parameters.${name} is not used by any key, and changes nothing; ${cure}`,
  };
}

/**
 * A resolved configuration has numbers where its parameters were used, so nothing can be told of it.
 *
 * @param options Expressions outside the configuration that may use them too.
 */
export function findParameterWarnings(config: Config, ...options: unknown[]): Warning[] {
  if (!config.parameters || isResolved(config)) return [];
  return unusedParameters(config, [[[], options]]).map(unusedParameter);
}
