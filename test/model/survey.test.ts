import { describe, expect, test } from "vitest";
import { resolve } from "../../ts/config/resolve.js";
import { simulate } from "../../ts/index.js";
import { featuresOf } from "../../ts/model/inputs/boxes.js";
import { inputsOf } from "../../ts/model/inputs/list.js";
import { integralOf } from "../../ts/model/inputs/panels.js";
import { isUnresolved, traceOf } from "../../ts/model/inputs/traces.js";
import { solve } from "../../ts/studies/index.js";
import { expectClose } from "../support/compare.js";

const grid = { length: 2, vMax: 4 };
const inputOf = (path: string, config: object) =>
  inputsOf(resolve({ grid, initial: { f: 1, g: 1 }, time: { end: 0 }, ...config })).get(path);
const coefficient = (f) => inputOf("scattering.f", { scattering: { f } });
const data = (f) => inputOf("initial.f", { initial: { f, g: 1 } });

test.each([
  ["2 + cos(3*x)", [], 4 + Math.sin(6) / 3],
  ["1 + (x > 0.5)", [0.5], 3.5],
  [(x) => 1 + Math.abs(x - 1.25), [1.25], 2 + (1.25 ** 2 + 0.75 ** 2) / 2],
  ["1 + 1e7*exp(-1e7*x)", [], 3],
  ["exp(-((x - 0.7)/1e-7)^2)/1e-7", undefined, Math.sqrt(Math.PI)],
  [(x) => 1 + 1e4 * Number(Math.abs(x - 0.3) < 1e-4), [0.2999, 0.3001], 4],
])("%s has its breaks and its integral", (formula, breaks, integral) => {
  const trace = traceOf(coefficient(formula), "x");
  if (breaks) expect(trace.breaks).toEqual(breaks);
  expectClose(integralOf(trace.panels), integral, 1e-8);
  expect(isUnresolved(trace)).toBe(false);
});

test("a jump along an axis is a break, and one along a curve is not", () => {
  expect(traceOf(data("(x < 1.5)*exp(-(v - x)^2)"), "x")).toMatchObject({
    breaks: [1.5],
    isOblique: false,
  });
  expect(
    traceOf(
      data((x, v) => Number(Math.abs(v) < 2) * x),
      "v",
    ),
  ).toMatchObject({ breaks: [2], isOblique: false });
  expect(traceOf(data("x < 1 + v/8"), "x")).toMatchObject({ breaks: [], isOblique: true });
});

test.each([
  ["an expression", "1 + exp(-sqrt(((x - 1.3)/1e-6)^2 + ((v + 2)/1e-6)^2))", 1e-5],
  ["a function", (x, v) => 1 + Number(Math.hypot((x - 1.3) / 3e-3, (v + 2) / 12e-3) < 1), 2e-2],
  [
    "a function that is 0 elsewhere",
    (x, v) => Number(Math.hypot((x - 1.3) / 4e-4, (v + 2) / 15e-4) < 1),
    2e-3,
  ],
])("a speck in %s is found", (_, formula, distance) => {
  const [{ place }] = featuresOf(data(formula));
  expect(Math.hypot(place.x - 1.3, place.v + 2)).toBeLessThan(distance);
});

test("each key with a formula is an input, and numbers and values are none", () => {
  const config = resolve({
    grid: { nx: 3, nv: 2 },
    chi2: [1, 1],
    reaction: { generation: "x", recombination: [1, 2, 3] },
    boundary: { left: { f: "chi1", g: 2 }, right: "vacuum" },
    initial: { f: (x) => x, g: "random" },
    observables: { mass: "f" },
    time: { end: 0 },
  });
  expect([...inputsOf(config).values()].map(({ path, role }) => `${path} ${role}`)).toEqual([
    "chi1 profile",
    "reaction.generation coefficient",
    "boundary.left.f inflow",
    "initial.f data",
    "observables.mass observable",
  ]);
});

const space = { method: "finite-volume" } as const;

describe("the budget", () => {
  /** The calls that a set-up makes of a function, and its warnings. */
  async function callsOf(f: (x: number, v: number) => number, rest = {}) {
    let calls = 0;
    const counted = (x, v) => (calls++, f(x, v));
    const { warnings } = await simulate({
      space,
      initial: { f: counted, g: 1 },
      time: { end: 0 },
      ...rest,
    });
    return { calls, codes: warnings.map(({ code }) => code) };
  }

  test("of a smooth function is the lattice and the Gauss rules, on any grid", async () => {
    const smooth = (x, v) => Math.exp((-v * v) / 2) * (2 + Math.cos(2 * x));
    const { calls, codes } = await callsOf(smooth);
    expect(calls).toBeLessThan(1e6);
    expect(codes).toEqual([]);
    expect((await callsOf(smooth, { grid: { nx: 9001 } })).codes).toEqual([]);
  });

  test("of a function with no end of detail is bounded", async () => {
    const { calls, codes } = await callsOf((x, v) => 2 + Math.sin(1e6 * x * v));
    expect(calls).toBeLessThan(2e7);
    expect(codes).toEqual(["unconverged-averages"]);
  });

  test.each(["2 + sin(1/x)", "2 + sin(1e6*x)", "floor(1000*x)"])(
    "ends %s with a warning",
    async (text) => {
      const configs = {
        "initial.f": { initial: { f: `chi1*(${text})`, g: "chi2" } },
        "reaction.generation": {
          initial: { f: "chi1", g: "chi2" },
          reaction: { generation: text },
        },
      };
      for (const [key, config] of Object.entries(configs)) {
        const { warnings } = await simulate({ ...config, space, time: { end: 0 } });
        expect(warnings).toEqual([
          {
            code: expect.stringMatching(/coarse-search|unconverged/),
            message: expect.stringContaining(key),
          },
        ]);
        await expect(solve({ ...config, time: { end: 1 } })).rejects.toMatchObject({
          name: "ConfigError",
          path: key,
        });
      }
    },
  );
});

test("a function that changes is surveyed again", async () => {
  let height = 0;
  const config = {
    scattering: { f: (x) => 1 + height * Number(Math.abs(x - 1) < 1e-3) },
    preset: "test3",
    time: { end: 0 },
  };
  expect((await simulate(config)).warnings).toEqual([]);
  height = 1;
  expect((await simulate(config)).warnings).toMatchObject([{ code: "unresolved-coefficient" }]);
});

test("a wave that averages out within the cells warns", async () => {
  const { warnings } = await simulate({
    space,
    initial: { f: "chi1*(2 + cos(202*x))", g: 1 },
    time: { end: 0 },
  });
  expect(warnings).toEqual([
    {
      code: "unresolved-data",
      message: expect.stringMatching(/variation of initial.f.*raise grid.nx to/),
    },
  ]);
});
