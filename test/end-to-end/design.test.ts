// The tools and the layout that the project is bound to, and that each tool does its job.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { inflateRawSync } from "node:zlib";
import { rollup } from "rollup";
import { expect, test } from "vitest";
import { packed } from "../../ts/engine/generated/binary.js";
import { simulate } from "../../ts/index.js";
import { small } from "../support/cases.js";
import { root } from "../support/command.js";

const read = (path: string) => readFileSync(join(root, path), "utf8");
const manifest = JSON.parse(read("package.json"));

test.each([
  "crates",
  "ts",
  "test",
  "bench",
  "Cargo.toml",
  "package.json",
  "rollup.config.mjs",
  "tsconfig.json",
])("%s is at the top level", (name) => {
  expect(existsSync(join(root, name))).toBe(true);
});

test("rollup.config.mjs gives the main entry that is shipped, and there is no other bundler", async () => {
  const [mainEntry] = (await import("../../rollup.config.mjs")).default;
  const { output } = await (await rollup(mainEntry)).generate(mainEntry.output[0]);
  expect(output[0].code === read("dist/index.js")).toBe(true);
  expect(read("scripts/build/index.mjs")).toContain('bin/rollup", "--config"');
  expect(manifest.devDependencies).not.toHaveProperty("rolldown");
});

test("wasm-pack builds the core, and vitest runs the tests", () => {
  expect(manifest.scripts["build:core"]).toBe("node scripts/core.mjs");
  expect(read("scripts/core.mjs")).toMatch(/run\(\s*"wasm-pack"/);
  expect(manifest.scripts.test).toBe("node scripts/test.mjs");
  expect(read("scripts/test.mjs")).toContain("vitest/vitest.mjs");
});

test("nalgebra-sparse assembles the Jacobian, and faer factors it", async () => {
  expect(read("crates/core/src/newton/sparse_lu/jacobian.rs")).toContain("use nalgebra_sparse");
  // These panics, of convert/serial.rs and sparse/linalg/lu.rs, show that their code is in the binary.
  const core = inflateRawSync(Buffer.from(packed, "base64")).toString("latin1");
  expect(core).toContain("Invalid CSC data during COO->CSC conversion");
  expect(core).toContain("incompatible symbolic and numeric variants");
  const { stats } = await simulate({ ...small, solver: { method: "sparse-lu" } });
  expect(stats.factorizations).toBeGreaterThan(0);
});

test("the benchmark holds the paper's scheme to 3.2 times pure TypeScript", async () => {
  const { buildBundle } = await import("../../bench/contenders/bundle.mjs");
  await buildBundle();
  const { evaluateTargets } = await import("../../bench/report/targets.mjs");
  const scores = { structured: { median: 10 }, typescript: { median: 29 } };
  expect(evaluateTargets({ workloads: { test3: { scores } }, precision: {} })).toEqual([
    { what: "TypeScript / ours, test3", value: 2.9, target: "≥ 3.2", holds: false },
  ]);
});
