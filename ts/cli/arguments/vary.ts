/** `--vary key=a,b,c` and `--vary key=from:to:count[:log]`. */
import { ConfigError, invalid, show } from "../../config/errors.js";
import { isFileName } from "../../config/file-names.js";
import { respell } from "../../formats/spelling.js";
import type { Range } from "../../studies/axes.js";
import { readValue, splitSetting } from "./overrides.js";

/** Splits at a separator, but not within brackets or quotes, as in max(1,2). */
function split(text: string, separator: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const [token] of text.matchAll(/"(?:[^"\\]|\\.)*"|./gs)) {
    depth += Number("([{".includes(token)) - Number(")]}".includes(token));
    if (token === separator && depth <= 0) parts.push("");
    else parts[parts.length - 1] += token;
  }
  return parts.map((part) => part.trim());
}

function readValues(key: string, text: string): unknown[] | Range {
  const items = split(text, ",");
  const parts = split(text, ":");
  const refuse = (fault: string): ConfigError =>
    invalid(
      key,
      `${fault}, got ${show(text)}; write --vary ${key}=a,b,c or ${key}=from:to:count[:log]`,
    );
  // A colon may also stand in the name of a file.
  if (parts.length === 1 || isFileName(text)) {
    if (items.includes("")) throw refuse("has an empty value");
    return items.map((item) => readValue("--vary", key, item));
  }
  if (items.length > 1 || parts.length < 3 || parts.length > 4)
    throw refuse("has no list and no range");
  const [from, to, count] = parts.map((part) => respell(part));
  const scale = parts
    .at(3)
    ?.toLowerCase()
    .replace(/^lin$/, "linear")
    .replace(/^logarithmic$/, "log");
  return { from, to, count, scale } as Range;
}

export function readVary(settings: string[]): Record<string, unknown[] | Range> {
  const vary = new Map<string, unknown[] | Range>();
  for (const setting of settings) {
    const [key, text] = splitSetting("--vary", setting, "grid.length=2,4,8");
    if (vary.has(key)) throw invalid(key, "is varied twice; give all its values at once");
    vary.set(key, readValues(key, text));
  }
  return Object.fromEntries(vary);
}
