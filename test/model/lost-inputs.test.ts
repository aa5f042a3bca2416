// Inputs that a grid can lose: each is kept, or gets a warning whose cure gives the right value.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { resolve } from "../../ts/config/resolve.js";
import { type Config, simulate, steadyState } from "../../ts/index.js";
import { discretize } from "../../ts/model/problem.js";
import { setUp } from "../../ts/simulation/set-up.js";
import { logUniform, seeded, uniform } from "../support/cases.js";
import { expectClose, sum } from "../support/compare.js";

const space = { method: "finite-volume" } as const;

/** On the default grid of the finite volumes, unless it names another method. */
const fault = (name: string) => ({
  space,
  ...JSON.parse(readFileSync(new URL(`../fixtures/faults/${name}.json`, import.meta.url), "utf8")),
});

/** The configuration with the first change of the grid that a warning names. */
function cured(config: Config, { message }): Config {
  const [, key, value] = /raise grid\.(\w+) to ([\d.e+]+)/.exec(message);
  return { ...config, grid: { ...config.grid, [key]: Number(value) } };
}

describe("the cure of the warning gives the right value for", () => {
  test.each([
    ["inflow-beam", "unresolved-inflow", "boundary.left.f", 2, 0.02],
    ["inflow-hot", "truncated-inflow", "boundary.left.f", 5 / Math.sqrt(2 * Math.PI), 0.02],
    ["thin-light", "unresolved-coefficient", "reaction.generation", -4.9872e-3, 0.02],
  ])("the current of %s", async (name, code, key, right, tolerance) => {
    const { warnings } = await steadyState(fault(name));
    // Without its light, the slab's currents are next to nothing.
    const rest = name === "thin-light" ? ["rounded-current", "rounded-current"] : [];
    expect(warnings.map((each) => each.code)).toEqual([code, ...rest]);
    expect(warnings[0].message).toContain(key);
    const again = await steadyState({ ...cured(fault(name), warnings[0]), flux: "upwind" });
    expect(again.warnings).toEqual([]);
    expectClose(again.currents.left.f, right, tolerance);
  });

  test("a pulse between the nodes of dg", async () => {
    const config = { ...fault("dg-pulse"), time: { end: 0 } };
    const [warning] = (await simulate(config)).warnings;
    expect(warning.message).toMatch(/initial.f, most of it between x = 0.3 and 0.4;.*"average"/);
    expectClose((await simulate(cured(config, warning))).rhoInf, 1.618034, 0.01);
    const averaged = { ...config, initial: { ...config.initial, sampling: "average" } };
    expectClose((await simulate(averaged)).rhoInf, 1.618034, 1e-7);
  });

  test("observables of a region", async () => {
    const config = { ...fault("observable-region"), time: { end: 0 } };
    const { warnings, history } = await simulate(config);
    expectClose(history.probe[0], 1, 1e-3);
    const [strip, fast] = warnings;
    expect([strip.message, fast.message]).toEqual([
      expect.stringContaining("observables.strip"),
      expect.stringMatching(/observables.fast.*{"breaks":\[2\]}/),
    ]);
    expectClose((await simulate(cured(config, strip))).history.strip[0], 0.02, 0.01);
    const split = { ...config, grid: { ...config.grid, velocities: { breaks: [2] } } };
    expectClose((await simulate(split)).history.fast[0], 0.0227501, 1e-4);
  });

  test("a run in nanoseconds", async () => {
    const config = fault("si-one-step");
    expect((await simulate(config)).warnings).toEqual([
      { code: "long-steps", message: expect.stringMatching(/the reaction.*time\.tolerance/) },
    ]);
    const time = { ...config.time, tolerance: 1e-7, method: "esdirk4" };
    const { warnings, history } = await simulate({ ...config, time });
    expect(warnings).toEqual([]);
    expectClose(history.n.at(-1), 1e22 / (2 * Math.E ** 3 - 1), 1e-5);
  });
});

test.each([
  ["free flight", { grid: { length: 1e-3 }, initial: { f: "chi1*(1 + x)", g: "chi2" } }],
  ["scattering", { scattering: { g: 1e4 }, initial: { f: "chi1", g: "v^2*chi2" } }],
  ["the reaction", { epsilon: 1e-2, initial: { f: "2*chi1", g: "2*chi2" } }],
])(
  "the default steps are too long for %s, and steps of the user's own are meant",
  async (name, config) => {
    const messageOf = async (time) =>
      (await simulate({ ...config, space, time })).warnings.find(
        ({ code }) => code === "long-steps",
      )?.message;
    expect(await messageOf({ end: 0.01 })).toContain(name);
    expect(await messageOf({ end: 0.01, dt: 0.01 })).toBeUndefined();
    expect(await messageOf({ end: 1e-6 })).toBeUndefined();
  },
);

test("an observable that is not finite warns once, in a run and in a steady state", async () => {
  const config = {
    grid: { nx: 5 },
    initial: { f: "chi1", g: "3*chi2" },
    observables: { late: "sqrt(rhoF - 0.9)*f", fine: "f" },
  };
  const run = await simulate({ ...config, time: { end: 2 } });
  for (const { warnings } of [run, await steadyState(config)]) {
    expect(warnings).toEqual([
      {
        code: "non-finite-observable",
        message: expect.stringContaining("observables.late is NaN"),
      },
    ]);
  }
  expect(run.history.late[0]).toBeGreaterThan(0);
});

describe("a narrow feature at a random place is kept or warned of,", () => {
  const length = 2;
  const vMax = 6;
  const methods = {
    "finite-volume": { grid: { nx: 40 } },
    "finite-volume on a mesh": { grid: { nx: 40, faces: "s^1.5", velocities: "gauss" } },
    fourier: { grid: { nx: 24 }, space: { method: "fourier" } },
    dg: { grid: { nx: 10 }, space: { method: "dg" } },
  };

  /** A peak or a step of unit integral along an axis, as an expression and as a function. */
  function feature(name: string, { share, size, isStep }, end: number) {
    const centre = end * share;
    const width = end * size;
    const z = `((${name} - ${centre})/${width})`;
    const height = 1 / width / (isStep ? 2 : Math.sqrt(Math.PI));
    const at = (place: number) => (place - centre) / width;
    return {
      text: isStep ? `${height}*(abs(${z}) < 1)` : `${height}*exp(-${z}^2)`,
      call: (place: number) =>
        height * (isStep ? Number(Math.abs(at(place)) < 1) : Math.exp(-(at(place) ** 2))),
    };
  }

  const gaussian = (v: number) => Math.exp((-v * v) / 2) / Math.sqrt(2 * Math.PI);
  const GAUSSIAN = "exp(-v^2/2)/sqrt(2*pi)";
  const dot = (weights, values) => sum(weights.map((weight, k) => weight * values[k]));
  const massOf = ({ grid }, f) =>
    sum(
      f.map(
        (value, k) => value * grid.xWeights[Math.floor(k / grid.nv)] * grid.vWeights[k % grid.nv],
      ),
    );
  const data = (f, sampling) => ({ initial: { f, g: "chi2", sampling } });
  const ofData =
    (exact: number) =>
    ({ problem, unknowns }) =>
      massOf(problem, unknowns.f) / exact;

  /** For each kind of input: its key, its configuration, and what the grid makes of the feature's integral over the right one. */
  const kinds = {
    profile: ({ v }, isFunction) => ({
      key: "chi1",
      config: {
        chi1: isFunction
          ? (u) => gaussian(u) + v.call(Math.abs(u))
          : `${GAUSSIAN} + ${v.text.replace("(v -", "(abs(v) -")}`,
      },
      kept: ({ problem: { grid } }) =>
        dot(
          grid.vWeights,
          grid.v.map((u) => gaussian(u) + v.call(Math.abs(u))),
        ) / 3,
    }),
    coefficient: ({ x }, isFunction) => ({
      key: "scattering.g",
      config: {
        scattering: { g: isFunction ? (place) => 100 + x.call(place) : `100 + ${x.text}` },
      },
      kept: ({ problem }) => dot(problem.grid.xWeights, problem.rates[3]) - 100 * length,
    }),
    inflow: ({ v }) => ({
      key: "boundary.right.g",
      config: {
        boundary: { left: "vacuum", right: { g: `chi2 + ${v.text.replace("(v -", "(-v -")}` } },
      },
      kept: ({ problem }) => dot(problem.grid.vWeights, problem.inflows.right.g) / 1.5,
    }),
    "observable of x": ({ x }) => ({
      key: "observables.probe",
      config: { observables: { probe: `${x.text}*(f - g)` } },
      kept: ({ problem: { grid } }) => dot(grid.xWeights, grid.x.map(x.call)),
    }),
    "observable of v": ({ v }) => ({
      key: "observables.probe",
      config: { observables: { probe: `${v.text}*rhoF` } },
      kept: ({ problem: { grid } }) => dot(grid.vWeights, grid.v.map(v.call)),
    }),
    ...Object.fromEntries(
      ["midpoint", "average"].flatMap((sampling) => [
        [
          `data along x, by ${sampling}`,
          ({ x }, isFunction) => ({
            key: "initial.f",
            config: data(
              isFunction ? (p, u) => gaussian(u) * (1 + x.call(p)) : `chi1*(1 + ${x.text})`,
              sampling,
            ),
            kept: ofData(length + 1),
          }),
        ],
        [
          `data along v, by ${sampling}`,
          ({ v }, isFunction) => ({
            key: "initial.f",
            config: data(
              isFunction ? (_, u) => gaussian(u) + v.call(u) : `chi1 + ${v.text}`,
              sampling,
            ),
            kept: ofData(2 * length),
          }),
        ],
        [
          `data along both, by ${sampling}`,
          ({ x, v }, isFunction) => ({
            key: "initial.f",
            // abs keeps the expression from being taken apart into factors.
            config: data(
              isFunction
                ? (p, u) => gaussian(u) + x.call(p) * v.call(u)
                : `chi1 + abs(${x.text}*${v.text})`,
              sampling,
            ),
            kept: ofData(length + 1),
          }),
        ],
      ]),
    ),
  };

  const cases = Object.keys(kinds).flatMap((kind) =>
    Object.keys(methods).flatMap((method) =>
      method === "fourier" && /coefficient|inflow/.test(kind) ? [] : [[kind, method]],
    ),
  );

  test.each(cases)("in %s with %s", (kind, method) => {
    const along = (least: number) =>
      fc.record({
        share: uniform(0.15, 0.85),
        size: logUniform(least, 0.03),
        isStep: fc.boolean(),
      });
    // A function's features are found down to the spacing of its lattice.
    const drawn = fc.oneof(
      fc.record({ isFunction: fc.constant(false), x: along(1e-6), v: along(1e-6) }),
      fc.record({ isFunction: fc.constant(true), x: along(1e-3), v: along(2e-3) }),
    );
    const property = fc.property(fc.noBias(drawn), ({ isFunction, x, v }) => {
      const features = { x: feature("x", x, length), v: feature("v", v, vMax) };
      const { key, config, kept } = kinds[kind](features, isFunction);
      const grid = { length, vMax, nv: 32, ...methods[method].grid };
      const whole = {
        initial: { f: "chi1", g: "chi2" },
        time: { end: 0 },
        ...methods[method],
        ...config,
        grid,
      };
      const found = setUp(resolve(whole));
      if (found.problem.warnings.some(({ message }) => message.includes(key))) return;
      expect(Math.abs(kept(found) - 1)).toBeLessThan(kind === "profile" ? 0.05 : 0.035);
    });
    fc.assert(property, { ...seeded, numRuns: 12, endOnFailure: true });
  });
});

test.each([
  ["truncated-inflow", { boundary: { left: { f: "exp(-(v/100)^2)" }, right: "vacuum" } }],
  ["truncated-profile", { chi1: "exp(-(v/1e5)^2/2)" }],
  ["truncated-data", { initial: { f: "chi1 + exp(-((v + 20)/0.3)^2)", g: 1 } }],
])("%s is seen far beyond vMax", (code, config) => {
  const whole = { initial: { f: "1 + sin(v)^2", g: "v^2" }, time: { end: 0 }, ...config };
  expect(setUp(resolve(whole)).problem.warnings).toMatchObject([{ code }]);
});

test("a model of two velocities, with its profiles as values, is taken as meant", async () => {
  const boundary = { left: { f: "2*chi1" }, right: "vacuum" };
  const config = { grid: { nv: 2, vMax: 2 }, chi1: [1, 1], chi2: [1, 1], boundary };
  expect((await steadyState(config)).warnings).toEqual([]);
});

test("a stroke that is narrower than the cells warns", async () => {
  const codesOf = async (radii: number[]) => {
    const strokes = [{ species: "f", height: 1, radii, points: [[1, 0.1]] }];
    const { warnings } = await simulate({
      space,
      initial: { f: "chi1", g: "chi2", strokes },
      time: { end: 0 },
    });
    return warnings.map(({ code }) => code);
  };
  expect(await codesOf([0.3, 0.05])).toEqual(["unresolved-strokes"]);
  expect(await codesOf([0.3, 1])).toEqual([]);
});

test.each([
  { initial: { f: "chi1*(2 + cos(2*x))", g: "exp(-(v - 1)^2/2)*(1 + sin(2*x + v)^2)" } },
  { initial: { f: (x, v) => Math.exp(-((v - Math.sin(2 * x)) ** 2) / 2), g: 1 } },
  {
    chi1: (v) => Math.fround(Math.exp((-v * v) / 2)),
    initial: { f: (x) => Math.fround(2 + Math.cos(2 * x)) },
  },
  { reaction: { generation: "1 + 10*exp(-x)", recombination: (x) => 2 + Math.cos(2 * x) } },
  { boundary: { left: { f: "2*chi1", g: "exp(-v^2/2)" }, right: { f: "exp(-(v + 1)^2)", g: 1 } } },
  {
    observables: {
      a: "v^2*f/2",
      b: "v*(f - g)",
      c: "f*log(f/chi1)",
      d: "cos(2*x)*rhoF*chi1",
      e: "(v^2 - 1)*g",
      h: "(v > 0)*x*f",
    },
  },
])("ordinary smooth inputs are quiet (%#)", (config) => {
  for (const method of ["finite-volume", "dg"]) {
    for (const sampling of ["average", "midpoint"]) {
      const initial = { f: "chi1", g: "chi2", ...config.initial, sampling };
      const grid = { nx: method === "dg" ? 12 : 101 };
      const resolved = resolve({ ...config, initial, grid, space: { method }, time: { end: 0 } });
      expect(setUp(resolved).problem.warnings).toEqual([]);
    }
  }
});

test("what was surveyed before does not change a result", () => {
  const config = {
    initial: { f: "(x - 1)^2 + v^2 < 1", g: 1 },
    grid: { nx: 9, nv: 8 },
    time: { end: 0 },
  };
  const first = discretize(resolve(config)).unknowns;
  setUp(resolve({ ...config, grid: { nx: 4, nv: 4 } }));
  expect(setUp(resolve(config)).unknowns).toEqual(first);
});
