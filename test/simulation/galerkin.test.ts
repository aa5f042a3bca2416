import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  type Config,
  createSimulation,
  diagnostics,
  restoreSimulation,
  type Result,
  saveSimulation,
  simulate,
  spectrum,
} from "../../ts/index.js";
import { smooth } from "../support/cases.js";
import {
  difference,
  expectClose,
  expectCloseByVelocity,
  largest,
  mass,
} from "../support/compare.js";

const dg = (degree: number) => ({ method: "dg", degree }) as const;

function errorOf(run: Result, truth: Result): number {
  const exact = diagnostics.sample(truth, truth.final, run.x);
  const [f, g] = (["f", "g"] as const).map((s) =>
    Float64Array.from(difference(run.final[s], exact[s])),
  );
  return diagnostics.norm(run, { f, g });
}

describe("on a smooth problem", () => {
  const general = {
    epsilon: 0.8,
    reaction: { generation: 2, recombination: 0.5 },
    scattering: { f: 1, g: 0.3 },
  };
  const on = (space: Config["space"], nx: number, time: Config["time"], more: Config = {}) =>
    simulate(
      smooth({
        ...general,
        ...more,
        space,
        grid: { nx, nv: 6, vMax: 3, ...more.grid },
        time: { end: 0.5, ...time },
      }),
    );
  const truth = (model?: Config["model"]) =>
    on({ method: "fourier" }, 48, { tolerance: 1e-13 }, { model });

  test.each([1, 2, 3, 4])("degree %i has the next order, on any mesh", async (degree) => {
    const exact = await truth();
    for (const faces of ["uniform", "s + sin(2*pi*s)/20"]) {
      const errors = [];
      for (const nx of [32, 64]) {
        errors.push(
          errorOf(
            await on(dg(degree), nx, { method: "esdirk4", dt: 0.004 }, { grid: { faces } }),
            exact,
          ),
        );
      }
      expectClose(Math.log2(errors[0] / errors[1]), degree + 1, 0.1);
    }
  });

  test.each([
    ["nonlinear", dg(2)],
    ["linearized", dg(2)],
    ["nonlinear", null],
  ] as const)("ESDIRK4 has order 4 in the %s model, on %j", async (model, space) => {
    const at = (dt: number) => on(space, 8, { method: "esdirk4", dt }, { model });
    const fine = await at(0.001);
    const coarse = [await at(0.025), await at(0.0125)];
    expectClose(Math.log2(errorOf(coarse[0], fine) / errorOf(coarse[1], fine)), 4, 0.05);
  });

  test("the error of ESDIRK4 follows its tolerance", async () => {
    const fine = await on(dg(2), 8, { method: "esdirk4", dt: 0.0005 });
    for (const tolerance of [1e-4, 1e-7, 1e-10]) {
      const error = errorOf(await on(dg(2), 8, { method: "esdirk4", tolerance }), fine);
      expect(error / tolerance).toBeLessThan(30);
      expect(error / tolerance).toBeGreaterThan(0.03);
    }
  });

  test.each(["nonlinear", "linearized"] as const)(
    "dg and fourier agree in the %s model",
    async (model) => {
      const exact = await truth(model);
      const found = await on(dg(8), 20, { method: "esdirk4", dt: 0.002 }, { model });
      const expected = diagnostics.sample(exact, exact.final, found.x);
      expectCloseByVelocity(found.final.f, expected.f, 6, 1e-9);
      expectCloseByVelocity(found.final.g, expected.g, 6, 1e-9);
      expect([found.rhoInf * found.rhoGInf, found.warnings]).toEqual([
        expect.closeTo(4, 13),
        exact.warnings,
      ]);
    },
  );

  test.each([
    [{ method: "fourier" }, {}],
    [{ method: "finite-volume" }, { dt: 0.1 }],
    [{ method: "finite-volume" }, { dt: 2, method: "esdirk4" }],
  ] as const)("%j with %j decays at the rate of its spectrum", async (space, steps) => {
    const config = smooth({
      ...general,
      space,
      model: "linearized",
      flux: "upwind",
      grid: { nx: 9, length: "4*pi" },
      initial: { f: "chi1*(2 + cos(x/2))", g: "chi2" },
      time: { end: 100, ...steps },
    });
    const result = await simulate(config);
    const exact = await spectrum(config);
    expectClose(
      diagnostics.fittedRate(result, { from: 30, to: 50 }).rate,
      exact.discreteRate,
      1e-6,
    );
  });
});

describe("random degrees, meshes, ε and σ", () => {
  const decades = (from: number, to: number) =>
    fc.integer({ min: 4 * from, max: 4 * to }).map((n) => 10 ** (n / 4));
  const sigma = fc.oneof(fc.constant(0), decades(-2, 3));
  const configs = fc
    .record({
      model: fc.constantFrom("nonlinear", "linearized"),
      space: fc.integer({ min: 1, max: 8 }).map(dg),
      epsilon: decades(-4, 1),
      scattering: fc.record({ f: sigma, g: sigma }),
      reaction: fc.record({ generation: decades(-1, 1), recombination: decades(-1, 1) }),
      grid: fc.record({
        nx: fc.integer({ min: 3, max: 7 }),
        nv: fc.constantFrom(2, 4, 6),
        velocities: fc.constantFrom("uniform", "gauss"),
        faces: fc.constantFrom("uniform", "s^2", { smallest: 0.01 }),
        vMax: fc.constantFrom(1, 4),
      }),
      dt: decades(-3, 0),
    })
    .map(({ dt, ...rest }) => smooth({ ...rest, time: { end: 3 * dt, dt } }));
  const holds = (check: (config: Config) => Promise<void>) =>
    fc.assert(fc.asyncProperty(configs, check), { seed: 14, numRuns: 100 });

  test("conserve the mass difference, and give one answer by both solvers", () =>
    holds(async (config) => {
      const a = await simulate({ ...config, solver: { method: "structured" } });
      const b = await simulate({ ...config, solver: { method: "sparse-lu" } });
      expect(Math.max(a.massDrift, b.massDrift)).toBeLessThan(1e-13);
      expectClose(
        mass(a, a.final.f) - mass(a, a.final.g),
        a.history.massDifference[0],
        1e-12,
        mass(a, a.final.f),
      );
      for (const s of ["f", "g"] as const)
        expectCloseByVelocity(a.final[s], b.final[s], a.v.length, 1e-9);
    }));

  test.each(["backward-euler", "tr-bdf2", "esdirk4"] as const)(
    "keep the equilibrium under %s",
    (method) =>
      holds(async (config) => {
        const { generation, recombination } = config.reaction;
        const initial = { f: "2*chi1", g: `${generation}/${recombination}/2*chi2` };
        const { history } = await simulate({
          ...config,
          initial,
          time: { ...config.time, method },
        });
        expect(largest(history.distance)).toBeLessThan(1e-11);
      }),
  );

  test.each(["backward-euler", "tr-bdf2", "esdirk4"] as const)(
    "never let the linearized norm grow under %s",
    (method) =>
      holds(async (config) => {
        const initial = { f: "random", g: "random" };
        const { history, stats } = await simulate({
          ...config,
          model: "linearized",
          initial,
          time: { ...config.time, method },
        });
        history.distance
          .subarray(1)
          .forEach((value, n) =>
            expect(value).toBeLessThanOrEqual(history.distance[n] * (1 + 1e-12)),
          );
        expect(stats.fallbacks).toBe(0);
      }),
  );
});

test.each([
  { time: { end: 1, dt: 0.1 } },
  { epsilon: 1e-3, scattering: { f: 5 }, time: { end: 1, method: "esdirk4", tolerance: 1e-5 } },
  { model: "linearized", epsilon: 0.1, time: { end: 1, method: "tr-bdf2", dt: 0.1 } },
  {
    reaction: { generation: 0, recombination: 0 },
    scattering: { g: 2 },
    solver: { method: "sparse-lu" },
    time: { end: 1, dt: 0.1 },
  },
] as Config[])("a checkpoint goes on to the same bits: %j", async (changes) => {
  const config = smooth({ ...changes, space: dg(2), grid: { nx: 5, nv: 6, faces: "s^1.5" } });
  const whole = await simulate(config);
  using first = await createSimulation(config);
  for (let n = 0; n < 4; n++) first.step();
  using second = await restoreSimulation(saveSimulation(first));
  expect(await second.run()).toEqual(whole);
  expect(await simulate(whole.config)).toEqual(whole);
});

describe("the data", () => {
  const start = (f: Config["initial"]["f"], degree: number, sampling?: "average") =>
    simulate({
      space: dg(degree),
      grid: { nx: 3, nv: 2, length: 3, vMax: 0.5 },
      initial: { f, g: 1, sampling },
      time: { end: 0 },
    });

  test("are sampled as the polynomial of each cell", async () => {
    const exact = (x: number) => 1 + (x % 1) ** 3 + Math.floor(x);
    const result = await start(exact, 3);
    const positions = [0, 0.3, 1, 1.999, result.x[5], 2.5];
    expectClose(
      diagnostics.sample(result, result.final, positions).rhoF,
      positions.map(exact),
      1e-14,
    );
    const slopes = diagnostics.centeredGradient(result, result.x).subarray(1, -1);
    expectClose(
      slopes,
      slopes.map(() => 1),
      1e-14,
    );
  });

  test.each(["x < 0.3", "max(x - 0.3, 0*v) == 0", (x: number) => Number(x < 0.3)])(
    "are projected by `average`, below 0 if need be: %s",
    async (f) => {
      // The step has the mean 0.3, and the moment −0.21 against 2x − 1.
      const { x, final } = await start(f, 1, "average");
      expectClose(
        final.rhoF,
        x.map((at) => (at < 1 ? 0.3 - 3 * 0.21 * (2 * at - 1) : 0)),
        1e-9,
      );
      expect(final.rhoF[1]).toBeLessThan(0);
    },
  );

  test("keep a polynomial under `average`, and must not be negative on average", async () => {
    const { x, final } = await start("x", 2, "average");
    expectClose(final.rhoF, x, 1e-14);
    await expect(start("x - 1", 2, "average")).rejects.toThrow("not be negative");
  });

  test("need a row for each node", async () => {
    await expect(
      start(
        [
          [1, 1],
          [1, 1],
          [1, 1],
        ],
        1,
      ),
    ).rejects.toThrow("grid.nx × (space.degree + 1) = 6 rows");
  });

  test("bring a warning if a jump makes them negative", async () => {
    const at = (f: string) =>
      simulate(
        smooth({ space: dg(3), grid: { nx: 10 }, initial: { f }, time: { end: 0.1, dt: 0.01 } }),
      );
    expect((await at("chi1*10*(x < 2)")).warnings).toEqual([
      { code: "negative-values", message: expect.stringContaining("raise grid.nx") },
    ]);
    expect((await at("chi1*(1 + cos(x))")).warnings).toEqual([]);
  });
});
