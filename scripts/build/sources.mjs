// How rollup reads the sources: esbuild strips the types, which `tsc` checks apart from the build.
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import commonjsPlugin from "@rollup/plugin-commonjs";
import jsonPlugin from "@rollup/plugin-json";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import { transform } from "esbuild";
import { noteLibraries } from "./notices.mjs";

/** @typedef {import("rollup").Plugin} Plugin */
/** @typedef {import("rollup").RollupOptions} RollupOptions */

// These two declare their types as CommonJS modules, in which the function is a field.
const commonjs = /** @type {typeof commonjsPlugin.default} */ (
  /** @type {unknown} */ (commonjsPlugin)
);
const json = /** @type {typeof jsonPlugin.default} */ (/** @type {unknown} */ (jsonPlugin));

/** @type {import("esbuild").TransformOptions} */
const syntax = { target: "es2022", charset: "utf8" };

/**
 * Most modules are in several bundles, and are compiled once.
 * @type {Map<string, Promise<string>>}
 */
const compiled = new Map();

/**
 * Comments go, and what is private to a module gets a short name. Its exports and methods keep
 * theirs, so that a stack trace can be read.
 * @param {string} code
 * @param {import("esbuild").TransformOptions} options
 * @returns {Promise<string>}
 */
function compile(code, options) {
  const result =
    compiled.get(code) ??
    transform(code, { ...syntax, minifyIdentifiers: true, ...options }).then(codeOf);
  compiled.set(code, result);
  return result;
}

/** @type {Plugin} */
const typescript = {
  name: "typescript",
  resolveId(source, importer) {
    if (!importer || !source.startsWith(".") || importer.includes("node_modules")) return null;
    const path = resolve(dirname(importer), source);
    // `sideEffects` in package.json speaks of dist/. The sources have effects of their own.
    const id = [path.replace(/\.js$/, ".ts"), path].find(existsSync);
    return id && { id, moduleSideEffects: true };
  },
  transform: (code, id) =>
    id.endsWith(".ts") ? compile(code, { sourcefile: id, loader: "ts" }) : null,
};

/** @type {(result: { code: string }) => string} */
const codeOf = ({ code }) => code;

/**
 * Libraries lose their indentation too. Their notices are in licences.txt. Lines stay short, since
 * Node prints the line that threw.
 * @type {Plugin}
 */
const compactLibraries = {
  name: "compact-libraries",
  transform: (code, id) =>
    /^[^\0].*node_modules.*\.[cm]?js$/.test(id)
      ? compile(code, {
          minifyWhitespace: true,
          lineLimit: 200,
          legalComments: "none",
          target: "esnext",
        })
      : null,
};

/**
 * The same for the main entry's own code, whose names stay.
 * @type {Plugin}
 */
export const compact = {
  name: "compact",
  renderChunk: (code) =>
    transform(code, { ...syntax, minifyWhitespace: true, lineLimit: 200 }).then(codeOf),
};

/**
 * For what browsers download as it is.
 * @type {Plugin}
 */
export const minify = {
  name: "minify",
  renderChunk: (code, _chunk, { format }) =>
    transform(code, { ...syntax, minify: true, ...(format === "es" && { format: "esm" }) }).then(
      codeOf,
    ),
};

/**
 * Any warning ends the build. So does an import cycle, unless it is one of d3's or Plot's own.
 * @type {NonNullable<RollupOptions["onLog"]>}
 */
export function refuseWarnings(level, { code, message }) {
  const isTheirs = code === "CIRCULAR_DEPENDENCY" && message.includes("node_modules");
  if (level === "warn" && !isTheirs) throw new Error(message);
}

/**
 * The options of one bundle, with all that it takes to read the sources and their libraries.
 * @param {Omit<RollupOptions, "plugins"> & { plugins?: Plugin[], isForNode?: boolean }} options
 * @returns {RollupOptions}
 */
export function bundle({ plugins = [], isForNode = false, ...options }) {
  const libraries = nodeResolve({
    browser: !isForNode,
    preferBuiltins: isForNode,
    exportConditions: isForNode ? ["node"] : [],
  });
  return {
    ...options,
    // A library that only unused code imports is not imported.
    treeshake: { moduleSideEffects: "no-external" },
    plugins: [
      ...plugins,
      typescript,
      libraries,
      commonjs({ include: /node_modules/, sourceMap: false }),
      json(),
      // It breaks long strings across lines, so it must follow `commonjs`, which indents each line.
      compactLibraries,
      noteLibraries,
    ],
    onLog: refuseWarnings,
  };
}
