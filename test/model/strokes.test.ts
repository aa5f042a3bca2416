import { expect, test } from "vitest";
import { parseConfig } from "../../ts/formats/index.js";
import {
  createSimulation,
  equationRate,
  presets,
  restoreSimulation,
  saveSimulation,
  simulate,
} from "../../ts/index.js";
import { solve } from "../../ts/studies/index.js";
import { expectClose } from "../support/compare.js";

const dab = { species: "f", height: 0.5, radii: [0.5, 1], points: [[0, 1]] };
const painted = (strokes, changes = {}) => ({
  grid: { nx: 40, nv: 40, length: 4, vMax: 8 },
  time: { end: 0 },
  ...changes,
  initial: { f: () => 0.1, g: "chi2", sampling: "midpoint", strokes },
});

test("a dab has its formula, wraps round a torus but not through a wall, and can be erased", async () => {
  const at = async (config, i: number) => (await simulate(config)).final.f[i * 40 + 22];
  const chord = (4 / Math.PI) * Math.sin((Math.PI * 0.05) / 4);
  const expected = 0.1 + 0.5 * (1 - Math.exp(-2 * Math.exp(-((chord / 0.5) ** 2))));
  expectClose(
    [await at(painted([dab]), 0), await at(painted([dab]), 39)],
    [expected, expected],
    1e-14,
  );
  expect(await at(painted([dab], { boundary: "diffuse" }), 39)).toBe(0.1);
  const eraser = { ...dab, height: "erase", points: Array(20).fill([0, 1]) };
  expect(await at(painted([dab, eraser]), 0)).toBeLessThan(1e-15);
});

test("a checkpoint does not paint a function twice, and the formulas without a grid see the paint", async () => {
  const config = painted([dab], { time: { end: 0.2, dt: 0.1 } });
  using simulation = await createSimulation(config);
  using restored = await restoreSimulation(saveSimulation(simulation));
  expect((await simulate(restored.config)).final).toEqual((await simulate(config)).final);
  const { rhoInf } = await equationRate(config);
  const answer = await solve(config, { accuracy: 1e-6 });
  expectClose([answer.rhoInf, simulation.rhoInf], [rhoInf, rhoInf], 1e-4);
});

test.each([
  [[{ ...dab, height: -1 }], /strokes.height must be a finite number, 0 or more/],
  [[{ ...dab, radii: [0, 1] }], /strokes.radii must be a finite positive/],
  [[{ ...dab, species: "h" }], /initial.strokes/],
  [[{ ...dab, points: Array(10_001).fill([0, 0]) }], /10,001 points, over the limit/],
])("bad strokes are refused: %#", async (strokes, message) => {
  await expect(simulate(painted(strokes))).rejects.toThrow(message);
});

test("an inflow for both ends takes the place of a scene's two walls", async () => {
  const { config } = await simulate(
    parseConfig('preset = "Lit Slab"\nboundary = { f = 1 }\ntime.end = 0'),
  );
  expect(config.boundary).toEqual({ left: { f: 1, g: 0 }, right: { f: 1, g: 0 } });
  expect(config.scattering).toEqual(presets["lit-slab"].scattering);
});
