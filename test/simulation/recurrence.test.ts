import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createSimulation, restoreSimulation, saveSimulation, simulate } from "../../ts/index.js";

const mixing = JSON.parse(
  readFileSync(new URL("../fixtures/faults/recurrence.json", import.meta.url), "utf8"),
);
const echoOf = ({ warnings }) => warnings.find(({ code }) => code === "recurrence")?.message;
/** The largest distance of the density of f once its wave has faded, over the first. */
const lateWave = ({ history: { t, rhoFDistance } }, from: number) =>
  Math.max(...rhoFDistance.filter((_, n) => t[n] >= from)) / rhoFDistance[0];

const flight = {
  reaction: { generation: 0, recombination: 0 },
  initial: { f: "chi1*(1 + cos(x)/2)", g: "chi2" },
  time: { end: 14, dtMax: 0.1, tolerance: 1e-6 },
};
const dg = { ...flight, space: { method: "dg" }, time: { ...flight.time, method: "esdirk4" } };
const grid = { nx: 6, nv: 24, vMax: 6, length: "2*pi" };

test.each([
  ["Fourier modes", mixing, 1],
  ["dg", { ...dg, grid }, 6],
  ["Gauss velocities", { ...dg, grid: { ...grid, velocities: "gauss" } }, 6],
  ["mirrors", { ...dg, grid: { ...grid, length: "pi" }, boundary: "specular" }, 6],
  ["weak scattering", { ...dg, grid, scattering: { f: 0.1 } }, 8],
])(
  "with %s the wave returns, and not on the velocities that the warning names",
  async (_, config, from) => {
    const result = await simulate(config);
    expect(lateWave(result, from)).toBeGreaterThan(0.1);
    const nv = Number(/raise grid.nv to (\d+)/.exec(echoOf(result))[1]);
    const again = await simulate({ ...config, grid: { ...config.grid, nv } });
    expect(again.warnings).toEqual([]);
    expect(lateWave(again, from)).toBeLessThan(0.01);
  },
);

test.each([
  ["a run that ends before it", { ...dg, grid, time: { ...dg.time, end: 8 } }],
  ["collisions that end the wave first", { ...dg, grid, scattering: { f: 1 } }],
  ["finite volumes", { ...flight, grid }],
  [
    "a perturbation that is only rounding",
    { ...dg, grid, model: "linearized", initial: { f: "chi1*(sin(x)^2 + cos(x)^2)", g: "chi2" } },
  ],
  ["level data", { ...dg, grid, initial: { f: "2*chi1", g: "chi2" } }],
])("there is no warning for %s", async (_, config) => {
  expect(echoOf(await simulate(config))).toBeUndefined();
});

test("the warning comes when a run is taken past its end, by hand or from a checkpoint", async () => {
  using simulation = await createSimulation({ ...dg, grid, time: { ...dg.time, end: 1 } });
  await simulation.run();
  expect(simulation.warnings).toEqual([]);
  using restored = await restoreSimulation(saveSimulation(simulation), { time: { end: 14 } });
  simulation.advanceTo(14);
  expect([echoOf(simulation), echoOf(restored)]).toEqual(
    Array(2).fill(expect.stringContaining("k = 1 of f returns near t = 12.6")),
  );
});

test("the oscillations of the paper's Tests 1 and 2 are echoes, with the period length/Δv", async () => {
  for (const preset of ["test1", "test2"]) {
    const run = async (nv: number) =>
      (await simulate({ preset, grid: { nv }, time: { end: 10 } })).history;
    const { t, rhoFDistance } = await run(32);
    const peaks = t.filter(
      (_, n) => t[n] > 3 && rhoFDistance[n] > Math.max(rhoFDistance[n - 1], rhoFDistance[n + 1]),
    );
    const period = Math.PI / 0.75;
    for (const echo of [period, 2 * period])
      expect(Math.min(...peaks.map((peak) => Math.abs(peak - echo)))).toBeLessThan(period / 10);
    const at = t.findIndex((time) => Math.abs(time - 8.3) < 1e-9);
    const fine = (await run(512)).rhoFDistance[at];
    expect(fine).toBeLessThan(1e-2 * rhoFDistance[at]);
  }
});
