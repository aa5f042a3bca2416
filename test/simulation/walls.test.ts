import { describe, expect, test } from "vitest";
import * as kinreact from "../../ts/index.js";
import { fluxes, small } from "../support/cases.js";
import { expectClose, expectCloseByVelocity, largest, mass } from "../support/compare.js";
import { examine, randomWalls } from "../support/random-walls.mjs";

const { createSimulation, diagnostics, restoreSimulation, saveSimulation, simulate } = kinreact;

const contact = { f: "3*chi1*(1 + v^2)", g: "chi2/3" };
const walls = ["specular", "diffuse", "vacuum", contact];
const pairs = walls.flatMap((left) => walls.map((right) => ({ left, right })));
const schemes = [...fluxes.map((flux) => ({ flux })), { space: { method: "dg", degree: 2 } }];
const methods = ["backward-euler", "tr-bdf2", "esdirk4"];
const base = {
  ...small,
  chi2: "heavy-tailed",
  grid: { ...small.grid, faces: "s + sin(2*pi*s)/8" },
  initial: {
    f: "chi1*(2 + x/2)*(1 + tanh(v)/3)",
    g: "chi2*(1 + sin(x + v)/2)",
    sampling: "midpoint",
  },
};

describe.each(schemes)("with %j", (scheme) => {
  test.each(methods)(
    "%s balances the mass at all walls, and both solvers agree",
    async (method) => {
      for (const boundary of pairs) {
        const config = {
          ...base,
          ...scheme,
          boundary,
          epsilon: 0.5,
          scattering: { f: "x" },
          time: { method, dt: 0.05, end: 0.2 },
        };
        const [own, direct] = await Promise.all(
          ["structured", "sparse-lu"].map((method) => simulate({ ...config, solver: { method } })),
        );
        expect(own.massDrift).toBeLessThan(1e-14);
        expect(direct.massDrift).toBeLessThan(1e-14);
        expectCloseByVelocity(own.final.f, direct.final.f, 6, 1e-12);
        expectCloseByVelocity(own.final.g, direct.final.g, 6, 1e-12);
      }
    },
  );

  test("the recorded currents are what changes the mass", async () => {
    const boundary = { left: contact, right: "vacuum" };
    const result = await simulate({
      ...base,
      ...scheme,
      boundary,
      epsilon: 0.5,
      time: { ...base.time, saveAt: [0] },
    });
    const { history, snapshots, final } = result;
    const crossed = (_, n) =>
      history.leftCurrentF[n] -
      history.leftCurrentG[n] -
      history.rightCurrentF[n] +
      history.rightCurrentG[n];
    const inflow = [...history.t]
      .map(crossed)
      .slice(1)
      .reduce((sum, net) => sum + (0.25 * net) / 0.5, 0);
    const [before, after] = [snapshots[0], final].map(
      ({ f, g }) => mass(result, f) - mass(result, g),
    );
    expect(Math.abs(after - before)).toBeGreaterThan(0.1);
    expectClose([inflow, history.massInflow.at(-1)], [after - before, after - before], 1e-13);
    expectClose(history.massDifference.at(-1), after, 1e-13);
  });

  test("a closed box has no currents in its history", async () => {
    const { history } = await simulate({ ...base, ...scheme, boundary: "diffuse" });
    expect(Object.keys(history).filter((key) => /Current|Inflow/.test(key))).toEqual([]);
  });
});

describe.each([{ flux: "upwind" }, { space: { method: "dg", degree: 3 } }])("with %j", (scheme) => {
  test.each(
    methods.flatMap((method) => ["nonlinear", "linearized"].map((model) => [method, model])),
  )("specular walls equal the mirrored torus, by %s in the %s model", async (method, model) => {
    // y and u are x and v, reflected in the wall at x = 2.
    const y = "(2 - abs(x - 2))";
    const u = "(v*sign(2 - x))";
    const config = {
      ...scheme,
      model,
      chi2: "heavy-tailed",
      scattering: { g: `${y}^2` },
      reaction: model === "nonlinear" ? { generation: `1 + ${y}` } : {},
      initial: {
        f: `chi1*(1 + ${y})*(2 + tanh(${u}))`,
        g: `chi2*(2 + sin(${y} + ${u}))`,
        sampling: "midpoint",
      },
      time: { method, dt: 0.1, end: 1 },
    };
    const grid = { nv: 10, vMax: 4 };
    const box = await simulate({
      ...config,
      boundary: "specular",
      grid: { ...grid, nx: 7, length: 2 },
    });
    const torus = await simulate({ ...config, grid: { ...grid, nx: 14, length: 4 } });
    for (const key of ["f", "g"])
      expectCloseByVelocity(
        box.final[key],
        torus.final[key].subarray(0, box.final.f.length),
        10,
        1e-13,
      );
    expectClose(
      box.history.distance.map((d) => d * Math.SQRT2),
      torus.history.distance,
      1e-12,
    );
  });
});

test.each([
  ["tr-bdf2", 2],
  ["esdirk4", 4],
])("%s keeps its order %i between open walls", async (method, order) => {
  const config = {
    ...base,
    space: { method: "dg", degree: 1 },
    boundary: { left: contact, right: "diffuse" },
  };
  const [coarse, fine, finest] = await Promise.all(
    [256, 512, 1024].map(
      async (steps) =>
        (await simulate({ ...config, time: { method, dt: 1 / steps, end: 1 } })).final.f,
    ),
  );
  const gap = (a, b) => largest(a.map((value, k) => value - b[k]));
  expectClose(Math.log2(gap(coarse, fine) / gap(fine, finest)), order, 0.1);
});

test.each(["lax-friedrichs", "upwind"])(
  "in a closed box %s never raises the Boltzmann entropy",
  async (flux) => {
    for (const boundary of pairs.filter((ends) =>
      Object.values(ends).every((end) => walls.indexOf(end) < 2),
    )) {
      for (const dt of [0.01, 3]) {
        const { history } = await simulate({
          ...base,
          flux,
          boundary,
          scattering: { f: "x > 1" },
          diagnostics: ["relativeEntropy"],
          initial: { f: "5*chi1*(x < 1)*(v > 0)", g: "random" },
          time: { dt, end: 8 * dt },
        });
        const entropy = [...history.relativeEntropy];
        expect(entropy.slice(1).filter((value, n) => !(value < entropy[n]))).toEqual([]);
      }
    }
  },
);

test("diffuse walls keep the mass of particles that never collide, over any step", async () => {
  const reaction = { generation: 0, recombination: 0 };
  const { massDrift, history } = await simulate({
    ...base,
    reaction,
    boundary: "diffuse",
    time: { dt: 1e7, end: 1e8 },
  });
  expect(massDrift).toBeLessThan(1e-14);
  expect(history.distance.at(-1)).toBeLessThan(1e-14);
});

test("the linearized model takes an inflow of its equilibrium, and is the limit of small data", async () => {
  const config = {
    ...base,
    flux: "upwind",
    boundary: { left: { f: "3*chi1", g: "chi2/3" }, right: "diffuse" },
  };
  const initial = { f: "chi1*(3 + 1e-6*cos(x + v))", g: "chi2/3", sampling: "midpoint" };
  const [linear, full] = await Promise.all(
    ["linearized", "nonlinear"].map((model) => simulate({ ...config, initial, model })),
  );
  expectClose([linear.rhoInf, linear.rhoGInf], [3, 1 / 3], 1e-15);
  expect(linear.steady).toBeUndefined();
  for (const key of ["distance", "leftCurrentF", "massInflow"])
    expectClose(linear.history[key], full.history[key], 1e-5);
});

describe("a run towards a steady state that is not uniform", () => {
  const lit = {
    ...base,
    space: { method: "dg", degree: 2 },
    reaction: { generation: (x) => 1 + 5 * Math.exp(-x) },
    scattering: { f: 4, g: 6 },
  };

  test.each(["periodic", "diffuse", { left: "specular", right: contact }])(
    "comes to rest there under error control, at the rate of its slowest mode: %j",
    async (boundary) => {
      const time = { method: "esdirk4", tolerance: 1e-6, end: 1e4 };
      const result = await simulate({ ...lit, boundary, time });
      const { state } = await kinreact.steadyState({ ...lit, boundary });
      expect(result.steady).toEqual(state);
      expect(result.history.distance.at(-1)).toBeLessThan(1e-12);
      expect(result.stats.steps).toBeLessThan(600);
      // Long steps of backward Euler show the same slowest mode.
      const { history } = await simulate({ ...lit, boundary, time: { dt: 10, end: 120 } });
      const rate = (history.distance.at(-2) / history.distance.at(-1) - 1) / 10;
      expectClose(diagnostics.fittedRate(result).rate, rate, 0.02);
    },
  );

  test("has diagnostics that measure from it", async () => {
    const result = await simulate({ ...lit, boundary: "vacuum", diagnostics: ["relativeEntropy"] });
    const { final, steady, history } = result;
    const excess = diagnostics.perturbation(result, final);
    expectClose(diagnostics.norm(result, excess), history.distance.at(-1), 1e-14);
    expectClose(
      diagnostics.l2Norm(
        result,
        final.rhoF.map((rho, i) => rho - steady.rhoF[i]),
      ),
      history.rhoFDistance.at(-1),
      1e-14,
    );
    expect(diagnostics.relativeEntropy(result, steady)).toBe(0);
    // Q is quadratic, so a central difference is its linearization.
    const [ahead, behind] = [1, -1].map((sign) =>
      diagnostics.collision(result, {
        f: steady.f.map((f, k) => f + sign * excess.f[k]),
        g: steady.g.map((g, k) => g + sign * excess.g[k]),
      }),
    );
    expectClose(
      diagnostics.linearCollision(result, excess).g,
      ahead.g.map((q, k) => (q - behind.g[k]) / 2),
      1e-13,
    );
    expect(() => diagnostics.macroNorm(result, excess)).toThrow(/needs a uniform steady state/);
    expect(() => diagnostics.centeredGradient(result, final.rhoF)).toThrow(/needs a torus/);
    expect(diagnostics.maximumPrinciple(result).exists).toBe(false);
  });

  test.each(methods.flatMap((method) => ["auto", "sparse-lu"].map((solver) => [method, solver])))(
    "resumes to the same bits, by %s and %s",
    async (method, solver) => {
      for (const reaction of [lit.reaction, { generation: 0 }]) {
        const config = {
          ...lit,
          reaction,
          boundary: { left: "diffuse", right: { f: "chi1" } },
          solver: { method: solver },
          initial: { ...lit.initial, g: 0 },
          time: { method, tolerance: 1e-2, end: 1, saveAt: [0.5] },
        };
        using first = await createSimulation(config);
        first.advanceTo(0.5);
        using second = await restoreSimulation(saveSimulation(first));
        const whole = await first.run();
        const resumed = await second.run();
        for (const key of ["final", "history", "steady", "massDrift", "stats"])
          expect(resumed[key]).toEqual(whole[key]);
      }
    },
  );
});

test("values that tend to zero behind a dark wall do not hold the steps down", async () => {
  const { stats, final } = await simulate({
    ...small,
    flux: "upwind",
    reaction: { generation: 0, recombination: 0 },
    boundary: { left: { f: "chi1" }, right: "vacuum" },
    time: { method: "tr-bdf2", tolerance: 1e-2, end: 1e5 },
  });
  expect(stats.steps).toBeLessThan(400);
  expect(Math.min(...final.f, ...final.g)).toBe(0);
});

test("`sample` reaches both walls, and no further", async () => {
  const initial = { f: "chi1*(1 + x^2)", g: 0 };
  const result = await simulate({
    grid: { nx: 3, length: 2 },
    space: { method: "dg" },
    boundary: "specular",
    initial,
    time: { end: 0 },
  });
  expectClose(diagnostics.sample(result, result.final, [0, 2]).rhoF, [1, 5], 1e-13);
  expect(() => diagnostics.sample(result, result.final, [2.1])).toThrow(
    /between the walls.*got 2.1/,
  );
});

test("random problems with a monotone flux fail no step and no steady state, and stay positive", async () => {
  for (const config of randomWalls("finite-volume", 400)) {
    const { faults, result } = await examine(kinreact, config);
    expect(faults, JSON.stringify(config)).toEqual({});
    // The currents are rounded each time that a particle crosses the domain.
    const crossings = config.time.end / config.epsilon / config.parameters.L;
    expect(result.massDrift).toBeLessThan(Math.max(1e-12, 1e-14 * crossings));
  }
});
