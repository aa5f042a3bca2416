// The TypeScript of this folder, compiled into one module.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "../../scripts/process.mjs";

export const bundleFile = join(root, "target/bench/measure.js");

export async function buildBundle() {
  const { rollup } = await import("rollup");
  const { bundle } = await import("../../scripts/build/sources.mjs");
  const build = await rollup(bundle({ input: "bench/contenders/measure.ts" }));
  await build.write({ file: bundleFile });
}

/** @returns {Promise<typeof import("./measure.js")>} */
export function loadBundle() {
  return import(pathToFileURL(bundleFile).href);
}
