import { nodeResolve } from "@rollup/plugin-node-resolve";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { defineConfig } from "rollup";
import { dts } from "rollup-plugin-dts";
import typescript from "typescript";

/** @typedef {import("rollup").Plugin} Plugin */

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const packages = [/^node:/, ...Object.keys(dependencies)];

/**
 * `npm test` checks the types; a build only has to strip them.
 * @type {Plugin}
 */
const stripTypes = {
  name: "strip-types",
  resolveId(source, importer) {
    const file = importer && resolve(dirname(importer), source.replace(/\.js$/, ".ts"));
    return file?.endsWith(".ts") && existsSync(file) ? file : null;
  },
  transform(code, fileName) {
    if (!fileName.endsWith(".ts")) return null;
    const { ModuleKind, ScriptTarget } = typescript;
    const compilerOptions = { target: ScriptTarget.ES2022, module: ModuleKind.ESNext };
    return {
      code: typescript.transpileModule(code, { compilerOptions, fileName }).outputText,
      map: null,
    };
  },
};

export const compile = [stripTypes, nodeResolve()];

/**
 * Takes the library and its error class from the main entry, so that there is one of each.
 * @type {Plugin}
 */
const useMainEntry = {
  name: "use-main-entry",
  resolveId: (source) =>
    /^\.\.\/index\.js$|\/config-error\.js$/.test(source)
      ? { id: "kinreact", external: true }
      : null,
};

/** @type {Plugin} */
const forBrowsers = {
  name: "for-browsers",
  resolveId: (source) =>
    source.endsWith("/platform.js") ? resolve("ts/plot/platform.browser.ts") : null,
};

/**
 * Runs the bundle, and writes its `jsonSchema` export in its place.
 * @type {Plugin}
 */
const emitSchema = {
  name: "emit-schema",
  async generateBundle(_options, bundle) {
    for (const [name, chunk] of Object.entries(bundle)) {
      if (chunk.type !== "chunk") continue;
      const url = `data:text/javascript,${encodeURIComponent(chunk.code)}`;
      const { jsonSchema } = /** @type {{ jsonSchema: string }} */ (await import(url));
      Reflect.deleteProperty(bundle, name);
      this.emitFile({ type: "asset", fileName: "schema.json", source: `${jsonSchema}\n` });
    }
  },
};

/** @type {Plugin} */
const clean = { name: "clean", buildStart: () => rmSync("dist", { recursive: true, force: true }) };

// The parts of valibot that we use are bundled, so that the main entry is one file that a
// browser can import as it is.
const valibotLicence = readFileSync("node_modules/valibot/LICENSE.md", "utf8");
const banner = `/*! kinreact, MIT License. Includes valibot:\n\n${valibotLicence}*/`;
const entries = { index: "ts/index.ts", formats: "ts/formats/index.ts", plot: "ts/plot/index.ts" };

/**
 * @param {string} name
 * @returns {import("rollup").OutputOptions[]}
 */
function bothFormats(name) {
  return [
    { file: `dist/${name}.js`, format: "es", banner },
    { file: `dist/${name}.cjs`, format: "cjs", banner, interop: "auto" },
  ];
}

export default defineConfig([
  { input: entries.index, output: bothFormats("index"), plugins: [clean, compile] },
  ...Object.entries({ formats: entries.formats, plot: entries.plot }).map(([name, input]) => ({
    input,
    external: packages,
    output: bothFormats(name),
    plugins: [useMainEntry, compile],
  })),
  {
    input: entries.plot,
    external: packages,
    output: { file: "dist/plot.browser.js", banner },
    plugins: [useMainEntry, forBrowsers, compile],
  },
  {
    // In chunks, so that a plain run loads no parser and no plotting library.
    input: { cli: "ts/cli/main.ts" },
    external: packages,
    output: { dir: "dist", chunkFileNames: "cli/[name].js", banner, hoistTransitiveImports: false },
    plugins: [useMainEntry, compile],
  },
  ...Object.entries(entries).map(([name, input]) => ({
    input,
    output: ["ts", "cts"].map((extension) => ({
      file: `dist/${name}.d.${extension}`,
      banner: '/// <reference lib="esnext.disposable" />',
    })),
    plugins: [dts({ includeExternal: ["valibot"] })],
  })),
  {
    input: "ts/config/json-schema.ts",
    output: { dir: "." },
    plugins: [compile, emitSchema],
  },
]);
