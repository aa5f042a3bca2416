// The benchmark's own Python environment.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fail, output, root } from "../scripts/process.mjs";

const isWindows = process.platform === "win32";
const environment = join(root, ".venv");
const python = join(environment, isWindows ? "Scripts/python.exe" : "bin/python");

/**
 * Sets up NumPy and SciPy.
 * @returns {string | undefined} The reason, if that is not possible.
 */
export function ensurePython() {
  const list = join(root, "bench/requirements.txt");
  const [wanted, stamp] = [readFileSync(list, "utf8"), join(environment, "installed.txt")];
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) return undefined;
  console.error("Installing NumPy and SciPy into .venv");
  if (output(isWindows ? "python" : "python3", ["-m", "venv", environment]) === undefined) {
    return "python3 -m venv failed; install Python 3.11 or later with its venv module";
  }
  if (output(python, ["-m", "pip", "install", "--requirement", list]) === undefined) {
    return "pip could not install bench/requirements.txt, which needs Python 3.11 or later";
  }
  writeFileSync(stamp, wanted);
  return undefined;
}

/**
 * Runs a script of this folder that reads and prints JSON.
 * @template Report
 * @param {string} script
 * @param {object} problem
 * @returns {Report}
 */
export function runPython(script, problem) {
  const input = JSON.stringify(problem, (_, value) =>
    value instanceof Float64Array ? Array.from(value) : value,
  );
  const printed = output(python, [join("bench", script)], {
    input,
    stdio: ["pipe", "pipe", "inherit"],
    maxBuffer: 2 ** 30,
  });
  return JSON.parse(printed ?? fail(`bench/${script} failed.`));
}
