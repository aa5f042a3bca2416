// One file of type declarations for each entry, for ES modules and for CommonJS.
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, resolve } from "node:path";
import { fail } from "../process.mjs";
import { entries } from "./entries.mjs";

// Required before the plugin imports it, which spares Node a scan of the compiler for its exports.
/** @type {typeof import("typescript")} */
const ts = createRequire(import.meta.url)("typescript");
const [{ rollup }, { dts }] = await Promise.all([import("rollup"), import("rollup-plugin-dts")]);

// `npm test` checks the types. This only writes them, and takes none from Node.
const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
const options = {
  ...ts.convertCompilerOptionsFromJson(config.compilerOptions, ".").options,
  ...{ noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true, types: [] },
};
const host = { ...ts.createCompilerHost(options), jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
const program = ts.createProgram(Object.values(entries), options, host);

/**
 * Gives each `x.d.ts` from its `x.ts` when it is asked for. Most files never are.
 * @type {import("rollup").Plugin}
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
    if (existsSync(id)) return null;
    const source =
      program.getSourceFile(id.replace(/d\.ts$/, "ts")) ?? fail(`${id} has no source.`);
    let text = "";
    const { diagnostics } = program.emit(source, (_, emitted) => (text = emitted));
    return diagnostics.length === 0 ? text : fail(ts.formatDiagnostics(diagnostics, host));
  },
};

const plugins = [emitOnDemand, dts({ includeExternal: ["valibot"] })];
const banner = '/// <reference lib="esnext.disposable" />';
/** @type {import("rollup").RollupCache | false} */
let cache = false;
mkdirSync("dist", { recursive: true });
for (const [name, source] of Object.entries(entries)) {
  const input = source.replace(/ts$/, "d.ts");
  const build = await rollup({
    input,
    plugins,
    ...(cache && { cache }),
    onwarn: ({ message }) => fail(message),
  });
  // The first entry is the main one, whose modules the others share.
  cache ||= build.cache ?? false;
  const [{ code }] = (await build.generate({ banner })).output;
  for (const extension of ["ts", "cts"]) writeFileSync(`dist/${name}.d.${extension}`, code);
}
