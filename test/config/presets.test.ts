import { describe, expect, test } from "vitest";
import { presets, simulate } from "../../ts/index.js";
import { fluxes, references } from "../support/cases.js";
import { expectClose, sum } from "../support/compare.js";

const names = ["test1", "test2", "test3", "test4"] as const;

describe.each(names)("%s", (preset) => {
  test.each(fluxes)("relaxes with the %s flux and keeps its mass", async (flux) => {
    const { history, final, snapshots, massDrift, stats } = await simulate({ preset, flux });
    expect(final.t).toBe(presets[preset].time.end);
    expect(snapshots.map(({ t }) => t)).toEqual(presets[preset].time.saveAt);
    expect(history.distance.at(-1)).toBeLessThan(1e-4 * history.distance[0]);
    expect(stats).toMatchObject({ fallbacks: 0, rejectedSteps: 0 });
    expect(massDrift).toBeLessThan(1e-12);
    // The same, from the states themselves.
    const [first, last] = [snapshots[0], final].map(({ f, g }) => [sum(f), sum(g)]);
    expectClose(last[0] - last[1], first[0] - first[1], 1e-12, first[0] + first[1]);
  });
});

test("Test 3 reaches the corrected equilibrium", async () => {
  const { rhoInf, history, final } = await simulate({ preset: "test3" });
  expect(rhoInf).toBeCloseTo(2.9312227912, 9);
  expect(history.distance.at(-1)).toBeLessThan(1e-11);
  expectClose(final.rhoF, new Array(101).fill(rhoInf), 1e-13);
});

test.each([
  ["test1", "test1-lax-friedrichs"],
  ["test2", "test2"],
  ["test3", "test3-fixed-step-lax-friedrichs"],
] as const)("%s holds the data of the reference case %s", async (preset, name) => {
  const { config, expected } = references.find((entry) => entry.name === name);
  const { history } = await simulate({
    preset,
    time: { ...config.time, dtMax: null, saveAt: null },
  });
  expectClose(history.distance, expected.distance, 1e-7);
});

test("a preset is overridden key by key, and cannot be changed", async () => {
  const { config } = await simulate({ preset: "test4", grid: { nx: 5 }, time: { end: 0.5 } });
  expect(config.grid).toEqual({
    nx: 5,
    nv: 32,
    length: Math.PI,
    vMax: 12,
    faces: "uniform",
    velocities: "uniform",
  });
  expect(config.time).toEqual({
    end: 0.5,
    method: "backward-euler",
    tolerance: null,
    dt: 0.001,
    dtMax: 0.3,
    saveAt: [0, 0.16, 0.38],
  });
  expect(() => (presets.test4.grid.nx = 5)).toThrow(TypeError);
});

test.each(names)("the resolved configuration of %s reruns to the same bits", async (preset) => {
  const first = await simulate({ preset, time: { end: 2 } });
  expect(await simulate(JSON.parse(JSON.stringify(first.config)))).toEqual(first);
});
