// licences.txt: the notices of every library that is in a bundle, and of the crates in the core.
import { readFileSync, writeFileSync } from "node:fs";
import { relative } from "node:path";
import { formatNotices, licenceTexts } from "../licences.mjs";

/** @typedef {import("rollup").Plugin} Plugin */

export const banner =
  "/*! kinreact, MIT License. It holds other libraries, whose notices are in the package's " +
  "dist/licences.txt. Keep that file with any copy of this one. */";

/**
 * The folders of the packages that have gone into dist/, as package-lock.json names them.
 * @type {Set<string>}
 */
const folders = new Set();

/** @param {string} path A file that goes into dist/. */
export function noteFile(path) {
  const fromRoot = relative(".", path.replace(/^\0/, "")).replaceAll("\\", "/");
  const match = /^(.*\/)?node_modules\/(@[^/]+\/)?[^/]+/.exec(fromRoot);
  if (match) folders.add(match[0]);
}

/** @type {Plugin} */
export const noteLibraries = {
  name: "note-libraries",
  renderChunk(_code, { modules }) {
    for (const [id, { renderedLength }] of Object.entries(modules)) {
      if (renderedLength > 0) noteFile(id);
    }
    return null;
  },
};

/** @returns {string} */
function allNotices() {
  const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
  const libraries = [...folders].sort().map((folder) => ({
    name: folder.replace(/.*node_modules\//, ""),
    version: packages[folder].version,
    licence: packages[folder].license,
    texts: licenceTexts(folder),
  }));
  return [
    "kinreact holds the libraries below, each under its own licence.",
    "JavaScript and fonts",
    formatNotices(libraries),
    "The WebAssembly core",
    readFileSync("ts/engine/generated/licences.txt", "utf8"),
  ].join("\n\n");
}

/**
 * @param {string[]} paths
 * @returns {Plugin}
 */
export function writeNotices(paths) {
  return {
    name: "write-notices",
    writeBundle() {
      const text = allNotices();
      for (const path of paths) writeFileSync(path, text);
    },
  };
}
