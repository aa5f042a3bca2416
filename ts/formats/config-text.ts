/** Configuration files: TOML, YAML and JSON. */
import { ConfigError, show } from "../config/errors.js";
import type { Config } from "../config/schema.js";
import { isRecord } from "../config/validate.js";
import { findWindowsPath } from "./backslashes.js";
import { parseJson } from "./json.js";
import { readNumber } from "./number.js";
import { respell } from "./spelling.js";
import { decodeText } from "./text.js";
import { parseToml } from "./toml.js";
import { parseYaml } from "./yaml.js";

export type ConfigFormat = "toml" | "yaml" | "json";

/** The version of `summary.json`. */
export const SUMMARY_VERSION = 1;

/** Sizes are in MiB, and as large as each parser can read in a few seconds. */
const formats = {
  json: { parse: parseJson, size: 256, comment: String.raw`//.*|/\*[^]*?(?:\*/|$)` },
  toml: { parse: parseToml, size: 8, comment: "#.*|'''[^]*?(?:'''|$)|'[^'\n]*'" },
  yaml: { parse: parseYaml, size: 1, comment: undefined },
};

function detectFormat(text: string, name: string): ConfigFormat {
  const extension = /\.(json|toml|ya?ml)[c5]?$/i.exec(name)?.[1].toLowerCase();
  if (extension) return extension.startsWith("y") ? "yaml" : (extension as ConfigFormat);
  const lines = text
    .slice(0, 65_536)
    .split("\n")
    .map((line) => line.trim());
  const first = lines.find((line) => line && !line.startsWith("#")) ?? "";
  if (/^[{/]/.test(first)) return "json";
  return /^\[|^[\w."$-]+\s*=/.test(first) ? "toml" : "yaml";
}

/** Quotes what was pasted into the place of a number, and straightens spaces and quotation marks. */
function repair(text: string, comment: string): string {
  const strings = String.raw`"""[^]*?(?:"""|$)|"(?:[^"\\\n]|\\.)*"`;
  const pattern = new RegExp(
    String.raw`(${strings}|${comment})|[“”]([^“”"\n]*)[“”]|[^\s,[\]{}=:#"'/“”]+(?:/[\dπ.]+)?|[^\S\n]`,
    "gu",
  );
  return text.replace(pattern, (token: string, kept?: string, curly?: string) => {
    if (kept !== undefined) return kept;
    if (curly !== undefined) return `"${curly}"`;
    if (token.trim() === "") return " ";
    return token.includes("π") || !Number.isNaN(readNumber(token)) ? `"${token}"` : token;
  });
}

function parseLeniently(text: string, name: string, format: ConfigFormat): unknown {
  const { parse, size, comment } = formats[format];
  if (text.length > size * 2 ** 20) {
    const cure = 'move its arrays to files of their own, as in { "file": "f.npy" }';
    throw new ConfigError(
      "",
      `${name} is over the limit of ${size} MiB for ${format.toUpperCase()}; ${cure}`,
    );
  }
  const windowsPath = findWindowsPath(text, name, comment ?? "#.*");
  if (windowsPath) throw windowsPath;
  try {
    return parse(text, name);
  } catch (error) {
    if (comment === undefined || text.length > 2 ** 20) throw error;
    try {
      return parse(repair(text, comment), name);
    } catch (later) {
      // The repair shifts columns, so its own error serves only if it got further.
      const line = (thrown: unknown): number => Number(/, line (\d+)/.exec(String(thrown))?.[1]);
      throw line(later) > line(error) ? later : error;
    }
  }
}

/**
 * Reads a configuration, or the one in a run's `summary.json`. It is checked when it is used.
 *
 * @param name Names the file in errors. Its extension gives the format; without one it is guessed.
 */
export function parseConfig(content: Uint8Array | string, name = "the configuration"): Config {
  const text = decodeText(content);
  const value = parseLeniently(text, name, detectFormat(text, name));
  if (!isRecord(value)) {
    throw new ConfigError(
      "",
      `${name} must hold keys and values, got ${show(value)}; see kinreact init`,
    );
  }
  if (!("formatVersion" in value && isRecord(value.config))) return respell(value) as Config;
  if (value.formatVersion === SUMMARY_VERSION) return value.config;
  const known = `and only ${SUMMARY_VERSION} is known here; upgrade kinreact`;
  throw new ConfigError(
    "formatVersion",
    `${name} has formatVersion ${show(value.formatVersion)}, ${known}`,
  );
}
