/** Generation and inflows that depend on time. */
import { describe, expect, test } from "vitest";
import {
  ConfigError,
  createSimulation,
  restoreSimulation,
  saveSimulation,
  simulate,
  spectrum,
  steadyState,
} from "../../ts/index.js";
import { expectClose, largest } from "../support/compare.js";

const methods = ["backward-euler", "tr-bdf2", "esdirk4"];
const grid = { nx: 4, nv: 8, vMax: 4 };
const dg = { method: "dg", degree: 2 };
const codes = ({ warnings }) => warnings.map(({ code }) => code);

/** With no reaction and no loss, the density on a ring is the dose of a uniform light. */
const dose = (generation, time, more = {}) =>
  simulate({
    grid,
    reaction: { generation, recombination: 0 },
    initial: { f: 0, g: 0 },
    time,
    ...more,
  });

const lit = {
  grid,
  boundary: { left: { f: "(2 + sin(3*t))*chi1", diffuse: 0.5 }, right: { g: "exp(-t)*chi2" } },
  reaction: { generation: "1 + cos(2*t + x)" },
  scattering: { f: 1 },
  absorption: { f: "x", g: 0.3 },
  initial: { f: "chi1", g: "chi2" },
};

describe("the order in time", () => {
  const orderOf = async (config, method, steps) => {
    const finals = [];
    for (const count of [steps, 2 * steps, 4 * steps])
      finals.push((await simulate({ ...config, time: { end: 1, method, dt: 1 / count } })).final.f);
    const gaps = [0, 1].map((n) => largest(finals[n].map((f, k) => f - finals[n + 1][k])));
    return Math.log2(gaps[0] / gaps[1]);
  };
  const orders = methods.map((method, n) => [method, [1, 2, 4][n]]);

  describe.each([
    ["finite volumes", { flux: "upwind" }],
    ["dg", { space: dg }],
  ])("with %s", (_, space) => {
    test.each(orders)("of %s is %i with smooth sources", async (method, order) => {
      expectClose(await orderOf({ ...lit, ...space }, method, 64), order, 0.05);
    });

    test.each(orders)("of %s is %i across a jump and a kink", async (method, order) => {
      const reaction = { generation: "(t < 0.25)*exp(t - x) + max(0, 0.75 - t)" };
      expectClose(await orderOf({ ...lit, ...space, reaction }, method, 64), order, 0.05);
    });
  });
});

describe("the steps", () => {
  test.each(methods)("of %s land on each jump, and take the value before it", async (method) => {
    const { history, final } = await dose("(mod(t, 0.7) < 0.2)", { end: 2, method, dt: 0.3 });
    for (const jump of [0.2, 0.7, 0.9, 1.4, 1.6])
      expect(Math.min(...history.t.map((t) => Math.abs(t - jump)))).toBeLessThan(1e-14);
    expectClose(final.rhoF[0], 0.6, 1e-13);
  });

  test("follow a chopper through a thousand narrow flashes", async () => {
    const { final, stats } = await dose("(mod(t, 1) > 0.5)*(mod(t, 1) < 0.5001)", {
      end: 1000,
      dt: 10,
    });
    expect(stats.steps).toBeLessThan(3100);
    expectClose(final.rhoF[0], 0.1, 1e-8);
  });

  const root = Math.sqrt(Math.PI);
  const pulses = [
    ["a Gaussian", "exp(-((t - 3.3)/1e-4)^2)", 1e-4 * root],
    ["one a billionth of the run wide", "exp(-((t - 3.3)/1e-8)^2)", 1e-8 * root],
    ["a decay from the start", "exp(-t/1e-4)", 1e-4],
    ["a decay after a jump", "(t > 2)*exp(-(t - 2)/1e-4)", 1e-4],
    ["a pulse that moves", "exp(-((t - 3 - x/1e5)/1e-3)^2)", 1e-3 * root],
    ["a function", (_, t) => Math.exp(-(((t - 3.3) / 1e-3) ** 2)), 1e-3 * root],
    ["a table", "spike(t)", 1e-4],
  ];
  const tables = {
    spike: [
      [0, 0],
      [3, 0],
      [3.00002, 1],
      [3.0002, 0],
      [10, 0],
    ],
  };
  const meanOf = ({ final }) => final.rhoF.reduce((a, b) => a + b) / final.rhoF.length;

  test.each(pulses)("under error control do not step over %s", async (_, pulse, exact) => {
    const time = { end: 10, method: "esdirk4", tolerance: 1e-7 };
    expectClose(meanOf(await dose(pulse, time, { tables })), exact, 1e-6);
  });

  test.each(pulses)("nor do fixed and doubling ones over %s", async (_, pulse, exact) => {
    for (const steps of [{ dt: 1 }, {}]) {
      expectClose(meanOf(await dose(pulse, { end: 10, ...steps }, { tables })), exact, 0.1);
      const time = { end: 10, method: "esdirk4", ...steps };
      expectClose(meanOf(await dose(pulse, time, { tables })), exact, 1e-3);
    }
  });

  test("see a faint pulse on the top of a broad one", async () => {
    const time = { end: 10, method: "esdirk4", tolerance: 1e-10 };
    const broad = "exp(-(t - 5)^2)";
    const both = await dose(`${broad} + 0.01*exp(-((t - 5)/1e-3)^2)`, time);
    expectClose(meanOf(both) - meanOf(await dose(broad, time)), 1e-5 * root, 1e-3);
  });

  test("that are fixed stay so where they follow a smooth source", async () => {
    for (const light of ["1 + sin(5*t)", "1 + cos(5*(t - 0.02))", "exp(-6*t)", "t"])
      expect((await dose(light, { end: 1, dt: 0.25 })).stats.steps).toBe(4);
  });

  test("start afresh after a jump", async () => {
    const time = { end: 20, method: "esdirk4", tolerance: 1e-4, dt: 0.01 };
    const { history } = await simulate({
      ...lit,
      boundary: "diffuse",
      reaction: { generation: "1 + (t > 15)" },
      time,
    });
    const jump = history.t.indexOf(15);
    expect(history.t[jump - 1] - history.t[jump - 2]).toBeGreaterThan(0.1);
    expect(history.t[jump + 1]).toBeLessThanOrEqual(15.01);
  });

  test("by hand find the jumps beyond the end", async () => {
    const reaction = { generation: "(t > 2.5)*(t < 2.6)", recombination: 0 };
    using run = await createSimulation({
      grid,
      reaction,
      initial: { f: 0, g: 0 },
      time: { end: 1, dt: 1 },
    });
    run.advanceTo(5);
    expectClose(run.state().rhoF[0], 0.1, 1e-13);
  });
});

describe.each(["auto", "sparse-lu"])("with %s", (solver) => {
  const chopped = {
    ...lit,
    reaction: { generation: "5*(mod(t, 0.4) < 0.15)*exp(-x)" },
    solver: { method: solver },
  };

  test.each(methods)("the balance of mass holds for %s", async (method) => {
    for (const space of [null, dg]) {
      const { massDrift, history } = await simulate({
        ...chopped,
        space,
        time: { end: 3, method, dt: 0.1 },
      });
      expect(massDrift).toBeLessThan(1e-14);
      const [first, last] = [0, -1].map((n) => history.massDifference.at(n));
      const [inflow, f, g] = ["massInflow", "absorbedF", "absorbedG"].map((key) =>
        history[key].at(-1),
      );
      expect(Math.min(f, g)).toBeGreaterThan(0.1);
      expectClose(last - first, inflow - f + g, 1e-13, 1);
    }
  });

  test.each(methods)(
    "a chopped light resumes from any step of %s to the same bits",
    async (method) => {
      const config = { ...chopped, space: dg, time: { end: 1, method, tolerance: 0.03, dt: 0.05 } };
      using run = await createSimulation(config);
      const checkpoints = [];
      const whole = await run.run({ onStep: () => checkpoints.push(saveSimulation(run)) });
      for (const bytes of checkpoints) {
        using resumed = await restoreSimulation(bytes);
        const { final, history } = await resumed.run();
        expect({ final, history }).toEqual({ final: whole.final, history: whole.history });
      }
    },
  );
});

describe("F∞", () => {
  const config = { ...lit, time: { end: 0.5, dt: 0.1 } };

  test("is the steady state of the sources at the end, and of those at the new end of an extended run", async () => {
    const frozen = await steadyState({ ...config, parameters: { t: 0.5 } });
    using run = await createSimulation(config);
    expectClose(run.steady.f, frozen.state.f, 1e-13);
    expectClose((await steadyState(config)).state.f, frozen.state.f, 1e-13);
    using longer = await restoreSimulation(saveSimulation(run), { time: { end: 2 } });
    const whole = await simulate({ ...config, time: { ...config.time, end: 2 } });
    expect(whole.steady.f).not.toEqual(run.steady.f);
    expect((await longer.run()).steady.f).toEqual(whole.steady.f);
  });

  test("is not claimed where it depends on the dose", async () => {
    expect(codes(await dose("t < 1", { end: 2 }))).toContain("no-steady-state");
  });
});

test("the first currents are those of the inflow at t = 0", async () => {
  const boundary = { left: { f: "(t < 1)*chi1" }, right: "vacuum" };
  const config = { grid, boundary, initial: { f: 0, g: 0 }, time: { end: 2 } };
  const held = await simulate({ ...config, parameters: { t: 0 } });
  const { history } = await simulate(config);
  expect(history.leftCurrentF[0]).toBeGreaterThan(0.1);
  expect(history.leftCurrentF[0]).toBe(held.history.leftCurrentF[0]);
});

test("functions get the time as their last argument", async () => {
  const time = { end: 1, method: "esdirk4", dt: 0.1 };
  const run = (generation, f) =>
    simulate({
      ...lit,
      reaction: { generation },
      boundary: { left: "vacuum", right: { f } },
      time,
    });
  const written = await run("x*t", "(1 + t)*exp(-(v + 1)^2)");
  const called = await run(
    (x, t) => x * t,
    (v, t) => (1 + t) * Math.exp(-((v + 1) ** 2)),
  );
  expectClose(called.final.f, written.final.f, 1e-13);
});

test("an inflow that is a function of v alone is stored as its values", async () => {
  const boundary = { left: { f: (v) => Math.exp(-v), specular: 0.5 }, right: "diffuse" };
  using run = await createSimulation({ ...lit, boundary, time: { end: 1, dt: 0.5 } });
  using resumed = await restoreSimulation(saveSimulation(run));
  expect((await resumed.run()).final).toEqual((await run.run()).final);
});

test("a change of units changes no step of a pulse into an empty sample", async () => {
  const run = (size) =>
    simulate({
      grid,
      space: dg,
      boundary: { diffuse: 0.5 },
      reaction: { generation: `${size}*t^2*(t < 1)`, recombination: 1 / size },
      initial: { f: 0, g: 0 },
      time: { end: 3, method: "esdirk4", tolerance: 1e-5 },
    });
  const small = await run(4 ** -30);
  const large = await run(4 ** 30);
  expect(small.history.t).toEqual(large.history.t);
  expectClose(
    small.final.f.map((f) => f * 4 ** 60),
    large.final.f,
    1e-14,
  );
});

describe("what cannot be done names the key and the cure", () => {
  const base = { grid, initial: { f: "chi1", g: "chi2" }, time: { end: 10 } };
  test.each([
    [
      { reaction: { generation: "1 - 2*exp(-((t - 7)/1e-3)^2)" } },
      /^reaction\.generation = .* must not be negative, got -.* at t = [67].*max\(0/,
    ],
    [
      { boundary: { f: "sin(t)*chi1" } },
      /^boundary\.left\.f = .* must not be negative, got -.* at t = .*max\(0/,
    ],
    [
      { reaction: { generation: "1 + t" }, space: { method: "fourier" } },
      /^reaction\.generation is "1 \+ t".*set space\.method to "dg"/,
    ],
    [
      { reaction: { generation: "1 + t" }, model: "linearized" },
      /reaction\.generation depends on t; set it to "nonlinear"/,
    ],
    [
      { absorption: { f: "t" } },
      /^absorption\.f .*only reaction\.generation and inflows may depend on time/,
    ],
    [
      { reaction: { generation: "1 + sin(1e7*t)" } },
      /^reaction\.generation has more jumps or waves.*end earlier/,
    ],
  ])("%j", async (keys, message) => {
    const error = await createSimulation({ ...base, ...keys }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ConfigError);
    expect(error.message).toMatch(message);
  });

  test("a steady state with no end, a spectrum, and a checkpoint of a function", async () => {
    await expect(steadyState(lit)).rejects.toThrow(/^time\.end is required: .* depends on t/);
    const reaction = { generation: (_, t) => 1 + t };
    await expect(spectrum({ ...base, reaction })).rejects.toThrow(/needs constant coefficients/);
    using run = await createSimulation({ ...base, reaction });
    expect(() => saveSimulation(run)).toThrow(
      /^reaction\.generation is a function of t.*expression/,
    );
  });
});
