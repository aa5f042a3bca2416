// `npm run build`: writes dist/ and schema.json.
//   --if-stale   only if a source has changed since; npm asks twice in an install from git
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { hashOf } from "../hash.mjs";

const stamp = "node_modules/.built-sources";
const sources = ["ts", "scripts/build"]
  .flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => join(folder, name)),
  )
  .filter((path) => statSync(path).isFile());
const hash = hashOf(["package.json", "tsconfig.json", ...sources]);
const isFresh =
  [stamp, "dist", "schema.json"].every(existsSync) && readFileSync(stamp, "utf8") === hash;

if (!isFresh || !process.argv.includes("--if-stale")) {
  for (const path of [stamp, "dist"]) rmSync(path, { recursive: true, force: true });
  // The declarations take the second core.
  const declarations = once(new Worker(new URL("declarations.mjs", import.meta.url)), "exit");
  await import("./bundles.mjs");
  [process.exitCode] = await declarations;
  if (process.exitCode === 0) writeFileSync(stamp, hash);
}
