/** `--set key=value`. */
import { ConfigError, show } from "../../config/errors.js";
import { setKey } from "../../config/validate.js";
import { parseJson } from "../../formats/json.js";
import { respell } from "../../formats/spelling.js";

function readJsonOrText(source: string, text: string): unknown {
  if (/^[[{"]/.test(text)) return parseJson(text, source);
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** JSON if it is JSON, so that `51` and `null` keep their types; else the text itself. */
export function readValue(flag: string, key: string, text: string): unknown {
  return respell(readJsonOrText(`${flag} ${key}`, text), key);
}

export function splitSetting(
  flag: string,
  setting: string,
  example: string,
): [key: string, text: string] {
  const match = /^\s*([\w$-]+(?:\.[\w$-]+){0,7})\s*=(.*)$/s.exec(setting);
  if (match) return [match[1], match[2].trim()];
  throw new ConfigError("", `${flag} needs key=value, as in ${example}, got ${show(setting)}`);
}

export function applyOverride(
  config: Record<string, unknown>,
  setting: string,
): Record<string, unknown> {
  const [key, text] = splitSetting("--set", setting, "grid.nx=51");
  return setKey(config, key.split("."), readValue("--set", key, text));
}
