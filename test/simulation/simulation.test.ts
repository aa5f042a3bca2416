import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { AbortError, createSimulation, simulate } from "../../ts/index.js";
import { logUniform, seeded, small, uniform } from "../support/cases.js";
import { difference, expectClose, sum } from "../support/compare.js";

async function times(time: object): Promise<number[]> {
  return [...(await simulate({ ...small, time })).history.t];
}

describe("steps", () => {
  test("do not drift", async () => {
    const t = await times({ end: 1000, dt: 0.1 });
    expect(t).toHaveLength(10_001);
    expect([t[5000], t[10_000]]).toEqual([500, 1000]);
  });

  test("double up to dtMax", async () => {
    const t = await times({ end: 3, dt: 0.125, dtMax: 0.75 });
    expect(t).toEqual([0, 0.125, 0.375, 0.875, 1.625, 2.375, 3]);
  });

  test("double from 0.001 to 0.3 by default", async () => {
    const t = await times({ end: 5 });
    const steps = difference(t.slice(1), t.slice(0, -1));
    expectClose([steps[0], steps[1], Math.max(...steps)], [0.001, 0.002, 0.3], 1e-14);
  });

  test("share a remainder that would be a sliver", async () => {
    expectClose(await times({ end: 1.01, dt: 0.5 }), [0, 0.5, 0.755, 1.01], 1e-15);
  });

  test("land on every snapshot and on the end", async () => {
    const shares = fc.uniqueArray(fc.integer({ min: 0, max: 20 }));
    const property = fc.asyncProperty(
      uniform(1, 5),
      logUniform(0.01, 0.05),
      fc.constantFrom(null, 0.3),
      shares,
      async (end, dt, dtMax, twentieths) => {
        const saveAt = twentieths.map((k) => end * (k / 20));
        const { snapshots, history } = await simulate({
          ...small,
          time: { end, dt, dtMax, saveAt },
        });
        const t = [...history.t];
        expect(snapshots.map((state) => state.t)).toEqual(saveAt.sort((a, b) => a - b));
        expect(t).toEqual(expect.arrayContaining([...saveAt, end]));
        expect(Math.min(...difference(t.slice(1), t.slice(0, -1)))).toBeGreaterThan(0.099 * dt);
      },
    );
    await fc.assert(property, seeded);
  });

  test("are not added for snapshots that fall on them", async () => {
    const time = { end: 0.7, dt: 0.1, saveAt: { every: 0.1 } };
    const { snapshots, stats } = await simulate({ ...small, time });
    expect(snapshots.map(({ t }) => t)).toEqual([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]);
    expect(stats.steps).toBe(7);
  });
});

test.each(["nonlinear", "linearized"] as const)(
  "the %s history measures the state",
  async (model) => {
    const { final, history, rhoInf, chi1, chi2 } = await simulate({ ...small, model });
    const dx = Math.PI / 9;
    const weighted = (values: Float64Array, chi: Float64Array, rho: number) =>
      sum(values.map((value, k) => (value - rho * chi[k % 6]) ** 2 / (rho * chi[k % 6])));
    const squares = weighted(final.f, chi1, rhoInf) + weighted(final.g, chi2, 1 / rhoInf);
    const l2 = (values: Float64Array, rho: number) =>
      Math.sqrt(dx * sum(values.map((value) => (value - rho) ** 2)));
    expectClose(history.distance.at(-1), Math.sqrt(dx * squares), 1e-13);
    expectClose(history.rhoFDistance.at(-1), l2(final.rhoF, rhoInf), 1e-13);
    expectClose(history.rhoGDistance.at(-1), l2(final.rhoG, 1 / rhoInf), 1e-13);
    expectClose(history.massDifference.at(-1), dx * (sum(final.f) - sum(final.g)), 1e-13);
  },
);

test("the linearized model offers its perturbation", async () => {
  const { final, rhoInf, chi1 } = await simulate({ ...small, model: "linearized" });
  const whole = final.perturbation.f.map((value, k) => value + rhoInf * chi1[k % 6]);
  expect(whole).toEqual(final.f);
});

describe("simulate", () => {
  const endless = { ...small, time: { end: 1e6, dt: 0.25 } };

  test("reports each step", async () => {
    const seen = [];
    const { history } = await simulate(small, { onStep: (step) => seen.push(step) });
    expect(seen.map(({ progress }) => progress)).toEqual([0.25, 0.5, 0.75, 1]);
    expect(seen[1]).toMatchObject({ step: 2, t: 0.5, dt: 0.25, distance: history.distance[2] });
  });

  test("is cancelled from a callback, and keeps the result so far", async () => {
    const controller = new AbortController();
    const onStep = ({ step }) => step === 4 && controller.abort("enough");
    const error = await simulate(endless, { onStep, signal: controller.signal }).catch((e) => e);
    expect(error).toBeInstanceOf(AbortError);
    expect(error).toMatchObject({ name: "AbortError", cause: "enough" });
    expect(error.partial.final).toEqual((await simulate(small)).final);
  });

  test("lets a timer cancel it", async () => {
    await expect(simulate(endless, { signal: AbortSignal.timeout(5) })).rejects.toThrow(AbortError);
  });

  test("runs side by side with itself", async () => {
    const configs = [{ preset: "test3" }, { preset: "test1" }] as const;
    const together = await Promise.all(configs.map((config) => simulate(config)));
    for (const [k, config] of configs.entries())
      expect(await simulate(config)).toEqual(together[k]);
  });
});

describe("createSimulation", () => {
  test("stepped by hand, matches simulate", async () => {
    using simulation = await createSimulation(small);
    expect(simulation.step().t).toBe(0.25);
    simulation.advanceTo(1);
    expect(simulation.done).toBe(true);
    expect(simulation.result()).toEqual(await simulate(small));
  });

  test("advances to any later time, and never back", async () => {
    using simulation = await createSimulation(small);
    simulation.advanceTo(2.6);
    expect(simulation.state().t).toBe(2.6);
    for (const t of [1, NaN, 1e20]) expect(() => simulation.advanceTo(t)).toThrow(RangeError);
  });

  test("hands out copies, which outlive it and the growth of its memory", async () => {
    const simulation = await createSimulation(small);
    const kept = simulation.state();
    const spoilt = simulation.state();
    spoilt.f.fill(NaN);
    await simulate({ ...small, grid: { nx: 20_000, nv: 32 }, time: { end: 0 } });
    expect(simulation.state()).toEqual(kept);
    simulation.dispose();
    simulation.dispose();
    expect(kept.f[0]).toBeGreaterThan(0);
    expect(() => simulation.step()).toThrow("disposed");
  });
});

test.each([
  [50, 50.00000000000044],
  [50, 49.99999999999956],
  [0.3, Math.fround(0.3)],
  [0.7, Math.fround(0.7)],
])("at time.end = %d, a snapshot at %d is the end", async (end, at) => {
  const { snapshots, history } = await simulate({ ...small, time: { end, saveAt: [at] } });
  expect(snapshots.map(({ t }) => t)).toEqual([end]);
  expect([...history.t]).toEqual(await times({ end }));
});

test("a step from within onSnapshot is refused as a re-entry", async () => {
  const config = { ...small, time: { end: 1, dt: 0.1, saveAt: [0.5] } };
  const simulation = await createSimulation(config, { onSnapshot: () => simulation.step() });
  await expect(simulation.run()).rejects.toThrow(/step\(\) was called from within onSnapshot/);
});
