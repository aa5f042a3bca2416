// A configuration that names no method gets the equation's answer; one that names any part of a method, the scheme's.
import { describe, expect, test } from "vitest";
import { parseSolution, formatNpz } from "../../ts/formats/index.js";
import * as kinreact from "../../ts/index.js";
import { expectClose, largest } from "../support/compare.js";
import { fixture, solvedCases } from "../support/fixtures.js";

const { AbortError, createSimulation, diagnostics, simulate, solve, steadyState } = kinreact;
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const wave = { initial: { f: "chi1*(2 + cos(2*x))", g: "chi2" }, time: { end: 0.5 } };
const withTime = (config, time) => ({ ...config, time: { ...config.time, ...time } });

describe("what names a method", () => {
  const paper = { ...wave, space: { method: "finite-volume" } };

  test.each([
    { space: { degree: 2 } },
    { grid: { nx: 101 } },
    { grid: { nv: 32 } },
    { grid: { faces: "uniform" } },
    { grid: { velocities: "uniform" } },
    { initial: { ...wave.initial, sampling: "average" } },
    { flux: "lax-friedrichs" },
    { lambda: 6 },
    withTime(wave, { method: "backward-euler" }),
    withTime(wave, { dtMax: 0.3 }),
    { solver: { maxIterations: 60 } },
    { diagnostics: ["modifiedEntropy"] },
  ])("%j keeps the paper's scheme", async (keys) => {
    const [named, expected] = await Promise.all([simulate({ ...wave, ...keys }), simulate(paper)]);
    expect(named.accuracy).toBeUndefined();
    expect(named.final.f).toEqual(expected.final.f);
  });

  test.each([{ initial: { f: "random", g: 1 } }, { chi1: Array(32).fill(1) }])(
    "so do data on one grid",
    async (keys) => {
      expect((await simulate({ ...wave, ...keys })).config.space.method).toBe("finite-volume");
    },
  );

  test.each([
    {},
    { grid: { nx: null, length: "pi", vMax: 7 } },
    withTime(wave, { saveAt: [0.1], curveAt: [0.2] }),
    { initial: { f: (x, v) => (2 + Math.cos(2 * x)) * Math.exp(-v * v), g: "chi2" } },
    { preset: "test3", accuracy: 1e-3 },
  ])("%j is solved to 1e-3, as solve does", async (keys) => {
    const config = { ...wave, ...keys };
    const answer = await simulate(config);
    expect([answer.accuracy, answer.warnings]).toEqual([1e-3, []]);
    expect(answer).toEqual(await solve(config, { accuracy: 1e-3 }));
    expect((await simulate(answer.config)).final.f).toEqual(answer.final.f);
  });

  test("so does an earlier result of finite volumes", async () => {
    const f = parseSolution(await formatNpz(await simulate(paper)), "f");
    const { config } = await simulate({ ...wave, initial: { f, g: "chi2" } });
    expect(config.space.method).toBe("finite-volume");
  });

  test("any other earlier result serves on any grid", async () => {
    const bytes = await formatNpz(await simulate({ ...wave, accuracy: 1e-8 }));
    const initial = { f: parseSolution(bytes, "f"), g: parseSolution(bytes, "g") };
    const runs = [await simulate({ ...wave, initial }), await simulate(withTime(wave, { end: 1 }))];
    const [inHalves, whole] = runs.map((run) => diagnostics.sample(run, run.final, [0, 1, 2]).rhoF);
    expect(runs[0].accuracy).toBe(1e-3);
    expectClose(inHalves, whole, 2e-3);
  });
});

test("the key sets the accuracy, and the option of solve comes before it", async () => {
  const config = { ...wave, accuracy: "1/1e5" };
  const answers = [simulate(config), solve(config), solve(config, { accuracy: 0.01 }), solve(wave)];
  expect((await Promise.all(answers)).map(({ accuracy }) => accuracy)).toEqual([
    1e-5, 1e-5, 0.01, 1e-6,
  ]);
  for (const accuracy of [0, 2, "six", true])
    await expect(simulate({ ...wave, accuracy })).rejects.toMatchObject({ path: "accuracy" });
});

test.each([
  ["slab", 1.2914],
  ["default-steps", Math.exp(-10)],
  ["dark-flash", 0.0158243],
  ["bimolecular", 1 / 51],
  ["ballistic", 3.346e-6],
])("the mass of %s is %s", async (name, mass) => {
  const { history, warnings } = await simulate(fixture(`faults/${name}`));
  expect(warnings).toEqual([]);
  expectClose(history.mass.at(-1), mass, 1e-3);
});

test.each(solvedCases)(
  "%s agrees with an independent solver, within the default's budget",
  async (name) => {
    const { config, expected } = fixture(name);
    const answer = await simulate(config);
    expect(answer.warnings).toEqual([]);
    for (const [n, state] of [...answer.snapshots, answer.final].entries()) {
      const found = diagnostics.sample(answer, state, expected.x);
      for (const key of ["rhoF", "rhoG"]) expectClose(found[key], expected.states[n][key], 1e-3);
    }
  },
);

test("a steady state has the current of Milne's length", async () => {
  const boundary = { left: { f: "chi1", g: "chi2" }, right: "vacuum" };
  const { reaction, scattering, grid } = fixture("faults/slab");
  const { currents, accuracy } = await steadyState({ reaction, scattering, grid, boundary });
  expect(accuracy).toBe(1e-3);
  expectClose(currents.right.f, 0.1 / (10 + 2 * 0.14371117), 1e-3);
});

test("the default gives its best answer once its budget is spent, and says how to go on", async () => {
  const initial = { f: "chi1*((x - 1.5)^2 + v^2 < 1)", g: "chi2" };
  const { warnings, final } = await simulate({ ...wave, initial });
  expect(warnings).toEqual([
    { code: "accuracy-not-met", message: expect.stringContaining("set accuracy = 1e-3") },
  ]);
  expect(final.t).toBe(0.5);
});

describe("those who watch", () => {
  const config = withTime(wave, { saveAt: [0, 0.2] });

  test("get the steps and the snapshots of the answer alone", async () => {
    const steps = [];
    const snapshots = [];
    const runs = new Set();
    const watched = await simulate(config, {
      onStep: ({ t }) => steps.push(t),
      onSnapshot: (state) => snapshots.push(state),
      onProgress: ({ run }) => runs.add(run),
    });
    const answer = await simulate(config);
    expect({ ...watched, snapshots }).toEqual(answer);
    expect([0, ...steps]).toEqual([...answer.history.t]);
    expect(runs.size).toBe(answer.runs);
  });

  test("can step by hand, and are told where the accuracy ends", async () => {
    using simulation = await createSimulation(config);
    expect(await simulation.run()).toEqual(await simulate(config));
    simulation.advanceTo(0.6);
    expect([codes(simulation), simulation.result().error.x]).toEqual([
      ["accuracy-not-met"],
      Infinity,
    ]);
  });

  test.each([
    [1, 0],
    [2, 0.5],
  ])("can cancel run %i, and then hold a result at t = %s", async (last, t) => {
    const controller = new AbortController();
    const onProgress = ({ run }) => run === last && controller.abort();
    const error = await simulate(config, { onProgress, signal: controller.signal }).catch(
      (thrown) => thrown,
    );
    expect([error instanceof AbortError, error.partial.final.t]).toEqual([true, t]);
  });
});

describe("a steady state that is next to nothing", () => {
  const flash = fixture("faults/dark-flash");
  const doped = { ...flash, absorption: null, initial: { f: "5*chi1", g: 0 } };
  const dim = { ...flash, reaction: { generation: 1e-40 }, initial: { f: "chi1", g: "chi2" } };

  test.each([
    [withTime(flash, { end: 3 }), ["f", "g"]],
    [withTime(flash, { end: 1.7 }), ["f", "g"]],
    [withTime(doped, { end: 2 }), ["g"]],
    [{ ...withTime(dim, { end: 1 }), space: { method: "fourier" } }, ["f", "g"]],
  ])("leaves the distance of the size of the densities: %j", async (config, negligible) => {
    const result = await simulate(config);
    const { final, history } = result;
    expect(result.negligible).toEqual(negligible);
    expect(largest(history.distance) / largest(history.rhoGDistance)).toBeLessThan(2);
    const distance = diagnostics.norm(result, diagnostics.perturbation(result, final));
    expectClose(history.distance.at(-1), distance, 1e-10);
  });

  test("keeps its weight in the paper's equations", async () => {
    const { negligible, rhoGInf } = await simulate({
      ...wave,
      initial: { f: "1e10*chi1", g: "chi2" },
      grid: { nx: 3 },
    });
    expect([negligible, rhoGInf < 1e-9]).toEqual([undefined, true]);
  });
});
