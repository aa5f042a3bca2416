// The size of the package, and the memory that it takes.
import { lstatSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync, inflateRawSync } from "node:zlib";
import { expect, test } from "vitest";
import { test3On } from "../../bench/suites/workloads.mjs";
import { packed } from "../../ts/engine/generated/binary.js";
import { output, root, scratchFolder } from "../support/command.js";
import { tarball, userEnvironment } from "../support/install.js";
import { needs } from "../support/tools.js";

const folder = scratchFolder();
function footprint(config: object, runs: number) {
  const args = ["bench/suites/footprint.mjs", JSON.stringify(config), String(runs)];
  return JSON.parse(output(process.execPath, args));
}

test("a large grid takes at most 64 bytes of wasm memory an unknown", () => {
  const { first, unknowns } = footprint(test3On(10_001, 32, { end: 0.003 }), 1);
  expect(first / unknowns).toBeLessThanOrEqual(64);
});

test("wasm memory stays flat over 10,000 simulations", () => {
  const { first, last } = footprint(
    { ...test3On(21, 8, { end: 0.003 }), initial: { sampling: "midpoint" } },
    10_000,
  );
  expect(last).toBe(first);
});

test.each([
  ["index.js", 440],
  ["element.js", 490],
])("%s is at most %d kB gzipped", (name, size) => {
  expect(gzipSync(readFileSync(join(root, "dist", name))).length).toBeLessThanOrEqual(1000 * size);
});

test("the package takes at most 12 MB, and 29 MB with all that it needs", async (context) => {
  needs(context, "a POSIX shell");
  // An install of its own, since other tests leave caches in the shared one.
  folder.write("package.json", "{}");
  const args = ["install", "--no-audit", "--prefer-offline", await tarball()];
  output("npm", args, { cwd: folder.path, env: await userEnvironment() });
  const modules = join(folder.path, "node_modules");
  const sizeOf = (folder: string) =>
    readdirSync(folder, { recursive: true })
      .map((name) => lstatSync(join(folder, name)))
      .reduce((sum, entry) => sum + (entry.isFile() ? entry.size : 0), 0);
  expect(sizeOf(join(modules, "kinreact"))).toBeLessThanOrEqual(12e6);
  expect(sizeOf(modules)).toBeLessThanOrEqual(29e6);
});

test("the core computes on pairs of doubles, and without relaxed SIMD", () => {
  const file = folder.write("core.wasm", inflateRawSync(Buffer.from(packed, "base64")));
  const text = output("npx", ["--no", "wasm-dis", file], { maxBuffer: 2 ** 28 });
  for (const name of ["add", "mul", "div", "pmax"])
    expect(text.includes(`f64x2.${name}`)).toBe(true);
  expect(text.includes("relaxed")).toBe(false);
});
