import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  ConfigError,
  createSimulation,
  restoreSimulation,
  saveSimulation,
  simulate,
} from "../../ts/index.js";
import {
  anyFlux,
  configs,
  forAll,
  logUniform,
  small,
  uniform,
  withMeshes,
} from "../support/cases.js";

async function saved(config: object, t: number) {
  using simulation = await createSimulation(config);
  simulation.advanceTo(t);
  return saveSimulation(simulation);
}

describe("a simulation saved as bytes", () => {
  const runs = fc.record({
    base: withMeshes(
      configs({
        flux: anyFlux,
        dt: logUniform(0.01, 0.3),
        floor: uniform(1, 2),
        level: uniform(0.5, 2),
      }),
    ),
    model: fc.constantFrom("nonlinear", "linearized"),
    method: fc.constantFrom("auto", "auto", "sparse-lu"),
    dtMax: fc.constantFrom(null, 2),
    rule: fc.constantFrom(
      {},
      {},
      { method: "tr-bdf2" },
      { tolerance: 0.1 },
      { method: "tr-bdf2", tolerance: 0.01 },
    ),
    every: fc.integer({ min: 1, max: 20 }),
  });

  test(
    "goes on to the same bits, however often it is saved",
    forAll(runs, async ({ base, model, method, dtMax, rule, every }) => {
      const { dt } = base.time;
      const time = {
        ...rule,
        dt,
        dtMax,
        end: dtMax && !("tolerance" in rule) ? 60 : 40 * dt,
        saveAt: [0, 7.3 * dt],
      };
      const config = { ...base, model, time, solver: { method }, diagnostics: ["macroNorm"] };
      let simulation = await createSimulation(config);
      while (!simulation.done) {
        if (simulation.step().step % every !== 0) continue;
        const bytes = saveSimulation(simulation);
        simulation.dispose();
        simulation = await restoreSimulation(bytes);
      }
      expect(simulation.result()).toEqual(await simulate(config));
      simulation.dispose();
    }),
  );

  test("keeps series that look back, and functions as their values", async () => {
    const initial = { f: (x, v) => 2 + Math.sin(2 * x + v), g: "chi2" };
    const config = {
      ...small,
      initial,
      chi1: (v) => 2 + v * v,
      diagnostics: ["modifiedEntropy", "maximumPrincipleMargin"],
    };
    using simulation = await restoreSimulation(await saved(config, 0.5));
    const { history, final } = await simulate(config);
    expect(await simulation.run()).toMatchObject({ history, final });
    expect(await simulate(simulation.config)).toMatchObject({ history, final });
  });

  test.each([
    [[0.3], undefined, [0.3, 1]],
    [
      [0.3, 1],
      [0.1, 2],
      [0.3, 1, 2],
    ],
    [{ every: 0.5 }, undefined, [0, 0.5, 1, 1.5, 2]],
    [{ every: 0.7 }, undefined, [0, 0.7, 1, 1.4, 2.1]],
  ])(
    "is extended from saveAt %j with %j, and then reruns to the same bits",
    async (saveAt, later, times) => {
      const bytes = await saved({ ...small, time: { end: 1, saveAt } }, 1);
      using simulation = await restoreSimulation(bytes, { time: { end: 2.2, saveAt: later } });
      const result = await simulation.run();
      expect(result.snapshots.map(({ t }) => t)).toEqual(times);
      expect(await simulate(result.config)).toEqual(result);
    },
  );

  test.each([
    [{ end: 0.25 }, "lies before t = 0.5"],
    [{ dt: 0.1 }, "time.dt cannot change"],
    [{ saveAt: [7] }, "beyond time.end"],
  ])("cannot be extended by %j", async (time, message) => {
    await expect(restoreSimulation(await saved(small, 0.5), { time })).rejects.toThrow(message);
  });

  test("is refused, with the reason, when it is not intact", async () => {
    const bytes = await saved(small, 0.5);
    const changed = (k: number, value = bytes[k] ^ 1) => bytes.with(k, value);
    for (const length of [0, 5, 20, 100, bytes.length - 1]) {
      await expect(restoreSimulation(bytes.subarray(0, length))).rejects.toThrow("truncated");
    }
    await expect(restoreSimulation(changed(2000))).rejects.toThrow("checksum");
    await expect(restoreSimulation(changed(8, 2))).rejects.toThrow("version 2, newer");
    await expect(restoreSimulation(changed(0))).rejects.toThrow("another kind of file");
    for (let k = 0; k < bytes.length; k += k < 30 ? 1 : 37)
      await expect(restoreSimulation(changed(k))).rejects.toThrow(ConfigError);
  });
});
