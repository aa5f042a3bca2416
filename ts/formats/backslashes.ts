/** A Windows path in double quotes, where TOML, YAML and JSON all take a backslash for an escape. */
import type { ConfigError } from "../config/errors.js";
import { isFileName } from "../config/file-names.js";
import { faultAt } from "./text.js";

/** The fault of the first such path. It may fail to parse, or parse to another name. */
export function findWindowsPath(
  text: string,
  source: string,
  comment: string,
): ConfigError | undefined {
  if (!text.includes("\\")) return undefined;
  const tokens = new RegExp(String.raw`"((?:[^"\\\n]|\\.){0,4096})"|'[^'\n]*'|${comment}`, "g");
  for (const { 1: quoted = "", index } of text.matchAll(tokens)) {
    const isBare = /\\(?!u[\da-f]{4}|["/])/i.test(quoted.replaceAll("\\\\", ""));
    const before = text.slice(Math.max(0, index - 12), index);
    if (
      !isBare ||
      !(isFileName(quoted) || /^[A-Za-z]:\\/.test(quoted) || /file"?\s*[=:]\s*$/.test(before))
    )
      continue;
    const cure = `write "${quoted.replace(/\\+/g, "/")}", or double each backslash`;
    const line = text.slice(0, index).split("\n").length;
    return faultAt(
      source,
      line,
      undefined,
      `in double quotes a backslash starts an escape, so "${quoted}" names no file; ${cure}`,
    );
  }
  return undefined;
}
