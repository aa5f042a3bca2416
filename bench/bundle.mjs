// The TypeScript of this folder, compiled into one module.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "../scripts/process.mjs";

export const bundleFile = join(root, "target/bench/measure.js");

export async function buildBundle() {
  const { rollup } = await import("rollup");
  const { compile } = await import("../scripts/rollup-plugins.mjs");
  const build = await rollup({ input: "bench/measure.ts", plugins: compile });
  await build.write({ file: bundleFile });
}

/** @returns {Promise<typeof import("./measure.js")>} */
export function loadBundle() {
  return import(pathToFileURL(bundleFile).href);
}
