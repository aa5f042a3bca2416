import { expect, test } from "vitest";
import {
  type Config,
  createSimulation,
  presets,
  restoreSimulation,
  saveSimulation,
  simulate,
  spectrum,
} from "../../ts/index.js";

async function warningsOf(config: Config) {
  const initial = { f: "chi1", g: "chi2", ...config.initial };
  return (await simulate({ ...config, initial, time: { end: 0 } })).warnings;
}

const codesOf = async (config: Config) => (await warningsOf(config)).map(({ code }) => code);
const small = { nx: 5, nv: 32 };

test.each(Object.keys(presets))("%s is quiet", async (preset) => {
  expect((await simulate({ preset, time: { end: 0 } })).warnings).toEqual([]);
});

test.each([
  ["unresolved-profile", { chi1: "exp(-v^2/0.2)" }, /chi1: .* is 0\.1, but 0\.145 on the grid/],
  ["unresolved-profile", { chi2: (v) => Math.exp(-v * v * 50) + 1e-30 }, /chi2: .* is 0\.01,/],
  ["truncated-profile", { chi1: "exp(-v^2/200)" }, /cuts off 23% of chi1/],
  ["truncated-data", { initial: { f: "exp(-(v-12)^2)" } }, /cuts off 50% .* initial\.f/],
  ["truncated-data", { initial: { g: (_x, v) => Math.exp(-((v + 12) ** 2)) } }, /50% .*\.g/],
])("%s (%#) names a grid that is quiet", async (code, config, message) => {
  const [warning, ...others] = await warningsOf({ ...config, grid: small });
  expect({ ...warning, others }).toEqual({
    code,
    message: expect.stringMatching(message),
    others: [],
  });
  const cures = [...warning.message.matchAll(/grid\.(\w+) to ([\d.]+)/g)];
  expect(cures).not.toEqual([]);
  for (const [, key, value] of cures) {
    expect(await codesOf({ ...config, grid: { ...small, [key]: Number(value) } })).not.toContain(
      code,
    );
  }
});

test.each([
  ["empty-data", { initial: { f: "x > 100" } }, "write the number 0"],
  ["empty-data", { initial: { f: (x) => Number(x > 100) } }, "write the number 0"],
  ["empty-data", { initial: { f: "abs(x - 1) < 0.01", sampling: "midpoint" } }, "refine"],
  ["unconverged-averages", { initial: { f: "sin(1e6*x*v) > 0" } }, "smooth it"],
  ["unconverged-averages", { initial: { f: "1/abs(x - 1)" } }, "smooth it"],
  ["rounded-mass-difference", { initial: { f: "1e16*chi1", g: "1e16*chi2" } }, "rounding in f − g"],
  ["unused-parameter", { parameters: { amp: 1 } }, "parameters.amp is not used"],
])("%s (%#) names its cure", async (code, config, words) => {
  expect(await warningsOf({ grid: { nx: 3, nv: 32 }, ...config })).toEqual([
    { code, message: expect.stringContaining(words) },
  ]);
});

test.each([
  { initial: { f: 0, g: "0" } },
  { initial: { f: () => 0, g: "0*chi2" } },
  { initial: { f: 1, g: "1 + cos(x)^2" } },
  { initial: { f: "1e16*chi1", g: "chi2" } },
  { initial: { f: "a*chi1" }, parameters: { b: 2, a: "2*b" } },
  { lambda: "9*a", parameters: { a: 1 } },
])("%j is quiet", async (config) => {
  expect(await warningsOf({ grid: small, ...config })).toEqual([]);
});

test("a parameter that only an unused one uses is unused", async () => {
  expect(await codesOf({ grid: small, parameters: { b: 2, a: "2*b" } })).toHaveLength(2);
});

test("a checkpoint and the spectrum have the warnings of the set-up", async () => {
  const config = {
    grid: small,
    chi1: "exp(-v^2/0.2)",
    parameters: { amp: 1 },
    initial: { f: (x) => Number(x > 100), g: 1 },
    time: { end: 0.01 },
  };
  const restored = await restoreSimulation(saveSimulation(await createSimulation(config)));
  for (const { warnings } of [await restored.run(), await spectrum(config)]) {
    expect(warnings.map(({ code }) => code)).toEqual([
      "unused-parameter",
      "unresolved-profile",
      "empty-data",
    ]);
  }
});
