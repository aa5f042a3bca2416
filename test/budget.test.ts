// Speed is guarded by counts of work and by sizes. Nothing here reads a clock.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { runTypeScript } from "../bench/typescript/run.js";
import { earlySteps, hardCases, presets, test3On } from "../bench/workloads.mjs";
import { base64 } from "../ts/engine/generated/binary.js";
import { simulate } from "../ts/index.js";
import { expectClose } from "./support/compare.js";
import { output, root, scratchFolder } from "./support/command.js";

const folder = scratchFolder();
const workloads = Object.entries({ ...presets, earlySteps, ...hardCases });

// Node versions round exp and cos differently, which moves the counts by an iteration or two.
const expectCount = (count: number, pinned: number) =>
  expectClose(count, pinned, 0.02, pinned + 50);

test.each([
  ["test1", 500, 1002, 2010],
  ["test2", 500, 1007, 1975],
  ["test3", 344, 507, 735],
  ["test4", 175, 307, 554],
  ["earlySteps", 16, 58, 165],
  ["large-step", 1, 6, 21],
  ["dense-f", 6, 25, 62],
  ["long-torus", 10, 71, 312],
])("%s takes %d steps, %d iterations and %d sweeps", async (name, steps, iterations, sweeps) => {
  const { stats } = await simulate(Object.fromEntries(workloads)[name]);
  expect(stats).toMatchObject({ steps, rejectedSteps: 0, fallbacks: 0 });
  expectCount(stats.newtonIterations, iterations);
  expectCount(stats.sweeps, sweeps);
});

test("TR-BDF2 under error control needs little more than a sweep a stage", async () => {
  const time = { end: 10, method: "tr-bdf2", tolerance: 2e-7 } as const;
  const { stats } = await simulate(test3On(101, 32, time));
  expectCount(stats.steps, 1549);
  expectCount(stats.rejectedSteps, 0);
  expectCount(stats.sweeps, 4059);
});

test("sparse-lu keeps its factors while the Jacobian stays put", async () => {
  const solver = { method: "sparse-lu" } as const;
  const nonlinear = await simulate({ ...test3On(21, 16), solver });
  expectCount(nonlinear.stats.factorizations, 205);
  const linearized = await simulate({
    preset: "test1",
    grid: { nx: 21 },
    time: { end: 1 },
    solver,
  });
  expectCount(linearized.stats.factorizations, 1);
});

test.each(workloads)("the TypeScript contender does the same work on %s", async (_name, config) => {
  const [ours, theirs] = [await simulate(config), runTypeScript(config, "structured")];
  expectClose(theirs.history.distance, ours.history.distance, 1e-12);
  expectClose(theirs.sweeps, ours.stats.sweeps, 0.05);
});

function footprint(config: object, runs: number) {
  const args = ["bench/footprint.mjs", JSON.stringify(config), String(runs)];
  return JSON.parse(output(process.execPath, args));
}

test("a large grid takes at most 64 bytes of wasm memory an unknown", () => {
  const { first, unknowns } = footprint(test3On(10_001, 32, { end: 0.003 }), 1);
  expect(first / unknowns).toBeLessThanOrEqual(64);
});

test("wasm memory stays flat over 10,000 simulations", () => {
  const { first, last } = footprint(test3On(21, 8, { end: 0.003 }), 10_000);
  expect(last).toBe(first);
});

test("the main entry is at most 400 kB gzipped", () => {
  expect(gzipSync(readFileSync(join(root, "dist/index.js"))).length).toBeLessThanOrEqual(400_000);
});

test("the core computes on pairs of doubles, and without relaxed SIMD", () => {
  const file = folder.write("core.wasm", Buffer.from(base64, "base64"));
  const text = output("npx", ["--no", "wasm-dis", file], { maxBuffer: 2 ** 28 });
  for (const name of ["add", "mul", "div", "pmax"])
    expect(text.includes(`f64x2.${name}`)).toBe(true);
  expect(text.includes("relaxed")).toBe(false);
});
