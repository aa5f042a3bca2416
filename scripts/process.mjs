// Running other programs from the project's scripts. Uses nothing outside Node itself,
// because the scripts start on a fresh clone.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { realpathSync } from "node:fs";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";

/** @typedef {import("node:child_process").SpawnSyncOptions} Options */

export const root = fileURLToPath(new URL("..", import.meta.url));

/**
 * Prints the message and ends the script with a failure.
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(message);
  process.exit(1);
}

/**
 * Runs a command in the project's root, and ends the script if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {Options} [options]
 */
export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: "inherit", ...options });
  if (status !== 0) fail(`Failed: ${[command, ...args].join(" ")}\n${error?.message ?? ""}`);
}

/**
 * Runs commands, one on each core, and shows the output of each in one piece. Ends the script once
 * all are done, if any failed.
 * @param {string[]} lines Each a command and its arguments, parted by spaces.
 */
export async function runSideBySide(lines) {
  const queue = lines.values();
  /** @type {string[]} */
  const failed = [];
  const work = async () => {
    for (const line of queue) {
      const [command, ...args] = line.split(" ");
      const child = spawn(command === "node" ? process.execPath : command, args, { cwd: root });
      let printed = "";
      for (const stream of [child.stdout, child.stderr]) {
        stream.setEncoding("utf8").on("data", (text) => (printed += text));
      }
      const [status] = await once(child, "close");
      console.log(`> ${line}\n${printed}`);
      if (status !== 0) failed.push(line);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  if (failed.length > 0) fail(failed.map((line) => `Failed: ${line}`).join("\n"));
}

/**
 * What a command prints, or undefined if it is missing or fails.
 * @param {string} command
 * @param {string[]} args
 * @param {Options} [options]
 * @returns {string | undefined}
 */
export function output(command, args, options = {}) {
  const { status, stdout } = spawnSync(command, args, { cwd: root, ...options, encoding: "utf8" });
  return status === 0 ? stdout.trim() : undefined;
}

/**
 * Runs the npm that started this script, or else the one on PATH.
 * @param {string[]} args
 */
export function npm(args) {
  const script = process.env.npm_execpath;
  if (script?.endsWith("npm-cli.js")) run(process.execPath, [script, ...args]);
  else run("npm", args, { shell: process.platform === "win32" });
}

/**
 * Whether the module at this URL is the script that Node was started with.
 * @param {string} url
 * @returns {boolean}
 */
export function isMain(url) {
  const script = process.argv[1];
  return script !== undefined && realpathSync(script) === fileURLToPath(url);
}
