import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseConfig } from "../../ts/formats/index.js";
import * as kinreact from "../../ts/index.js";
import { solve } from "../../ts/studies/index.js";
import { examine, rough, smooth } from "../support/accuracy-problems.mjs";
import { expectClose } from "../support/compare.js";

const { AbortError, ConfigError, diagnostics, simulate } = kinreact;
const library = { ...kinreact, solve };
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const total = ({ error }) => error.x + error.v + error.time;

describe("the true error is within the accuracy", () => {
  const slow = /^(Test|ε = 1e|a narrow bump|a long|strong|no gen)/;
  test.each(Object.keys(smooth))("%s", async (name) => {
    const accuracies = slow.test(name) ? [1e-3, 1e-5] : [1e-3, 1e-5, 1e-7];
    for (const share of await examine(library, smooth[name], accuracies))
      expect(share ?? NaN).toBeLessThan(1);
  });

  test.each([
    ["a jump in x", [1e-3]],
    ["a jump in v", [1e-3, 1e-5, 1e-7]],
    ["a kink", [1e-3]],
    ["a ramp round the torus", [1e-2]],
    ["a jump at ε = 1e-3", [1e-3, 1e-5]],
    ["diffuse walls", [1e-3]],
    ["vacuum walls", [1e-3, 1e-5]],
    ["a steady slab", [1e-3, 1e-5, 1e-7]],
    ["a steady beam", [1e-3, 1e-5]],
    ["steady layers", [1e-3, 1e-5]],
  ])("%s", async (name, accuracies) => {
    for (const share of await examine(library, rough[name], accuracies))
      expect(share ?? NaN).toBeLessThan(1);
  });

  test("Couette flow, against its table", async () => {
    const couette = parseConfig(
      readFileSync(new URL("../../examples/couette.toml", import.meta.url)),
    );
    const answer = await solve(couette, { accuracy: 1e-9, steady: true });
    expect(codes(answer)).toEqual([]);
    const { rhoF } = diagnostics.sample(
      answer,
      answer.state,
      [0.6, 0.8, 1].map((share) => share * answer.config.grid.length),
    );
    expectClose(rhoF, [0.5835610402942542, 0.7518108071022446, 0.9412246409722421], 1e-9);
  });

  test("free flight, against its formula", async () => {
    const answer = await solve(smooth["free flight"], { accuracy: 1e-11 });
    expect(total(answer)).toBeLessThanOrEqual(1e-11);
    for (const { t, rhoF } of [...answer.snapshots, answer.final]) {
      expectClose(
        rhoF,
        answer.x.map((x) => 2 + Math.cos(x) * Math.exp((-t * t) / 2)),
        1e-11,
      );
    }
  });
});

describe("its choices", () => {
  const chosen = async (config) =>
    (await solve(config, { accuracy: 1e-2, steady: !config.time, budget: 1 })).config;

  test.each([
    ["waves", "fourier", "uniform"],
    ["heavy tails", "fourier", "gauss"],
    ["ε = 1e-6", "dg", "profile"],
    ["a smooth source", "dg", { breaks: [], grading: 3 }],
    ["a jump in v", "fourier", { breaks: [0.5, 1.5], grading: 1 }],
  ])("%s: %s, with the velocities %j", async (name, method, velocities) => {
    const config = await chosen({ ...smooth, ...rough }[name]);
    expect([config.space.method, config.grid.velocities]).toEqual([method, velocities]);
  });

  test.each([
    ["a ramp round the torus", []],
    ["a steady beam", [1.5, 2.5]],
  ])("%s: velocities that are graded to 0, and split at %j", async (name, speeds) => {
    const { space, grid } = await chosen(rough[name]);
    expect(space.method).toBe("dg");
    expect(grid.velocities.grading).toBeGreaterThan(1);
    expect(grid.velocities.breaks).toEqual(expect.arrayContaining(speeds));
  });

  test.each([
    ["chi1*(1 + (x < 2))", [2]],
    ["chi1*(1 + abs(x - pi))", [Math.PI]],
    ["chi1*(1 + (abs(x - 1) < 1e-6))", [1 - 1e-6, 1 + 1e-6]],
    ["(abs(x - 3) < 0.5)*(abs(v - 2) < 0.01)", [2.5, 3.5]],
    [(x, v) => Math.exp(-v * v) * Math.floor(x / 2.5), [2.5, 5]],
  ])("%s gets faces at its breaks", async (f, places) => {
    const { grid } = await chosen({ ...smooth.waves, initial: { f, g: "chi2" }, time: { end: 0 } });
    for (const place of places)
      expect(Math.min(...grid.faces.map((face) => Math.abs(face - place)))).toBeLessThan(1e-9);
  });

  test("no narrow feature of an expression falls between the nodes", async () => {
    const initial = { f: "chi1*(1 + exp(-((x - 1.234)/1e-4)^2))", g: "chi2" };
    const answer = await solve({ ...smooth.waves, initial, time: { end: 0 } }, { accuracy: 1e-5 });
    expect(codes(answer)).toEqual([]);
    expectClose(
      diagnostics.sample(answer, answer.final, [1.234, 1.2341]).rhoF,
      [2, 1 + Math.exp(-1)],
      1e-5,
    );
  });

  test("Fourier nodes follow a slight kink at t = 0 by a leap, and its echoes stay out of the end", async () => {
    const initial = { f: "chi1*(1 + 1e-5*(x - pi)^2)", g: "chi2" };
    const sizes = new Set();
    const onProgress = ({ config }) => sizes.add(config.grid.nx);
    const [with0, without] = await Promise.all([
      solve({ ...smooth.waves, initial, time: { end: 1, saveAt: [0] } }, { onProgress }),
      solve({ ...smooth.waves, initial, time: { end: 1 } }, { accuracy: 1e-7 }),
    ]);
    expect(with0.config.space.method).toBe("fourier");
    expect(with0.x.length).toBeGreaterThan(150);
    expect([...sizes].filter((nx) => nx > 16 && nx < 150)).toEqual([]);
    expectClose(diagnostics.sample(with0, with0.final, without.x).rhoF, without.final.rhoF, 1e-6);
    expectClose(
      diagnostics.sample(with0, with0.snapshots[0], [0]).rhoF,
      [1 + 1e-5 * Math.PI ** 2],
      1e-6,
    );
  });
});

test("its config reruns it, and it names the keys that it set aside", async () => {
  const config = {
    preset: "test1",
    time: { end: 1 },
    flux: "upwind",
    diagnostics: ["modifiedEntropy", "macroNorm"],
    parameters: { idle: 1 },
  };
  const { accuracy, error, known, overridden, runs, warnings, ...result } = await solve(config, {
    accuracy: "1/1000",
  });
  expect(await simulate(JSON.parse(JSON.stringify(result.config)))).toMatchObject(result);
  expect(overridden).toEqual([
    "space.method",
    "grid.nx",
    "grid.nv",
    "time.dt",
    "flux",
    "lambda",
    "diagnostics",
  ]);
  expect([accuracy, total({ error }) <= accuracy, runs > 1]).toEqual([1e-3, true, true]);
  expect(known.distance[0][0]).toBe(0);
  expect([codes({ warnings }), result.config.diagnostics]).toEqual([
    ["unused-parameter"],
    ["macroNorm"],
  ]);
});

describe("it never claims what it has not got", () => {
  test.each([
    [
      "a disc",
      rough["a disc"],
      { accuracy: 1e-3, budget: 2e6 },
      /about \d.*mostly in .*budget of 2e\+6 is spent/,
    ],
    ["no budget", smooth.waves, { budget: 1 }, /not known.*budget/],
    ["too many digits", smooth.waves, { accuracy: 1e-16 }, /rounding allows no more digits/],
  ])("%s", async (_, config, options, message) => {
    const answer = await solve(config, options);
    expect(answer.warnings[0]).toEqual({
      code: "accuracy-not-met",
      message: expect.stringMatching(message),
    });
    expect(total(answer)).toBeGreaterThan(answer.accuracy);
    expect(answer.final.t).toBe(config.time.end);
  });

  test("the warning and the estimates agree, wherever the budget ends", async () => {
    const verdicts = new Set();
    for (let budget = 1e3; budget < 2e5; budget *= 1.15) {
      const answer = await solve(smooth["two humps"], { accuracy: 1e-4, budget });
      expect(codes(answer)).toEqual(total(answer) > 1e-4 ? ["accuracy-not-met"] : []);
      verdicts.add(codes(answer).length);
    }
    expect([...verdicts]).toEqual([1, 0]);
  });

  test("steps that the snapshots hold down are still refined", async () => {
    const config = { ...smooth.waves, time: { end: 1, saveAt: { every: 0.02 } } };
    const answer = await solve(config, { accuracy: 1e-4 });
    expect(answer.stats.steps).toBeGreaterThanOrEqual(2 * 50);
    expect(answer.snapshots).toHaveLength(51);
  });
});

test.each([
  [{ preset: "test4" }, {}, "initial.f", /"random".*cannot be refined/],
  [
    { preset: "test3", chi2: Array(32).fill(1) },
    {},
    "chi2",
    /cannot be refined; give an expression/,
  ],
  [
    { preset: "test3", scattering: { f: Array(101).fill(1) } },
    {},
    "scattering.f",
    /cannot be refined/,
  ],
  [{ preset: "test3", chi1: "exp(-(v - 1)^2)" }, {}, "chi1", /positive and even/],
  [{ preset: "test3", initial: { f: "-chi1" } }, {}, "initial.f", /not be negative/],
  [{ preset: "test3" }, { accuracy: 0 }, "accuracy", /positive/],
  [{ preset: "test3" }, { accuracy: 6 }, "accuracy", /below 1, got 6; try 1e-6/],
  [{ preset: "test3" }, { steady: 1 }, "steady", /true or false/],
  [{ preset: "test3" }, { tolerance: 1e-3 }, "tolerance", /the options are accuracy/],
])("it refuses %j with %j", async (config, options, path, message) => {
  const error = await solve(config, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ConfigError);
  expect(error).toMatchObject({ path, message: expect.stringMatching(message) });
});

test("it reports its progress, and a signal leaves the best answer so far", async () => {
  const controller = new AbortController();
  const runs = new Set();
  const onProgress = ({ run }) => runs.add(run).size === 2 && controller.abort("enough");
  const error = await solve(smooth.waves, { signal: controller.signal, onProgress }).catch(
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(AbortError);
  expect(error).toMatchObject({
    cause: "enough",
    partial: { final: { t: 1 }, error: { time: Infinity } },
  });
  expect([...runs]).toEqual([1, 2]);
});
