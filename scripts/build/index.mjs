// `npm run build`: has rollup write dist/ and schema.json.
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { hashOf } from "../hash.mjs";
import { isMain, run } from "../process.mjs";

const stamp = "node_modules/.built-sources";

/** @returns {string} */
function sourceHash() {
  const sources = ["ts", "scripts/build"]
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => join(folder, name)),
    )
    .filter((path) => statSync(path).isFile());
  const settings = ["package.json", "package-lock.json", "rollup.config.mjs", "tsconfig.json"];
  return hashOf([...settings, "scripts/licences.mjs", ...sources]);
}

/** @param {{ ifStale?: boolean }} options npm asks for a build twice in an install from git. */
export function build({ ifStale = false } = {}) {
  const hash = sourceHash();
  const isFresh =
    [stamp, "dist", "schema.json"].every(existsSync) && readFileSync(stamp, "utf8") === hash;
  if (isFresh && ifStale) return;
  for (const path of [stamp, "dist"]) rmSync(path, { recursive: true, force: true });
  run(process.execPath, ["node_modules/rollup/dist/bin/rollup", "--config", "--silent"]);
  writeFileSync(stamp, hash);
}

if (isMain(import.meta.url)) build();
