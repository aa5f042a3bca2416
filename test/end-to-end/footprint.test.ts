// The size of the package, and the memory that it takes.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { test3On } from "../../bench/suites/workloads.mjs";
import { hex } from "../../ts/engine/generated/binary.js";
import { output, root, scratchFolder } from "../support/command.js";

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

test("the main entry is at most 400 kB gzipped", () => {
  expect(gzipSync(readFileSync(join(root, "dist/index.js"))).length).toBeLessThanOrEqual(400_000);
});

test("the core computes on pairs of doubles, and without relaxed SIMD", () => {
  const file = folder.write("core.wasm", Buffer.from(hex, "hex"));
  const text = output("npx", ["--no", "wasm-dis", file], { maxBuffer: 2 ** 28 });
  for (const name of ["add", "mul", "div", "pmax"])
    expect(text.includes(`f64x2.${name}`)).toBe(true);
  expect(text.includes("relaxed")).toBe(false);
});
