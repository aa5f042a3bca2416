// Installs the npm dependencies, unless those of the present lock file are already there.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { npm, root } from "./process.mjs";

export function ensureDependencies() {
  const stamp = join(root, "node_modules/.installed-lock");
  const lock = readFileSync(join(root, "package-lock.json"));
  const hash = createHash("sha256").update(lock).digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === hash) return;
  npm(["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--silent"]);
  writeFileSync(stamp, hash);
}
