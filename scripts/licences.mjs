// The licence texts of other people's packages, for the notices that go with ours.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/**
 * @typedef {object} Library
 * @property {string} name
 * @property {string} version
 * @property {string} licence As its manifest names it.
 * @property {string[]} texts
 */

/**
 * The texts of all the licence files at the top of a package. One may have several, for code that
 * it has taken from others.
 * @param {string} folder
 * @returns {string[]}
 */
export function licenceTexts(folder) {
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name))
    .map(({ name }) => name)
    .sort()
    .map((name) => readFileSync(join(folder, name), "utf8").replaceAll("\r\n", "\n").trim());
}

/**
 * Each text once, under the libraries that it covers. A library with no text is an error.
 * @param {Library[]} libraries
 * @returns {string}
 */
export function formatNotices(libraries) {
  /** @type {Map<string, Set<string>>} */
  const covered = new Map();
  for (const { name, version, licence, texts } of libraries) {
    if (texts.length === 0) throw new Error(`${name} ${version} has no licence file to pass on.`);
    for (const text of texts) {
      covered.set(text, (covered.get(text) ?? new Set()).add(`${name} ${version} (${licence})`));
    }
  }
  const rule = "=".repeat(80);
  const sections = [...covered].map(([text, names]) => [rule, ...names, rule, "", text, "", ""]);
  return sections.map((lines) => lines.join("\n")).join("");
}
