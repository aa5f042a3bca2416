// The processes that contenders run in. Each JavaScript contender has its own: once any
// WebAssembly memory has grown, V8 slows every typed array in the process.
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { output, root } from "../../scripts/process.mjs";
import { ensurePython, python } from "../../scripts/python.mjs";
import { bundleRelease } from "./releases.mjs";
import { openTab } from "./tab.mjs";

/** @typedef {import("./measure.js").Answer} Answer */
/** @typedef {{ version: string, ask(request: object): Promise<Answer>, close(): unknown }} Host */

/**
 * A program that answers lines of JSON.
 * @param {string} version
 * @param {string} command
 * @param {string[]} args
 * @returns {Host}
 */
function lineHost(version, command, ...args) {
  const child = spawn(command, args, { cwd: root, stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  /** @type {(key: string, value: unknown) => unknown} */
  const plain = (_, value) => (value instanceof Float64Array ? Array.from(value) : value);
  return {
    version,
    async ask(request) {
      child.stdin.write(`${JSON.stringify(request, plain)}\n`);
      const line = await lines.next();
      if (line.done) throw new Error(`${command} stopped without an answer`);
      return JSON.parse(line.value);
    },
    close: () => child.stdin.end(),
  };
}

/**
 * @param {string[]} library The file of a library to take in place of the built one.
 * @returns {Host}
 */
export function nodeHost(...library) {
  const version = `Node ${process.versions.node}`;
  return lineHost(version, process.execPath, "bench/contenders/serve.mjs", ...library);
}

/**
 * @param {string} commit
 * @returns {Promise<Host | string>} The reason, if there can be none.
 */
export async function releaseHost(commit) {
  const file = await bundleRelease(commit);
  return file ? nodeHost(file) : `git or tar could not unpack commit ${commit}`;
}

/** @returns {Host | string} The reason, if there can be none. */
export function pythonHost() {
  const list = "bench/contenders/python/requirements.txt";
  const obstacle = ensurePython(list);
  if (obstacle) return obstacle;
  const packages = readFileSync(join(root, list), "utf8").trim().replaceAll("==", " ");
  return lineHost(packages.replaceAll("\n", ", "), python, "bench/contenders/python/serve.py");
}

/**
 * A Rust program, compiled for this processor.
 * @param {string} folder Where to build it, within target/.
 * @param {string} program Its path in there.
 * @param {string[]} selection What cargo should build.
 * @returns {Host | string} The reason, if there can be none.
 */
function rustHost(folder, program, ...selection) {
  const version = output("rustc", ["--version"])?.split(" (")[0];
  if (version === undefined) return "Rust is not installed";
  console.error(`Compiling the ${folder} contender for this processor`);
  const target = join(root, "target", folder);
  const env = { ...process.env, CARGO_TARGET_DIR: target, RUSTFLAGS: "-Ctarget-cpu=native" };
  const build = ["build", "--locked", "--release", ...selection];
  if (output("cargo", build, { env }) === undefined) return `cargo ${build.join(" ")} failed`;
  return lineHost(version, join(target, "release", program));
}

/** @returns {Host | string} The reason, if there can be none. */
export function nativeHost() {
  return rustHost("native", "examples/native", "--example", "native");
}

/** @returns {Host | string} The reason, if there can be none. */
export function diffsolHost() {
  return rustHost(
    "diffsol",
    "kinreact-bench-diffsol",
    "--manifest-path",
    "bench/contenders/diffsol/Cargo.toml",
  );
}

/** @returns {Promise<Host | string>} The reason, if there can be none. */
export async function chromiumHost() {
  const tab = await openTab();
  if (typeof tab === "string") return tab;
  return {
    ...tab,
    ask: (request) =>
      tab.page.evaluate(
        async ({ paths, request }) => {
          const [kinreact, { measure }] = await Promise.all(paths.map((path) => import(path)));
          return measure(kinreact, request);
        },
        { paths: ["/index.js", "/measure.js"], request },
      ),
  };
}
