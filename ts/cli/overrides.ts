/** `--set key=value`. */
import { ConfigError, show } from "../config/errors.js";
import { isRecord } from "../config/validate.js";
import { parseJson } from "../formats/json.js";
import { respell } from "../formats/spelling.js";

/** JSON if it is JSON, so that `51` and `null` keep their types; else the text itself. */
function readValue(key: string, text: string): unknown {
  if (/^[[{"]/.test(text)) return parseJson(text, `--set ${key}`);
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** A copy of the target with this value at this path. */
export function assign(
  target: unknown,
  [key, ...rest]: string[],
  value: unknown,
): Record<string, unknown> {
  const object = isRecord(target) ? target : {};
  const old = Object.hasOwn(object, key) ? object[key] : undefined;
  // A computed key is an own property, even when it is "__proto__".
  return { ...object, [key]: rest.length > 0 ? assign(old, rest, value) : value };
}

export function applyOverride(
  config: Record<string, unknown>,
  setting: string,
): Record<string, unknown> {
  const match = /^\s*([\w$-]+(?:\.[\w$-]+){0,7})\s*=(.*)$/s.exec(setting);
  if (!match) {
    throw new ConfigError("", `--set needs key=value, as in grid.nx=51, got ${show(setting)}`);
  }
  const [, key, text] = match;
  return assign(config, key.split("."), respell(readValue(key, text.trim()), key));
}
