import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect } from "vitest";
import { python } from "../../scripts/python.mjs";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const cli = join(root, "dist/cli.js");

/** A folder that is removed after the tests of the calling file. */
export function scratchFolder() {
  const path = mkdtempSync(join(tmpdir(), "kinreact-test-"));
  afterAll(() => rmSync(path, { recursive: true, force: true }));
  const write = (name: string, content: string | Uint8Array) => {
    writeFileSync(join(path, name), content);
    return join(path, name);
  };
  /** The text of each file in a folder within it, by name. */
  const contents = (name: string) =>
    Object.fromEntries(
      readdirSync(join(path, name)).map((each) => [
        each,
        readFileSync(join(path, name, each), "latin1"),
      ]),
    );
  return { path, write, contents };
}

export function kinreact(...args: string[]) {
  return spawnSync(process.execPath, [cli, ...args], { encoding: "utf8" });
}

/** What a command prints. It must succeed. */
export function output(command: string, args: string[], options = {}): string {
  const run = spawnSync(command, args, { cwd: root, encoding: "utf8", ...options });
  expect(run.status, `${command} ${args.join(" ")}\n${run.stdout}${run.stderr}`).toBe(0);
  return run.stdout;
}

/** Runs Python with NumPy as `np`, and gives what it passes to `answer`. */
export function numpy(cwd: string, script: string) {
  const preamble = "import json, numpy as np\nanswer = lambda value: print(json.dumps(value))\n";
  return JSON.parse(
    output(python, ["-c", preamble + script], { cwd, maxBuffer: 2 ** 28 }) || "null",
  );
}
