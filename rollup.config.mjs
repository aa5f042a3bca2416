// All that is in dist/, and schema.json. `npm run build` runs it; docs/architecture.md has the plan.
import { readFileSync } from "node:fs";
import { declarations } from "./scripts/build/declarations.mjs";
import { entries } from "./scripts/build/entries.mjs";
import { banner, writeNotices } from "./scripts/build/notices.mjs";
import {
  copyFiles,
  embedWorker,
  emitSchema,
  forBrowsers,
  useMainEntry,
} from "./scripts/build/plugins.mjs";
import { bundle, compact, minify } from "./scripts/build/sources.mjs";

/** @typedef {import("rollup").OutputOptions} Output */

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

/** A user's bundler takes the libraries from node_modules, and shares them with the user's code. */
const everyLibrary = [/^node:/, ...Object.keys(dependencies)];

/**
 * The builds for Node hold their libraries. Many of those are ES modules alone, which Jest and
 * Node 22.0 cannot require, and Plot's thousand files take longer to load than a run takes. Only
 * the PNG renderers stay outside, since they have binary files of their own.
 */
const renderers = [/^node:/, /^@resvg\//];

/**
 * @param {string} name
 * @returns {Output}
 */
function esModule(name) {
  return { file: `dist/${name}.js`, banner, paths: { kinreact: "./index.js" } };
}

/**
 * @param {string} name
 * @returns {Output}
 */
function commonJs(name) {
  return {
    file: `dist/${name}.cjs`,
    format: "cjs",
    // Jest refuses import() in a CommonJS module.
    dynamicImportInCjs: false,
    banner,
    paths: { kinreact: "./index.cjs" },
  };
}

/** One file with no imports, so that a browser can load it as it is. */
const mainEntry = bundle({
  input: entries.index,
  plugins: [compact],
  output: [esModule("index"), commonJs("index")],
});

/**
 * It imports and exports nothing, so it serves as a module and as a classic script, which `file://`
 * needs. The playground offers it for download, and so has a copy in its own folder.
 */
const standaloneElement = bundle({
  input: entries.element,
  plugins: [embedWorker, minify],
  output: ["element", "playground/element"].map((name) => ({ ...esModule(name), format: "iife" })),
});

const onTheMainEntry = [
  bundle({
    input: entries.element,
    plugins: [useMainEntry, embedWorker],
    output: commonJs("element"),
  }),
  bundle({
    input: entries.worker,
    plugins: [useMainEntry, embedWorker],
    output: [esModule("worker"), commonJs("worker")],
  }),
];

const forBundlers = Object.entries({
  formats: entries.formats,
  "plot.browser": entries.plot,
  "studies.browser": entries.studies,
}).map(([name, input]) =>
  bundle({
    input,
    external: everyLibrary,
    plugins: [useMainEntry, forBrowsers],
    output: esModule(name),
  }),
);

/** They share chunks, and a plain run of the command loads no parser and no plotting library. */
const nodeModules = bundle({
  input: {
    cli: "ts/cli/main.ts",
    plot: entries.plot,
    studies: entries.studies,
    "sweep-worker": "ts/studies/worker.platform.ts",
  },
  external: renderers,
  isForNode: true,
  plugins: [
    useMainEntry,
    copyFiles({ "DejaVuSans.ttf": "node_modules/dejavu-fonts-ttf/ttf/DejaVuSans.ttf" }),
  ],
  output: {
    dir: "dist",
    chunkFileNames: "shared-[name].js",
    banner,
    paths: { kinreact: "./index.js" },
  },
});

const nodeCommonJs = /** @type {const} */ (["formats", "plot", "studies"]).map((name) =>
  bundle({
    input: entries[name],
    external: renderers,
    isForNode: true,
    plugins: [useMainEntry],
    output: commonJs(name),
  }),
);

/** It writes the notices too, and so comes after all else that holds a library. */
const playground = bundle({
  input: "ts/web/playground/main.ts",
  preserveEntrySignatures: false,
  plugins: [
    forBrowsers,
    embedWorker,
    minify,
    copyFiles({
      "index.html": "ts/web/playground/index.html",
      "style.css": "ts/web/playground/style.css",
    }),
    writeNotices(["dist/licences.txt", "dist/playground/licences.txt"]),
  ],
  output: { dir: "dist/playground", chunkFileNames: "[name].js", banner },
});

const schema = bundle({
  input: "ts/config/json-schema.ts",
  plugins: [emitSchema],
  output: { dir: "." },
});

export default [
  mainEntry,
  standaloneElement,
  ...onTheMainEntry,
  ...forBundlers,
  nodeModules,
  ...nodeCommonJs,
  playground,
  schema,
  ...declarations,
];
