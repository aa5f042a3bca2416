// Installs the npm dependencies, unless those of the present lock file are already there.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { hashOf } from "./hash.mjs";
import { npm, root } from "./process.mjs";

/**
 * @param {string} folder That of a package, from the root.
 * @param {string[]} flags
 */
export function ensureDependencies(folder = ".", flags = ["--ignore-scripts"]) {
  const stamp = join(root, folder, "node_modules/.installed-lock");
  const hash = hashOf([join(folder, "package-lock.json")]);
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === hash) return;
  npm(["ci", "--prefix", join(root, folder), "--include=dev", "--no-audit", "--silent", ...flags]);
  writeFileSync(stamp, hash);
}
