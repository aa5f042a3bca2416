// `result.curves`, `time.curveAt` and `time.stepAt`.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { createSimulation, restoreSimulation, saveSimulation, simulate } from "../../ts/index.js";
import { expectClose, largest } from "../support/compare.js";

/** The mass of f is (1 + exp(−2t))/2. */
const decay = {
  grid: { nx: 3, nv: 8, length: 1 },
  reaction: { generation: 1, recombination: 0 },
  absorption: { f: 2, g: 2 },
  initial: { f: "chi1", g: "chi2" },
  observables: { mass: "f" },
};
const slab = {
  ...decay,
  space: { method: "dg" },
  boundary: { left: { f: "chi1*(t > 0.4)" }, right: "vacuum" },
  time: { end: 1, method: "esdirk4", tolerance: 1e-6, curveAt: { every: 0.01 } },
};

test.each([
  ["backward-euler", 1],
  ["tr-bdf2", 2],
  ["esdirk4", 4],
])("between the steps of %s, a curve has the order %d", async (method, order) => {
  const errorWith = async (dt) => {
    const time = { end: 1, method, dt, dtMax: dt, curveAt: { every: 0.007 } };
    const { curves, snapshots } = await simulate({ ...decay, time });
    expect(snapshots).toEqual([]);
    return largest(curves.mass.map((mass, n) => mass - (1 + Math.exp(-2 * curves.t[n])) / 2));
  };
  expect(Math.log2((await errorWith(0.1)) / (await errorWith(0.05)))).toBeGreaterThan(order - 0.3);
});

test("the times of the curves do not move the steps", async () => {
  const few = await simulate({ ...slab, time: { ...slab.time, curveAt: [0.5] } });
  const many = await simulate(slab);
  expect([few.final, few.history]).toEqual([many.final, many.history]);
  expect([few.curves.t.length, many.curves.t.length]).toEqual([1, 101]);
});

test("the currents are those of steps that end there, on both sides of a jump", async () => {
  const times = [0.13, 0.399, 0.401, 0.77];
  const { curves } = await simulate({ ...slab, time: { ...slab.time, curveAt: times } });
  const { history } = await simulate({ ...slab, time: { ...slab.time, saveAt: times } });
  for (const name of ["leftCurrentF", "rightCurrentF", "mass"]) {
    const exact = times.map((t) => history[name][history.t.indexOf(t)]);
    expectClose(curves[name], exact, 1e-5);
  }
});

test("logarithmic times", async () => {
  const time = { end: 1, curveAt: { from: 0.01, perDecade: 2 } };
  const { curves } = await simulate({ ...decay, time });
  expectClose(curves.t.map(Math.log10), [-2, -1.5, -1, -0.5, 0], 1e-12);
});

test("the steps end at the times of stepAt", async () => {
  const stepAt = [0.1, 0.15, 0.6, 1];
  const { history } = await simulate({ ...decay, time: { end: 1, dt: 1, stepAt } });
  expect(Array.from(history.t)).toEqual([0, ...stepAt]);
});

test.each([
  [[2], /time.curveAt/],
  [{ from: 0, perDecade: 5 }, /time.curveAt.from/],
  [{ every: 1e-9 }, /time.curveAt/],
])("curveAt = %j is refused", (curveAt, message) => {
  return expect(simulate({ ...decay, time: { end: 1, curveAt } })).rejects.toThrow(message);
});

describe("a checkpoint", () => {
  test("keeps the curves, and goes on with the same bits", async () => {
    const simulation = await createSimulation(slab);
    for (let step = 0; step < 5; step++) simulation.step();
    const restored = await restoreSimulation(saveSimulation(simulation));
    await restored.run();
    expect(restored.result().curves).toEqual((await simulate(slab)).curves);
  });

  test("without curves takes them from its history", async () => {
    const restored = await restoreSimulation(readFileSync("test/fixtures/version-1/walls.bin"));
    const { curves, history } = restored.result();
    expect([curves.t, curves.leftCurrentF]).toEqual([history.t, history.leftCurrentF]);
  });
});
