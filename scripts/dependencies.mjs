// Installs the npm dependencies, unless those of the present lock file are already there.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { hashOf } from "./hash.mjs";
import { npm, root } from "./process.mjs";

export function ensureDependencies() {
  const stamp = join(root, "node_modules/.installed-lock");
  const hash = hashOf(["package-lock.json"]);
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === hash) return;
  npm(["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--silent"]);
  writeFileSync(stamp, hash);
}
