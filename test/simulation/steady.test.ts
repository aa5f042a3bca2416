import { readFileSync } from "node:fs";
import { parse } from "smol-toml";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Stepper } from "../../ts/engine/stepper.js";
import { AbortError, diagnostics, simulate, SolverError, steadyState } from "../../ts/index.js";
import { small } from "../support/cases.js";
import { expectClose, expectCloseByVelocity, mass } from "../support/compare.js";
import { randomWalls } from "../support/random-walls.mjs";

const free = { generation: 0, recombination: 0 };
const codes = ({ warnings }) => warnings.map(({ code }) => code);

test("it needs neither time nor data between open walls, and data do not change it", async () => {
  const config = { grid: small.grid, boundary: { left: { f: "2*chi1" }, right: "vacuum" } };
  const steady = await steadyState(config);
  expect(await steadyState({ ...small, ...config, time: null })).toEqual(steady);
  expect((await steadyState(steady.config)).state).toEqual(steady.state);
  expect(steady.residual).toBeLessThan(1e-13);
});

test("a beam through an absorber with a jump falls off exponentially", async () => {
  // A dense g, which the weak f hardly changes, absorbs at the rate R ρ_g.
  const steady = await steadyState({
    grid: { nx: 8, nv: 4, vMax: 2, length: 2 },
    space: { method: "dg", degree: 8 },
    reaction: { generation: 0, recombination: "if(x < 0.75, 0.5, 2)" },
    boundary: { left: { f: "1e-20", g: "chi2" }, right: { g: "chi2" } },
  });
  const depths = [0.5 * 0.5, 0.5 * 0.75 + 2 * 1.25];
  const { f } = diagnostics.sample(steady, steady.state, [0.5, 2]);
  const exact = depths.flatMap((depth) =>
    Array.from(steady.v, (v) => (v > 0 ? 1e-20 * Math.exp(-depth / v) : 0)),
  );
  expectClose(f, exact, 1e-9);
  expect(codes(steady)).not.toContain("unresolved-coefficient");
});

test("what is generated and does not recombine leaves through the walls", async () => {
  const { currents } = await steadyState({
    grid: small.grid,
    epsilon: 0.1,
    scattering: { f: 5 },
    boundary: { left: "diffuse", right: "vacuum" },
    reaction: { generation: "x", recombination: 0 },
  });
  const made = Math.PI ** 2 / 2 / 0.1;
  expect(currents.left).toEqual({ f: 0, g: 0 });
  expectClose([currents.right.f, currents.right.g], [made, made], 1e-13);
});

test("a coefficient may be an expression, a function or values", async () => {
  const config = { grid: small.grid, boundary: "vacuum", space: { method: "dg", degree: 1 } };
  const { x, state } = await steadyState({ ...config, scattering: { g: "1 + x" } });
  for (const g of [(x) => 1 + x, x.map((x) => 1 + x)])
    expect((await steadyState({ ...config, scattering: { g } })).state).toEqual(state);
});

describe("in a closed domain", () => {
  test("it is the equilibrium wherever G/R is constant", async () => {
    const reaction = { generation: "2*(1 + x)", recombination: "(1 + x)/2" };
    const initial = { f: "4*chi1", g: "chi2" };
    const steady = await steadyState({ grid: small.grid, reaction, initial, boundary: "specular" });
    expectClose([steady.rhoInf, steady.rhoGInf], [4, 1], 1e-15);
    expect(steady).toMatchObject({ residual: 0, stats: { steps: 0 } });
    expect(steady.steady).toBeUndefined();
  });

  test.each([1, 1e-2, 1e-4, 1e-6])(
    "it keeps the mass difference of the data at ε = %d",
    async (epsilon) => {
      const steady = await steadyState({
        epsilon,
        grid: small.grid,
        space: { method: "dg" },
        boundary: "diffuse",
        reaction: { generation: "2 + cos(x)" },
        initial: { f: "3*chi1", g: "chi2" },
      });
      const { f, g, rhoF, rhoG } = steady.state;
      expectClose(mass(steady, f) - mass(steady, g), 2 * Math.PI, 1e-13);
      if (epsilon > 1e-4) return;
      // In the diffusion limit the reaction is in balance, and the two currents cancel.
      const inner = [...rhoF.keys()].slice(4, -4);
      expectClose(
        inner.map((i) => rhoF[i] * rhoG[i]),
        inner.map((i) => 2 + Math.cos(steady.x[i])),
        1e-6,
      );
    },
  );

  test("it waits for a majority that hardly ever collides", async () => {
    const config = {
      grid: small.grid,
      flux: "upwind",
      boundary: "specular",
      reaction: { generation: "1e-4*(x < 1)" },
      initial: { f: "100*chi1", g: 0 },
    };
    const { state } = await steadyState(config);
    const { final } = await simulate({
      ...config,
      solver: { method: "sparse-lu" },
      time: { dt: 1e9, end: 1e10 },
    });
    expectCloseByVelocity(state.f, final.f, 6, 1e-12);
    expectCloseByVelocity(state.g, final.g, 6, 1e-11);
  });

  const slowReaction = (rate, keys) => ({
    space: { method: "dg", degree: 4 },
    grid: { length: 1, nx: 10, nv: 16, vMax: 6 },
    boundary: "specular",
    reaction: { generation: `${rate}*8*x`, recombination: rate },
    scattering: { f: 1, g: 1 },
    initial: { f: "chi1", g: "chi2" },
    ...keys,
  });

  test.each([1e-8, 1e-12, 1e-14])("a reaction of %d is balanced", async (rate) => {
    for (const keys of [{}, { scattering: {} }, { scattering: { f: 1e3 }, boundary: "diffuse" }]) {
      const steady = await steadyState(slowReaction(rate, keys));
      expectClose([steady.rhoInf, steady.rhoGInf], [2, 2], 1e-12 + rate);
      expect(steady.relativeResidual).toBeLessThan(1e-12);
    }
  });

  test.each([1e-20, 1e-60])(
    "a reaction of %d is balanced if both species scatter",
    async (rate) => {
      expectClose((await steadyState(slowReaction(rate, {}))).rhoInf, 2, 1e-14);
    },
  );

  test.each([{}, { f: 1 }])(
    "a mode that is too slow to follow is an error: %j",
    async (scattering) => {
      await expect(steadyState(slowReaction(1e-30, { scattering }))).rejects.toThrow(
        /slowest mode takes about 5e\+29.*let both species scatter/,
      );
    },
  );

  test("the relative residual sees a slow reaction that is out of balance", async () => {
    const { unknowns } = Stepper.prototype;
    const spy = vi.spyOn(Stepper.prototype, "unknowns").mockImplementation(function () {
      const { f, g } = unknowns.call(this);
      return { f: f.map((value) => value / 3), g };
    });
    onTestFinished(() => spy.mockRestore());
    expectClose((await steadyState(slowReaction(1e-20, {}))).relativeResidual, 0.5, 1e-12);
  });

  test("it warns that free flight need not reach it", async () => {
    const config = { ...small, reaction: free, scattering: { g: 1 } };
    expect((await steadyState(config)).warnings).toMatchObject([
      { code: "no-relaxation", message: /^f / },
    ]);
    expect(codes(await steadyState({ ...config, boundary: "diffuse" }))).toEqual([]);
  });
});

test.each([
  [6, 143.568859],
  [8, 1038.74295],
  [10, 7646.49532],
])("the lit slab at a bias of %d takes few iterations", async (bias, current) => {
  const config = parse(readFileSync("examples/lit-slab.toml", "utf8"));
  const steady = await steadyState({ ...config, parameters: { ...config.parameters, bias } });
  expectClose(steady.currents.left.f, current, 1e-8);
  expect(steady.stats.newtonIterations).toBeLessThanOrEqual(150);
  expect(steady.relativeResidual).toBeLessThan(1e-14);
});

test("both solvers find the same state on random problems", async () => {
  for (const config of randomWalls("finite-volume", 60)) {
    const [own, direct] = await Promise.all(
      ["structured", "sparse-lu"].map((method) => steadyState({ ...config, solver: { method } })),
    );
    for (const key of ["f", "g"]) expectClose(own.state[key], direct.state[key], 1e-11);
  }
});

describe("where Newton's method alone fails", () => {
  const config = {
    grid: { nx: 40, nv: 8, vMax: 4, length: 30 },
    flux: "upwind",
    reaction: { generation: 0.01, recombination: 30 },
    boundary: { left: { f: "80*chi1" }, right: { g: "5*chi2" } },
  };

  test("easier equations lead to the state", async () => {
    const plain = await steadyState(config);
    const slow = await steadyState({
      ...config,
      solver: { maxIterations: 7, method: "structured" },
    });
    expect(slow.stats.rejectedSteps).toBeGreaterThan(0);
    expectClose(slow.state.f, plain.state.f, 1e-12);
  });

  const hopeless = { ...config, solver: { maxIterations: 1, method: "structured" } };

  test("the error holds the best state and its residual", async () => {
    const error = await steadyState(hopeless).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SolverError);
    expect(error.message).toMatch(
      /no steady state was found.*residual of \d.*solver.maxIterations/,
    );
    expect(error.partial.residual).toBeGreaterThan(1e-3);
    expect(error.partial.state.f).toHaveLength(320);
  });

  test("a run goes ahead without it, and warns", async () => {
    const timed = { ...config, initial: { f: "chi1", g: "chi2" }, time: { end: 0.1 } };
    const plain = await simulate(timed);
    const { attempt } = Stepper.prototype;
    const spy = vi.spyOn(Stepper.prototype, "attempt").mockImplementation(function (method, dt) {
      return method === "continuation" ? "no-convergence" : attempt.call(this, method, dt);
    });
    onTestFinished(() => spy.mockRestore());
    const result = await simulate(timed);
    expect([plain, result].map((run) => codes(run).includes("no-steady-state"))).toEqual([
      false,
      true,
    ]);
    expectClose(result.final.f, plain.final.f, 1e-12);
  });

  test("a run measures itself from the first guess if the solve ends below 0", async () => {
    const { unknowns } = Stepper.prototype;
    const spy = vi.spyOn(Stepper.prototype, "unknowns").mockImplementationOnce(function () {
      const { f, g } = unknowns.call(this);
      return { f: f.map((value) => -value), g };
    });
    onTestFinished(() => spy.mockRestore());
    const result = await simulate({ ...config, initial: { f: 1, g: 1 }, time: { end: 0.1 } });
    expect(codes(result)).toContain("no-steady-state");
    expect(result.rhoInf).toBeGreaterThan(0);
  });

  test("a signal cancels the work", async () => {
    const error = await steadyState(config, { signal: AbortSignal.abort("stop") }).catch(
      (thrown) => thrown,
    );
    expect(error).toBeInstanceOf(AbortError);
    expect(error).toMatchObject({ cause: "stop", partial: { stats: { steps: 0 } } });
  });
});

test.each([
  ["finite-volume", "100*exp(-1e4*(x - 1)^2)"],
  ["dg", "x < 1"],
])("%s warns when its nodes miss %s", async (method, generation) => {
  const { warnings } = await steadyState({
    grid: small.grid,
    space: { method },
    boundary: "vacuum",
    reaction: { generation },
  });
  expect(warnings.find(({ code }) => code === "unresolved-coefficient").message).toMatch(
    /reaction.generation, most of it between x = 0.6981 and 1.047; raise grid.nx/,
  );
});

test("a start from a coarser grid saves iterations, and gives the same state", async () => {
  const on = (nx) => ({
    grid: { nx, nv: 16, length: 3 },
    space: { method: "dg" },
    boundary: { left: { f: "30*chi1" }, right: { g: "30*chi2" } },
  });
  const cold = await steadyState(on(12));
  const warm = await steadyState(on(12), { start: await steadyState(on(8)) });
  expectClose(warm.state.rhoF, cold.state.rhoF, 1e-10);
  expect(warm.stats.newtonIterations).toBeLessThan(cold.stats.newtonIterations);
});
