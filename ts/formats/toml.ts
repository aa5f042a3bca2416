import { parse, TomlError } from "smol-toml";
import { MAX_DEPTH, requireShallow } from "./nesting.js";
import { faultAt } from "./text.js";

export function parseToml(text: string, source: string): unknown {
  try {
    return requireShallow(parse(text, { maxDepth: MAX_DEPTH }), source);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const reason = error.message.split("\n")[0].replace("Invalid TOML document: ", "");
    const cure = "in TOML, words and expressions need quotes, and decimals a point";
    throw faultAt(source, error.line, error.column, `${reason}; ${cure}`);
  }
}
