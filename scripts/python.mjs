// The project's own Python environment, for the tests and the benchmark.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { output, root } from "./process.mjs";

const isWindows = process.platform === "win32";
const environment = join(root, ".venv");

export const python = join(environment, isWindows ? "Scripts/python.exe" : "bin/python");

/**
 * Installs the packages of a requirements file, unless they are there.
 * @param {string} list
 * @returns {string | undefined} The reason, if that is not possible.
 */
export function ensurePython(list) {
  const install = ["-m", "pip", "install", "--requirement", list];
  if (existsSync(python) && output(python, [...install, "--no-index"]) !== undefined)
    return undefined;
  console.error(`Installing ${list} into .venv`);
  if (output(isWindows ? "python" : "python3", ["-m", "venv", environment]) === undefined) {
    return "python3 -m venv failed; install Python 3.11 or later with its venv module";
  }
  return output(python, install) === undefined
    ? `pip could not install ${list}, which needs Python 3.11 or later`
    : undefined;
}
