// The type declarations. Most entries depend on the large type of a configuration, so their types
// are in one file, from which each entry exports its own. With rollup's chunks in its place, the
// private types would be exported too, and a user's own declarations could not name them (TS2742).
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, resolve } from "node:path";
import { entries } from "./entries.mjs";
import { refuseWarnings } from "./sources.mjs";

/** @typedef {import("rollup").Plugin} Plugin */

// Required before the plugin imports it, which spares Node a scan of the compiler for its exports.
/** @type {typeof import("typescript")} */
const ts = createRequire(import.meta.url)("typescript");
const { dts } = await import("rollup-plugin-dts");

// `npm test` checks the types. This only writes them, and takes none from Node.
const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
const options = {
  ...ts.convertCompilerOptionsFromJson(config.compilerOptions, ".").options,
  noEmit: false,
  noCheck: true,
  declaration: true,
  emitDeclarationOnly: true,
  types: [],
};
const host = { ...ts.createCompilerHost(options), jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
const program = ts.createProgram(Object.values(entries), options, host);

/** The element declares its tag for the whole page, which a program for Node must not see. */
const { element, ...sharing } = entries;
const shared = resolve("types.d.ts");

/**
 * @param {string} path Of an entry's source.
 * @returns {string[]}
 */
function exportsOf(path) {
  const checker = program.getTypeChecker();
  const source = program.getSourceFile(path);
  const module = source && checker.getSymbolAtLocation(source);
  if (!module) throw new Error(`${path} is no module.`);
  return checker.getExportsOfModule(module).map(({ name }) => name);
}

/** The exports of all entries, each with the name of its entry in front. */
function sharedSource() {
  const lines = Object.entries(sharing).map(([entry, path]) => {
    const names = exportsOf(path).map((name) => `${name} as ${entry}_${name}`);
    return `export { ${names.join(", ")} } from "./${path.replace(/ts$/, "js")}";`;
  });
  return lines.join("\n");
}

/**
 * Gives each `x.d.ts` from its `x.ts` when it is asked for. Most files never are.
 * @type {Plugin}
 */
const emitOnDemand = {
  name: "emit-on-demand",
  resolveId(source, importer) {
    if (!importer) return resolve(source);
    return source.startsWith(".")
      ? resolve(dirname(importer), source.replace(/js$/, "d.ts"))
      : null;
  },
  load(id) {
    if (id === shared) return sharedSource();
    if (existsSync(id)) return null;
    const source =
      program.getSourceFile(id.replace(/d\.ts$/, "ts")) ?? this.error(`${id} has no source.`);
    let text = "";
    const { diagnostics } = program.emit(source, (_, emitted) => (text = emitted));
    return diagnostics.length === 0 ? text : this.error(ts.formatDiagnostics(diagnostics, host));
  },
};

/**
 * An ES module can import a CommonJS module, and not the reverse. So the types are declared for
 * CommonJS, and serve both.
 * @type {Plugin}
 */
const addEntries = {
  name: "add-entries",
  generateBundle() {
    /** @type {(fileName: string, source: string) => string} */
    const add = (fileName, source) => this.emitFile({ type: "asset", fileName, source });
    for (const [entry, path] of Object.entries(sharing)) {
      const names = exportsOf(path).map((name) => `  ${entry}_${name} as ${name},\n`);
      const source = `export {\n${names.join("")}} from "./types.cjs";\n`;
      add(`${entry}.d.cts`, source);
      add(`${entry}.d.ts`, source);
    }
    add("element.d.ts", 'export * from "./element.cjs";\n');
  },
};

/**
 * @param {string} input
 * @param {string} file
 * @param {Plugin[]} plugins
 * @returns {import("rollup").RollupOptions}
 */
function declare(input, file, ...plugins) {
  return {
    input,
    plugins: [emitOnDemand, dts({ includeExternal: ["valibot"] }), ...plugins],
    onLog: refuseWarnings,
    output: { file, banner: '/// <reference lib="esnext.disposable" />' },
  };
}

export const declarations = [
  declare(shared, "dist/types.d.cts", addEntries),
  declare(element.replace(/ts$/, "d.ts"), "dist/element.d.cts"),
];
