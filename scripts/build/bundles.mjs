// The JavaScript of the package, and schema.json.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { rolldown } from "rolldown";
import { entries } from "./entries.mjs";
import {
  completeSite,
  embedWorker,
  emitSchema,
  forBrowsers,
  licences,
  noteLicences,
  useMainEntry,
} from "./plugins.mjs";

/** @typedef {import("rolldown").OutputOptions} Output */

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const external = [/^node:/, ...Object.keys(dependencies)];
/**
 * The builds for Node hold their libraries. Many of those are ES modules alone, which Jest and Node 22.0 cannot
 * require, and Plot's thousand files take longer to load than a run takes. The renderers have files of their own.
 */
const unbundled = [/^node:/, /^@resvg\//];

// The parts of valibot that we use are bundled, so that the main entry is one file that a
// browser can import as it is. comlink is bundled likewise, and brings its own notice.
const valibotLicence = readFileSync("node_modules/valibot/LICENSE.md", "utf8");
const banner = `/*! kinreact, MIT License. Includes valibot:\n\n${valibotLicence}*/`;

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
  // Jest refuses import() in a CommonJS module.
  return {
    file: `dist/${name}.cjs`,
    format: "cjs",
    dynamicImportInCjs: false,
    banner,
    paths: { kinreact: "./index.cjs" },
  };
}

/**
 * @param {string} name
 * @returns {Output[]}
 */
function bothFormats(name) {
  return [esModule(name), commonJs(name)];
}

/**
 * Any warning ends the build. So does an import cycle, unless it is one of d3's or Plot's own.
 * @param {import("rolldown").InputOptions} input
 * @param {Output[]} outputs
 */
async function bundle(input, ...outputs) {
  const build = await rolldown({
    ...input,
    experimental: { attachDebugInfo: "none" },
    // `sideEffects` in package.json speaks of dist/. The sources have effects of their own.
    treeshake: { moduleSideEffects: (id) => (/node_modules/.test(id) ? undefined : true) },
    checks: { circularDependency: true, pluginTimings: false },
    onLog(level, { code, message }) {
      const isTheirs = code === "CIRCULAR_DEPENDENCY" && message.includes("node_modules");
      if (level === "warn" && !isTheirs) throw new Error(message);
    },
  });
  // The documentation goes with the types. Names and lines stay, so that stack traces can be read.
  for (const output of outputs) await build.write({ ...output, comments: { jsdoc: false } });
  await build.close();
}

/** @type {import("rolldown").InputOptions} */
const forNode = {
  external: unbundled,
  platform: "node",
  resolve: { mainFields: ["module", "main"] },
  plugins: [useMainEntry, noteLicences],
};

/** For the main entry: short names for local variables. Functions and classes keep theirs. */
const minify = {
  mangle: { toplevel: false, keepNames: true },
  compress: false,
  codegen: { removeWhitespace: false },
};

await Promise.all([
  bundle(
    { input: entries.index },
    ...bothFormats("index").map((output) => ({ ...output, minify })),
  ),
  // It imports and exports nothing, so it serves as a module and as a classic script, which `file://` needs.
  bundle(
    { input: entries.element, plugins: [embedWorker] },
    { ...esModule("element"), format: "iife", strict: true },
    commonJs("element"),
  ),
  bundle({ input: entries.worker, plugins: [useMainEntry, embedWorker] }, ...bothFormats("worker")),
  bundle({ input: entries.formats, external, plugins: [useMainEntry] }, esModule("formats")),
  bundle({ input: entries.formats, ...forNode }, commonJs("formats")),
  .../** @type {const} */ (["plot", "studies"]).flatMap((name) => [
    bundle({ input: entries[name], ...forNode }, ...bothFormats(name)),
    bundle(
      { input: entries[name], external, plugins: [useMainEntry, forBrowsers] },
      esModule(`${name}.browser`),
    ),
  ]),
  bundle({ input: "ts/studies/worker.platform.ts", ...forNode }, esModule("sweep-worker")),
  // In chunks, so that a plain run loads no parser and no plotting library.
  bundle(
    { input: { cli: "ts/cli/main.ts" }, ...forNode },
    { dir: "dist", chunkFileNames: "cli/[name].js", banner },
  ),
  bundle(
    {
      input: "ts/web/playground/main.ts",
      preserveEntrySignatures: false,
      plugins: [forBrowsers, embedWorker, completeSite],
    },
    { dir: "dist/playground", chunkFileNames: "[name].js" },
  ),
  bundle({ input: "ts/config/json-schema.ts", plugins: [emitSchema] }, { dir: "." }),
]);
copyFileSync("dist/element.js", "dist/playground/element.js");
writeFileSync("dist/licences.txt", licences());
