import { describe, expect, test } from "vitest";
import { ConfigError, createSimulation, diagnostics as d, simulate } from "../../ts/index.js";
import { small } from "../support/cases.js";
import { expectClose, largest } from "../support/compare.js";

const start = (config: object) => simulate({ ...small, time: { end: 0, dt: 0.25 }, ...config });

test("the constants of a case that can be worked by hand", async () => {
  // Speeds 1 and 3, with the weights (3/4, 1/4) and (1/2, 1/2); Δx = 1 and ρ∞ = 2.
  const run = await start({
    grid: { nx: 3, nv: 4, length: 3, vMax: 4 },
    chi1: [1, 3, 3, 1],
    chi2: [1, 1, 1, 1],
    lambda: 2,
    delta: 1e-4,
    initial: { f: "2*chi1", g: "chi2/2" },
  });
  const [cU, cJ1, cS, cP] = [2.5, 12, 4 * (21 - 2 * 3.4 * 3 + 3.4 ** 2), 4 / 3].map(Math.sqrt);
  const kDelta = (1e-4 * 8.5) / 2;
  const kappa = kDelta / (0.5 + 1e-4 * (cJ1 * cU * cP + (12 + 16 * 2.5) * 0.25));
  const expected = {
    d1: 3,
    d2: 5,
    d0: 3.4,
    q1: 21,
    q2: 41,
    cMc: 0.5,
    cU,
    cJ1,
    cJ2: 2 * cJ1,
    cS,
    cP,
    delta1: 1 / 24,
    delta2: 4.25 / ((cS * cU + 2 * cJ1 * cP * cU + 8 * cJ1 * cU) ** 2 + 12 * 8.5),
    delta3: 1 / (2 * cJ1 * cU * cP),
    kDelta,
    kappa,
    rateBound: Math.log1p(0.25 * kappa) / 0.5,
  };
  for (const [name, value] of Object.entries(expected))
    expectClose(d.constants(run)[name], value, 1e-14);
});

test.each([{ grid: { nx: 10 } }, { flux: "upwind" }, { delta: 1 }])(
  "%j has no bound",
  async (change) => {
    const constants = d.constants(await start(change));
    expect(constants.rateBound).toBeNull();
    expect(Object.values(constants)).not.toContain(NaN);
  },
);

describe("the Boltzmann entropy", () => {
  test.each([-1, -0.6, -0.24, 0.2, 0.26, 50])("of f = (1 + %d) f∞", async (excess) => {
    const run = await start({ initial: { f: "chi1", g: "chi2" } });
    const state = { f: run.final.f.map((f) => f * (1 + excess)), g: run.final.g };
    const exact = excess === -1 ? 1 : (1 + excess) * Math.log1p(excess) - excess;
    expectClose(d.relativeEntropy(run, state), Math.PI * exact, 1e-14);
  });

  test.each(["nonlinear", "linearized"])(
    "is half the squared distance near equilibrium (%s)",
    async (model) => {
      const { history } = await start({
        model,
        diagnostics: ["relativeEntropy"],
        time: { end: 50, dt: 0.25 },
      });
      expect(history.distance.at(-1)).toBeLessThan(1e-11);
      expectClose(history.relativeEntropy.at(-1), history.distance.at(-1) ** 2 / 2, 1e-10);
    },
  );

  test("is not defined for a negative distribution", async () => {
    const run = await start({ model: "linearized", initial: { f: "chi1*cos(2*x)", g: 1 } });
    expect(d.relativeEntropy(run, run.final)).toBeNaN();
  });
});

describe("the maximum principle", () => {
  const rows = (...levels: number[]) => `(${levels[0]}*(x < 1) + ${levels[1]}*(x > 1))`;
  const config = {
    grid: { nx: 4, nv: 2, length: 2 },
    initial: { f: `chi1*${rows(1, 3.5)}`, g: `chi2*${rows(0.25, 1.25)}` },
    time: { end: 0.1, dt: 0.1, saveAt: [0] },
  };

  test("has the tightest bounds, from either species", async () => {
    const bounds = d.maximumPrinciple(await start(config));
    const expected = { lower: 0.8, upper: 4, gamma1: 1.2, gamma2: 2, gamma: 2 };
    for (const [name, value] of Object.entries(expected)) expectClose(bounds[name], value, 1e-14);
  });

  test("says why there are none", async () => {
    const run = await start({ ...config, initial: { f: 1, g: "x < 1" } });
    const reason = expect.stringContaining("g is 0 in cell i = 2, j = 0");
    expect(d.maximumPrinciple(run)).toEqual({ exists: false, reason });
  });

  test("shows in the margin and in the truncated scheme when bounds are broken", async () => {
    const run = await start(config);
    const [first] = run.snapshots;
    const narrow = { lower: 1.6, upper: 4 };
    expectClose(d.maximumPrincipleMargin(run, first, narrow), -1, 1e-14);
    expect(largest(d.truncatedResidual(run, run.final, first, narrow).f)).toBeGreaterThan(1e-3);
  });

  test("fails for the centered flux on rough data", async () => {
    const { history } = await simulate({
      flux: "centered",
      diagnostics: ["maximumPrincipleMargin"],
      time: { end: 0.01, dt: 0.001 },
      initial: { f: "chi1*(1 + 9*(x < 1))", g: "chi2" },
    });
    expect(history.maximumPrincipleMargin.at(-1)).toBeLessThan(0);
  });
});

describe("theorems", () => {
  const near = { initial: { f: "chi1*(1 + 1e-5*cos(2*x))", g: "chi2" } };
  const failures = ({ hypotheses }) => hypotheses.flatMap(({ holds, code }) => (holds ? [] : code));

  test.each([
    [near, ["linearized"], [], []],
    [{}, ["linearized"], [], ["small-data"]],
    [{ ...near, model: "linearized" }, [], ["nonlinear"], ["nonlinear"]],
    [{ ...near, flux: "centered" }, ["linearized"], ["monotone"], ["monotone"]],
    [{ ...near, flux: "upwind" }, ["linearized", "lax-friedrichs"], [], ["lax-friedrichs"]],
    [{ ...near, time: { end: 0 } }, ["linearized", "fixed-step"], [], ["fixed-step"]],
    [{ ...near, grid: { nx: 8 } }, ["linearized", "odd-nx"], [], ["odd-nx", "delta", "small-data"]],
    [{ initial: { f: 0, g: 1 } }, ["linearized"], ["bounds"], ["bounds", "small-data"]],
  ])("%j fails the hypotheses %j, %j and %j", async (change, ...expected) => {
    const report = Object.values(d.theorems(await start(change)));
    expect(report.map(failures)).toEqual(expected);
    expect(report.map(({ applies }) => applies)).toEqual(
      expected.map((codes) => codes.length === 0),
    );
  });
});

describe("series", () => {
  test("are the functions of each state, and change nothing else", async () => {
    const names = [
      "macroNorm",
      "microNorm",
      "densityHNorm",
      "currentHNorm",
      "stressHNorm",
    ] as const;
    using run = await createSimulation({ ...small, diagnostics: [...names, "modifiedEntropy"] });
    run.advanceTo(0.75);
    const previous = run.state();
    const step = run.step();
    const state = run.state();
    const pair = d.perturbation(run, state);
    const { densityH, currentH, stressH } = d.moments(run, pair);
    const norms = [densityH, currentH, stressH].map((u) => d.l2Norm(run, u));
    const { history, final } = run.result();
    const values = [d.macroNorm(run, pair), d.microNorm(run, pair), ...norms];
    expect(names.map((name) => history[name][4])).toEqual(values);
    expect(step.modifiedEntropy).toBe(d.modifiedEntropy(run, state, previous).value);
    expect(final).toEqual((await simulate(small)).final);
  });

  test("are absent unless asked for", async () => {
    expect(Object.keys((await simulate(small)).history)).toHaveLength(5);
  });
});

test("arguments that do not fit are refused", async () => {
  const run = await start({});
  const other = await start({ grid: { nx: 10 } });
  for (const call of [
    () => d.norm(run, other.final),
    () => d.norm(run.final),
    () => d.centeredGradient(run, other.final.rhoF),
    () => d.potential(other, other.final.rhoF),
    () => d.modifiedEntropy(run, run.final, run.final),
    () => d.maximumPrincipleMargin(run, run.final, { exists: false }),
  ]) {
    expect(call).toThrow(ConfigError);
  }
});
