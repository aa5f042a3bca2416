import { readFileSync } from "node:fs";
import { defineConfig } from "rollup";
import { dts } from "rollup-plugin-dts";
import {
  clean,
  commonjs,
  compile,
  completeSite,
  embedWorker,
  emitSchema,
  forBrowsers,
  useMainEntry,
} from "./scripts/rollup-plugins.mjs";

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const external = [/^node:/, ...Object.keys(dependencies)];

// The parts of valibot that we use are bundled, so that the main entry is one file that a
// browser can import as it is.
const valibotLicence = readFileSync("node_modules/valibot/LICENSE.md", "utf8");
const banner = `/*! kinreact, MIT License. Includes valibot:\n\n${valibotLicence}*/`;

const entries = {
  index: "ts/index.ts",
  formats: "ts/formats/index.ts",
  plot: "ts/plot/index.ts",
  studies: "ts/studies/index.ts",
  worker: "ts/web/worker.ts",
  element: "ts/web/element.ts",
};

/**
 * @param {string} name
 * @returns {import("rollup").OutputOptions[]}
 */
function bothFormats(name) {
  return [
    { file: `dist/${name}.js`, format: "es", banner, paths: { kinreact: "./index.js" } },
    {
      file: `dist/${name}.cjs`,
      format: "cjs",
      banner,
      paths: { kinreact: "./index.cjs" },
      interop: "auto",
    },
  ];
}

export default defineConfig([
  { input: entries.index, output: bothFormats("index"), plugins: [clean, compile] },
  { input: entries.element, output: bothFormats("element"), plugins: [embedWorker, compile] },
  .../** @type {const} */ (["formats", "plot", "studies", "worker"]).map((name) => ({
    input: entries[name],
    external,
    output: bothFormats(name),
    plugins: [useMainEntry, embedWorker, compile],
  })),
  .../** @type {const} */ (["plot", "studies"]).map((name) => ({
    input: entries[name],
    external,
    output: bothFormats(`${name}.browser`)[0],
    plugins: [useMainEntry, forBrowsers, compile],
  })),
  {
    input: "ts/studies/outcome.ts",
    output: bothFormats("sweep-worker")[0],
    plugins: [useMainEntry, compile],
  },
  {
    // In chunks, so that a plain run loads no parser and no plotting library.
    input: { cli: "ts/cli/main.ts" },
    external,
    output: { dir: "dist", chunkFileNames: "cli/[name].js", banner, hoistTransitiveImports: false },
    plugins: [useMainEntry, compile],
  },
  {
    input: "ts/web/playground/main.ts",
    output: { dir: "dist/playground", chunkFileNames: "[name].js" },
    preserveEntrySignatures: false,
    plugins: [forBrowsers, embedWorker, compile, commonjs(), completeSite],
    // d3 and Plot have cycles of their own.
    onwarn: (warning, warn) =>
      warning.code === "CIRCULAR_DEPENDENCY" && warning.message.includes("node_modules")
        ? undefined
        : warn(warning),
  },
  ...Object.entries(entries).map(([name, input]) => ({
    input,
    output: ["ts", "cts"].map((extension) => ({
      file: `dist/${name}.d.${extension}`,
      banner: '/// <reference lib="esnext.disposable" />',
    })),
    plugins: [dts({ includeExternal: ["valibot"] })],
  })),
  { input: "ts/config/json-schema.ts", output: { dir: "." }, plugins: [compile, emitSchema] },
]);
