// `grid.velocities = "profile"`.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { simulate } from "../../ts/index.js";
import { curveError } from "../support/accuracy-problems.mjs";
import { expectClose } from "../support/compare.js";

const problem = { initial: { f: "chi1", g: "chi2" }, time: { end: 0 } };

test.each([
  ["exp(-v^2/2)", 12, [1, Math.sqrt(2 / Math.PI), 1, Math.sqrt(8 / Math.PI)]],
  ["1", 2, [1, 1, 4 / 3, 2]],
  ["exp(-abs(v))", 60, [1, 1, 2, 6]],
])("two speeds have the first four moments of %s", async (chi, vMax, moments) => {
  const grid = { nx: 3, nv: 4, vMax, velocities: "profile" };
  const { v, vWeights, chi1 } = await simulate({ ...problem, grid, chi1: chi, chi2: chi });
  const moment = (power) =>
    v.reduce((sum, speed, j) => sum + vWeights[j] * chi1[j] * Math.abs(speed) ** power, 0);
  expectClose([0, 1, 2, 3].map(moment), moments, 1e-10);
});

test("four velocities give the light of a diffusive film to three digits", async () => {
  const { config, expected } = JSON.parse(
    readFileSync("test/fixtures/everyday/film-in-si.json", "utf8"),
  );
  const { curves } = await simulate({
    ...config,
    grid: { ...config.grid, nx: 16, nv: 4, velocities: "profile" },
    space: { method: "dg", degree: 4 },
    time: { ...config.time, method: "esdirk4", tolerance: 1e-6, curveAt: expected.curve.t },
  });
  expect(curveError(curves.light, expected.curve.light)).toBeLessThan(1e-3);
});

test("a profile that is known only on a grid is refused", () => {
  const grid = { nx: 3, nv: 4, velocities: "profile" };
  return expect(simulate({ ...problem, grid, chi1: [1, 2, 2, 1] })).rejects.toMatchObject({
    path: "grid.velocities",
    message: expect.stringMatching(/set it to "gauss"/),
  });
});
