// The steps of the build. rollup.config.mjs says which files it makes.
import commonjsPlugin from "@rollup/plugin-commonjs";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { rollup } from "rollup";
import typescript from "typescript";

/** @typedef {import("rollup").Plugin} Plugin */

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

export const compile = [stripTypes, nodeResolve({ browser: true })];

/**
 * Takes the library and its error class from the main entry, so that there is one of each.
 * @type {Plugin}
 */
export const useMainEntry = {
  name: "use-main-entry",
  resolveId: (source) =>
    /^\.\.\/index\.js$|\/config-error\.js$/.test(source)
      ? { id: "kinreact", external: true }
      : null,
};

/** @type {Plugin} */
export const forBrowsers = {
  name: "for-browsers",
  resolveId: (source, importer = "") =>
    source.endsWith("/platform.js")
      ? resolve(dirname(importer), source.replace(/js$/, "browser.ts"))
      : null,
};

/**
 * Runs the bundle, and writes its `jsonSchema` export in its place.
 * @type {Plugin}
 */
export const emitSchema = {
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
export const clean = {
  name: "clean",
  buildStart: () => rmSync("dist", { recursive: true, force: true }),
};

// The plugin's declarations describe its CommonJS build, whose default export lies one level down.
export const commonjs = /** @type {typeof commonjsPlugin.default} */ (
  /** @type {unknown} */ (commonjsPlugin)
);

/** @type {Promise<string> | undefined} */
let workerScript;

/** @returns {Promise<string>} */
async function bundleWorker() {
  /** @type {Plugin} */
  const borrowCore = {
    name: "borrow-core",
    load: (id) =>
      /generated[\\/]binary\.js$/.test(id) ? "export const base64 = KINREACT_CORE;" : null,
  };
  const build = await rollup({ input: "ts/web/worker-main.ts", plugins: [borrowCore, compile] });
  return (await build.generate({ format: "iife" })).output[0].code;
}

/**
 * Gives `worker-source.js`: the worker's program as text, less the core, which its starter has.
 * @type {Plugin}
 */
export const embedWorker = {
  name: "embed-worker",
  resolveId: (source) => (source === "./worker-source.js" ? "\0worker-source" : null),
  async load(id) {
    if (id !== "\0worker-source") return null;
    return `export const source = ${JSON.stringify(await (workerScript ??= bundleWorker()))};`;
  },
};

/**
 * Adds the playground's page, and the licences of the packages in its scripts.
 * @type {Plugin}
 */
export const completeSite = {
  name: "complete-site",
  generateBundle() {
    for (const fileName of ["index.html", "style.css"]) {
      this.emitFile({
        type: "asset",
        fileName,
        source: readFileSync(`ts/web/playground/${fileName}`),
      });
    }
    const pattern = /^[^\0]*node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/;
    const found = [...this.getModuleIds()]
      .map((id) => pattern.exec(id))
      .filter((match) => match !== null);
    const notices = [...new Map(found.map(([folder, name]) => [name, folder]))]
      .sort()
      .map(([name, folder]) => {
        const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
        return `${name}\n\n${file ? readFileSync(join(folder, file), "utf8") : "See its package."}`;
      });
    this.emitFile({ type: "asset", fileName: "licences.txt", source: notices.join("\n\n") });
  },
};
