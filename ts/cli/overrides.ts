/** `--set key=value`. */
import { ConfigError, show } from "../config/errors.js";
import { assign } from "../config/validate.js";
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
