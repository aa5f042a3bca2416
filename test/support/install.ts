import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { output } from "./command.js";

/** npm's own settings are passed on; those that describe the running script are not. */
export const plainEnvironment = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!config_)|_prefix$/.test(name)),
);

/** Packs the package as it is built, and gives the tarball's path. */
export function pack(folder: string): string {
  const options = ["--ignore-scripts", "--silent", "--pack-destination", folder];
  return join(folder, output("npm", ["pack", ...options], { env: plainEnvironment }).trim());
}

/** Installs a package into a new, empty folder. */
export function install(cwd: string, spec: string, env = plainEnvironment) {
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), "{}");
  output("npm", ["install", "--no-audit", "--no-fund", "--prefer-offline", spec], { cwd, env });
}
