// Checkpoints of a default answer, and extensions that change what a run was set up for.
import { expect, test } from "vitest";
import { createSimulation, restoreSimulation, saveSimulation, simulate } from "../../ts/index.js";
import { expectClose } from "../support/compare.js";
import { fixture } from "../support/fixtures.js";

async function savedAt(config, t) {
  using simulation = await createSimulation(config);
  simulation.advanceTo(t);
  return saveSimulation(simulation);
}

const wave = { ...fixture("faults/between-snapshots"), time: { end: 0.5, saveAt: [0.1] } };

test("a default answer goes on with its accuracy and its warnings", async () => {
  const config = { ...fixture("faults/dark-flash"), time: { end: 3, saveAt: [1] } };
  using restored = await restoreSimulation(await savedAt(config, 1));
  expect(await restored.run()).toEqual(await simulate(config));
});

test.each([0.5, 0.123])("a later end is searched for again, from t = %s", async (t) => {
  using restored = await restoreSimulation(await savedAt(wave, t), { time: { end: 2.2 } });
  expect(restored.t).toBe(t);
  const { curves, snapshots, warnings, accuracy } = await restored.run();
  expect([warnings, accuracy, snapshots[0].t]).toEqual([[], 1e-3, 0.1]);
  expectClose(
    curves.amp,
    curves.t.map((time) => Math.exp(-((2 * Math.PI * time) ** 2) / 2)),
    1e-3,
  );
});

test("with a function, which is stored as its values, the extension says that it is unchecked", async () => {
  const config = { ...wave, chi1: (v) => Math.exp((-v * v) / 2) };
  using restored = await restoreSimulation(await savedAt(config, 0.5), { time: { end: 1 } });
  expect((await restored.run()).warnings.map(({ code }) => code)).toEqual(["accuracy-not-met"]);
});

test.each([0.5, 0.25])(
  "a run that is extended past a switch, from t = %s, equals its rerun",
  async (t) => {
    const bytes = await savedAt(fixture("faults/extend"), t);
    using restored = await restoreSimulation(bytes, { time: { end: 20 } });
    const result = await restored.run();
    expect(result.rhoInf).toBe(0);
    expectClose(result.history.mass.at(-1), 4 * (1 - Math.exp(-1)) * Math.exp(-19), 1e-4);
    expect(result.history).toEqual((await simulate(result.config)).history);
  },
);
