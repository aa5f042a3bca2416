// What the bundles need beyond bundling.
import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { rollup } from "rollup";
import { noteFile } from "./notices.mjs";
import { bundle, minify } from "./sources.mjs";

/** @typedef {import("rollup").Plugin} Plugin */

/**
 * Takes the library and its error class from the main entry, so that there is one of each.
 * @type {Plugin}
 */
export const useMainEntry = {
  name: "use-main-entry",
  resolveId(source, importer = "") {
    const isMainEntry = /^(\.\.\/)+index\.js$|\/config-error\.js$/.test(source);
    return isMainEntry && importer.endsWith(".ts") ? { id: "kinreact", external: true } : null;
  },
};

/** @type {Plugin} */
export const forBrowsers = {
  name: "for-browsers",
  resolveId: (source, importer = "") =>
    source.endsWith("/platform.js") && importer.endsWith(".ts")
      ? resolve(dirname(importer), source.replace(/js$/, "browser.ts"))
      : null,
};

/**
 * Runs the bundle, and writes its `jsonSchema` export in its place.
 * @type {Plugin}
 */
export const emitSchema = {
  name: "emit-schema",
  async generateBundle(_options, files) {
    for (const [name, chunk] of Object.entries(files)) {
      if (chunk.type !== "chunk") continue;
      const url = `data:text/javascript,${encodeURIComponent(chunk.code)}`;
      const { jsonSchema } = /** @type {{ jsonSchema: string }} */ (await import(url));
      Reflect.deleteProperty(files, name);
      this.emitFile({ type: "asset", fileName: "schema.json", source: `${jsonSchema}\n` });
    }
  },
};

/**
 * @param {string} service The path of a file that exports `createService`.
 * @returns {Promise<string>}
 */
async function bundleWorker(service) {
  const main = resolve("ts/web/worker/main.js");
  /** @type {Plugin} */
  const start = {
    name: "start",
    resolveId: (source) => ([main, service].includes(source) ? source : null),
    load(id) {
      if (/generated[\\/]binary\.js$/.test(id)) return "export const packed = KINREACT_CORE;";
      if (id !== main) return null;
      return `import { createService } from ${JSON.stringify(service)};
        import { serve } from "./service.js";
        serve(globalThis, createService);
        postMessage("ready");`;
    },
  };
  const build = await rollup(bundle({ input: main, plugins: [start, minify] }));
  return (await build.generate({ format: "iife" })).output[0].code;
}

/** @type {Map<string, Promise<string>>} */
const workerScripts = new Map();

/**
 * Gives `x.js?worker`: a worker that serves `x.ts`, as text. It lacks the core, which its starter has.
 * @type {Plugin}
 */
export const embedWorker = {
  name: "embed-worker",
  resolveId: (source, importer = "") =>
    source.endsWith(".js?worker") ? `\0${resolve(dirname(importer), source)}` : null,
  async load(id) {
    if (!id.endsWith(".js?worker")) return null;
    const service = id.slice(1).replace(/js\?worker$/, "ts");
    const script = workerScripts.get(service) ?? bundleWorker(service);
    workerScripts.set(service, script);
    return `export const source = ${JSON.stringify(await script)};`;
  },
};

/**
 * Puts files beside a bundle.
 * @param {Record<string, string>} paths The source of each, by its new name.
 * @returns {Plugin}
 */
export function copyFiles(paths) {
  return {
    name: "copy-files",
    generateBundle() {
      for (const [fileName, path] of Object.entries(paths)) {
        noteFile(path);
        this.emitFile({ type: "asset", fileName, source: readFileSync(path) });
      }
    },
  };
}
