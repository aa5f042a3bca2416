import { nodeResolve } from "@rollup/plugin-node-resolve";
import typescriptPlugin from "@rollup/plugin-typescript";
import { readFileSync } from "node:fs";
import { defineConfig } from "rollup";
import { dts } from "rollup-plugin-dts";

// The plugin's declarations describe its CommonJS build, whose default export lies one level down.
const typescript = /** @type {typeof typescriptPlugin.default} */ (
  /** @type {unknown} */ (typescriptPlugin)
);

/**
 * @param {string} outDir
 * @returns {import("rollup").Plugin[]}
 */
export function compile(outDir = "dist") {
  // `npm test` checks the types; a build only has to strip them.
  const compilerOptions = { noCheck: true, allowJs: false, checkJs: false, noEmit: false };
  return [
    nodeResolve(),
    typescript({
      compilerOptions,
      rootDir: ".",
      outDir,
      include: ["ts/**/*.ts", "bench/**/*.ts"],
      filterRoot: ".",
    }),
  ];
}

/**
 * Runs the bundle, and writes its `jsonSchema` export in its place.
 * @type {import("rollup").Plugin}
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

// The parts of valibot that we use are bundled, so that the main entry is one file that a
// browser can import as it is.
const valibotLicence = readFileSync("node_modules/valibot/LICENSE.md", "utf8");
const banner = `/*! kinreact, MIT License. Includes valibot:\n\n${valibotLicence}*/`;
const disposable = '/// <reference lib="esnext.disposable" />';

export default defineConfig([
  {
    input: "ts/index.ts",
    output: [
      { file: "dist/index.js", format: "es", banner },
      { file: "dist/index.cjs", format: "cjs", banner },
    ],
    plugins: compile(),
  },
  {
    input: "ts/index.ts",
    output: ["dist/index.d.ts", "dist/index.d.cts"].map((file) => ({ file, banner: disposable })),
    plugins: [dts({ includeExternal: ["valibot"] })],
  },
  {
    input: "ts/cli/main.ts",
    external: [/^node:/, "commander", "jsonc-parser", "../index.js"],
    makeAbsoluteExternalsRelative: false,
    output: { file: "dist/cli.js", format: "es", paths: { "../index.js": "./index.js" } },
    plugins: compile(),
  },
  {
    input: "ts/config/json-schema.ts",
    output: { dir: "." },
    plugins: [...compile(), emitSchema],
  },
]);
