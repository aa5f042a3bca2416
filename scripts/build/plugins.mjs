// What the bundles need beyond bundling.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { rolldown } from "rolldown";

/** @typedef {import("rolldown").Plugin} Plugin */

/**
 * Takes the library and its error class from the main entry, so that there is one of each.
 * @type {Plugin}
 */
export const useMainEntry = {
  name: "use-main-entry",
  resolveId: {
    filter: { id: /^(\.\.\/)+index\.js$|\/config-error\.js$/ },
    handler: () => ({ id: "kinreact", external: true }),
  },
};

/** @type {Plugin} */
export const forBrowsers = {
  name: "for-browsers",
  resolveId: {
    filter: { id: /\/platform\.js$/ },
    handler: (source, importer = "") =>
      resolve(dirname(importer), source.replace(/js$/, "browser.ts")),
  },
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

/** @type {Promise<string> | undefined} */
let workerScript;

/** @returns {Promise<string>} */
async function bundleWorker() {
  /** @type {Plugin} */
  const borrowCore = {
    name: "borrow-core",
    load: {
      filter: { id: /generated[\\/]binary\.js$/ },
      handler: () => "export const hex = KINREACT_CORE;",
    },
  };
  const build = await rolldown({ input: "ts/web/worker/main.ts", plugins: [borrowCore] });
  return (await build.generate({ format: "iife" })).output[0].code;
}

/**
 * Gives `worker/source.js`: the worker's program as text, less the core, which its starter has.
 * @type {Plugin}
 */
export const embedWorker = {
  name: "embed-worker",
  resolveId: { filter: { id: /^\.\/source\.js$/ }, handler: () => "\0worker-source" },
  load: {
    filter: { id: /^\0worker-source$/ },
    handler: async () =>
      `export const source = ${JSON.stringify(await (workerScript ??= bundleWorker()))};`,
  },
};

/** @type {Set<string>} */
const bundledModules = new Set();

/**
 * Keeps track of a bundle's modules, for `licences`.
 * @type {Plugin}
 */
export const noteLicences = {
  name: "note-licences",
  generateBundle() {
    for (const id of this.getModuleIds()) bundledModules.add(id);
  },
};

/**
 * The licences of the packages that these modules are from.
 * @param {Iterable<string>} modules
 * @returns {string}
 */
export function licences(modules = bundledModules) {
  const pattern = /^[^\0]*node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/;
  const found = [...modules].map((id) => pattern.exec(id)).filter((match) => match !== null);
  const notices = [...new Map(found.map(([folder, name]) => [name, folder]))]
    .sort()
    .map(([name, folder]) => {
      const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
      return `${name}\n\n${file ? readFileSync(join(folder, file), "utf8") : "See its package."}`;
    });
  return notices.join("\n\n");
}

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
    this.emitFile({
      type: "asset",
      fileName: "licences.txt",
      source: licences(this.getModuleIds()),
    });
  },
};
