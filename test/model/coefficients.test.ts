import { describe, expect, test } from "vitest";
import { type Config, diagnostics, simulate, spectrum } from "../../ts/index.js";
import { smooth } from "../support/cases.js";
import { difference, expectClose, largest } from "../support/compare.js";

const spaces = ["finite-volume", "fourier", "dg"] as const;
const none = { generation: 0, recombination: 0 };

describe.each(spaces)("with %s", (method) => {
  const time =
    method === "fourier" ? { tolerance: 1e-10 } : ({ method: "esdirk4", dt: 0.01 } as const);
  const run = (changes: Config) =>
    simulate(
      smooth({
        ...changes,
        space: { method },
        grid: { nx: 12, nv: 6, vMax: 3, ...changes.grid },
        time: { ...time, ...changes.time },
      }),
    );

  test("ε is a change of the units of x and t", async () => {
    const initial = (k: number) => ({ f: `chi1*(2 + cos(${k}*x))`, g: "chi2" });
    const scaled = await run({
      epsilon: 0.5,
      initial: initial(1),
      time: { end: 0.25, dt: 0.0025 },
    });
    const plain = await run({
      grid: { length: "4*pi" },
      initial: initial(0.5),
      time: { end: 1, dt: 0.01 },
    });
    expectClose(scaled.final.f, plain.final.f, 1e-11);
  });

  test("level data follow ρ′ = G − R ρ², whatever the scattering", async () => {
    const { final, rhoInf, rhoGInf } = await run({
      reaction: { generation: 8, recombination: 2 },
      scattering: { f: 7, g: 1 },
      initial: { f: 0, g: 0 },
      time: { end: 0.3 },
    });
    expectClose([final.rhoF[0], final.rhoG[0]], [2 * Math.tanh(1.2), 2 * Math.tanh(1.2)], 1e-7);
    expect([rhoInf, rhoGInf]).toEqual([2, 2]);
  });

  test("without a reaction each species keeps its mass, and one may be absent", async () => {
    const result = await run({
      reaction: none,
      scattering: { f: 2 },
      initial: { f: "chi1*(3 + cos(x))", g: 0 },
      time: { end: 90, dt: 0.5 },
    });
    expectClose([result.rhoInf, result.rhoGInf], [3, 0], 1e-13);
    expect(largest(result.final.g)).toBe(0);
    expect(result.history.distance.at(-1)).toBeLessThan(1e-11);
  });

  test.each([
    [3, 1, [2, 0]],
    [1, 3, [0, 2]],
    [1, 1, [0, 0]],
  ])("without generation, %d and %d leave %j", async (f, g, expected) => {
    const initial = { f: `${f}*chi1`, g: `${g}*chi2` };
    const result = await run({ reaction: { generation: 0 }, initial, time: { end: 1 } });
    expectClose([result.rhoInf, result.rhoGInf], expected, 1e-14, 1);
    const rarer = f === g ? 1 / 2 : 2 / (3 * Math.exp(2) - 1);
    expectClose(Math.min(result.final.rhoF[0], result.final.rhoG[0]), rarer, 1e-7);
    const distance = diagnostics.norm(result, diagnostics.perturbation(result, result.final));
    expectClose(result.history.distance.at(-1), distance, 1e-12);
  });
});

test("scattering alone gives the Gaussian pulse of Bennett and McClarren", async () => {
  const result = await simulate({
    space: { method: "dg", degree: 6 },
    reaction: none,
    scattering: { f: 1 },
    chi1: "1",
    grid: { nx: 60, nv: 32, length: 30, vMax: 1, velocities: "gauss" },
    initial: { f: "chi1*exp(-4*(x - 15)^2)", g: 0 },
    time: { end: 1, method: "esdirk4", tolerance: 1e-9 },
  });
  expectClose(diagnostics.sample(result, result.final, [15]).rhoF, [0.5365924], 1e-6, 1);
});

test("the collision operators hold the coefficients", async () => {
  const result = await simulate(
    smooth({
      reaction: { generation: 3, recombination: 2 },
      scattering: { f: 4, g: 5 },
      time: { end: 0 },
    }),
  );
  const change = diagnostics.perturbation(result, result.final);
  const at = (h: number) => {
    const [f, g] = (["f", "g"] as const).map((s) =>
      result.final[s].map((value, k) => value + (h - 1) * change[s][k]),
    );
    return diagnostics.collision(result, { f, g });
  };
  expect(largest([...at(0).f, ...at(0).g])).toBeLessThan(1e-14);
  const linear = diagnostics.linearCollision(result, change);
  for (const s of ["f", "g"] as const)
    expectClose(difference(at(0.5)[s], at(-0.5)[s]), linear[s], 1e-13);
  const atRest = diagnostics.linearCollision(result, diagnostics.projection(result, change));
  expect(largest([...atRest.f, ...atRest.g])).toBeLessThan(1e-13);
});

test.each([
  [{ epsilon: 0 }, "epsilon", "positive"],
  [{ epsilon: 1e-9 }, "epsilon", "below the limit of 0.000001"],
  [{ scattering: { f: -1 } }, "scattering.f", "0 or more"],
  [{ method: "fourier" }, "method", 'did you mean "space.method"'],
  [{ method: "esdirk4" }, "method", 'did you mean "time.method"'],
  [{ f: "chi1" }, "f", 'did you mean "initial.f"'],
  [{ scattering: 3 }, "scattering", "keys f, g"],
  [{ reaction: { recombination: 0 } }, "reaction.recombination", "no steady state"],
  [{ space: { method: "dg", degree: 9 } }, "space.degree", "from 1 to the limit of 8"],
  [{ space: { method: "dg" }, time: { method: "exponential" } }, "time.method", "esdirk4"],
  [
    { space: null, epsilon: 0.5, grid: { nx: 9 }, diagnostics: ["modifiedEntropy"] },
    "epsilon",
    "paper's equations",
  ],
  [
    { model: "linearized", reaction: none, initial: { g: "-chi2" } },
    "initial.g",
    "must not be negative",
  ],
] as [Config, string, string][])("%j is refused", async (changes, path, words) => {
  await expect(simulate(smooth(changes))).rejects.toMatchObject({
    name: "ConfigError",
    path,
    message: expect.stringContaining(words),
  });
});

test("the paper's constants need its equations, and the spectrum equally spaced nodes", async () => {
  const result = await simulate(smooth({ space: null, scattering: { g: 1 }, time: { end: 0 } }));
  expect(() => diagnostics.constants(result)).toThrow("scattering.g is 1, but");
  await expect(spectrum(smooth({ space: { method: "dg" } }))).rejects.toThrow(
    'space.method is "dg"',
  );
});
