import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./command.js";

export interface CodeBlock {
  language: string;
  code: string;
}

const FENCED = /^```(\w*)\n(.*?)^```$/gms;

/** The README and the pages of the manual, by their paths from the top of the repository. */
export const pages = [
  "README.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export function textOf(page: string): string {
  return readFileSync(join(root, page), "utf8");
}

/** A page without its code blocks. */
export function proseOf(page: string): string {
  return textOf(page).replace(FENCED, "");
}

export function codeBlocksOf(page: string): CodeBlock[] {
  return Array.from(textOf(page).matchAll(FENCED), ([, language, code]) => ({ language, code }));
}

/** The first block of a page in this language. */
export function codeOf(page: string, language: string): string {
  return codeBlocksOf(page).find((block) => block.language === language).code;
}
