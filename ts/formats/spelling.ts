/** Values as people type them, in the one spelling that the schema knows. */
import { plainMathematics } from "../config/expression/typography.js";
import { asFile } from "../config/file-names.js";
import { choices, dataPaths } from "../config/schema.js";
import { isRecord } from "../config/validate.js";
import { readNumber } from "./number.js";

/** A word without its case, its separators and its British spelling. */
function skeleton(word: string): string {
  return plainMathematics(word)
    .toLowerCase()
    .replace(/[\s_.-]/g, "")
    .replace(/^centr(ed|al)$/, "centered")
    .replace(/ised$/, "ized");
}

function respellText(path: string, text: string): unknown {
  if (path === "$schema" || path.endsWith(".file")) return text;
  // TOML has no null of its own.
  if (text === "null") return null;
  const words = text.length < 100 ? choices.get(path) : undefined;
  const word = words?.find((known) => skeleton(known) === skeleton(text));
  // "-gaussian" is no word, whatever its skeleton.
  if (word !== undefined && !/^\s*-/.test(text)) return word;
  const takesFile =
    dataPaths.some((known) => known === path) || /^(tables\.[^.]+|grid\.faces)$/.test(path);
  return takesFile ? asFile(text) : text;
}

/** Numbers that were typed as text. An exponent without its letter would be a difference here. */
function asNumber(value: unknown): unknown {
  if (typeof value !== "string" || /\d[+-]/.test(value)) return value;
  const number = readNumber(value);
  return Number.isNaN(number) ? value : number;
}

export function respell(value: unknown, path = "", isListed = false): unknown {
  if (Array.isArray(value)) return value.map((item) => respell(item, path, true));
  if (isRecord(value)) {
    const entries = Object.entries(value);
    return Object.fromEntries(
      entries.map(([key, item]) => [key, respell(item, path ? `${path}.${key}` : key)]),
    );
  }
  if (/^chi[12]$/.test(path) && !isListed) {
    // A constant profile is an expression.
    return typeof value === "number"
      ? String(value)
      : typeof value === "string"
        ? respellText(path, value)
        : value;
  }
  const plain = path.endsWith(".file") ? value : asNumber(value);
  return typeof plain === "string" ? respellText(path, plain) : plain;
}
