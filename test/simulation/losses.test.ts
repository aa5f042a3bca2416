/** Absorption, and walls that lose a share of what reaches them. */
import { describe, expect, test } from "vitest";
import {
  ConfigError,
  diagnostics,
  equationRate,
  simulate,
  SolverError,
  spectrum,
  steadyState,
} from "../../ts/index.js";
import { solve, sweep } from "../../ts/studies/index.js";
import { expectClose } from "../support/compare.js";
import { examine, randomSamples } from "../support/random-walls.mjs";

const codes = ({ warnings }) => warnings.map(({ code }) => code);
const grid = { nx: 9, nv: 16, vMax: 5 };
const initial = { f: "chi1*(2 + cos(2*x))", g: "chi2*(1 + sin(2*x)/2)" };
const absorption = { f: 0.5, g: 2 };
const spaces = {
  "finite-volume": { method: "esdirk4", tolerance: 1e-9 },
  dg: { method: "esdirk4", tolerance: 1e-9 },
  fourier: { tolerance: 1e-11 },
};

describe("absorption", () => {
  test.each(Object.entries(spaces))(
    "alone is an exponential decay, with %s",
    async (method, steps) => {
      const { history, massDrift, rhoInf } = await simulate({
        grid,
        space: { method },
        reaction: { generation: 0, recombination: 0 },
        absorption,
        initial: { f: "2*chi1", g: "chi2" },
        time: { end: 1, ...steps },
      });
      const absorbed = [2 * -Math.expm1(-0.5), -Math.expm1(-2)].map((rho) => Math.PI * rho);
      expectClose([history.absorbedF.at(-1), history.absorbedG.at(-1)], absorbed, 1e-8);
      expect(rhoInf).toBe(0);
      expect(massDrift).toBeLessThan(1e-14);
    },
  );

  test.each(["nonlinear", "linearized"])(
    "gives the %s model one answer by fourier and dg",
    async (model) => {
      const runs = [];
      for (const [method, nx] of [
        ["fourier", 32],
        ["dg", 12],
      ]) {
        const config = { model, absorption, initial, scattering: { f: 1 }, epsilon: 0.8 };
        const space = { method, degree: method === "dg" ? 7 : null };
        runs.push(
          await simulate({
            ...config,
            grid: { ...grid, nx },
            space,
            time: { end: 1, ...spaces[method] },
          }),
        );
      }
      const [modes, cells] = runs.map((run) => [
        ...diagnostics.sample(run, run.final, [0.3, 2]).rhoF,
        run.history.absorbedF.at(-1),
        run.history.absorbedG.at(-1),
      ]);
      expectClose(modes, cells, 1e-8);
      for (const { massDrift } of runs) expect(massDrift).toBeLessThan(1e-14);
    },
  );

  test("sets a uniform equilibrium, which needs no data", async () => {
    const { rhoInf: f, rhoGInf: g, steady } = await steadyState({ grid, absorption });
    expect(steady).toBeUndefined();
    expectClose([f * g + 0.5 * f, f * g + 2 * g], [1, 1], 1e-15);
  });

  test("is in the spectrum, the equation's rate and the rate of a run alike", async () => {
    const config = {
      absorption: { f: 0.05, g: 0.1 },
      scattering: { f: 3, g: 2 },
      grid: { length: 20, nx: 9, nv: 96, vMax: 8 },
    };
    const modes = { ...config, space: { method: "fourier" } };
    const exact = await spectrum(modes);
    const equation = await equationRate(config);
    expect([exact.mode, equation.mode]).toEqual([0, 0]);
    expectClose(exact.rate, equation.rate, 1e-13);
    const run = await simulate({
      ...modes,
      initial: { f: "2*chi1", g: "chi2" },
      time: { end: 200 },
    });
    expectClose(diagnostics.fittedRate(run).rate, exact.rate, 1e-4);
  });

  test("of one species leaves the slowest wave to the other", async () => {
    const config = {
      reaction: { generation: 0, recombination: 0 },
      absorption: { f: 0.5 },
      scattering: { f: 3, g: 2 },
      initial,
      grid: { length: 2 * Math.PI, nx: 9, nv: 128, vMax: 8 },
    };
    const exact = await spectrum({ ...config, space: { method: "fourier" } });
    const equation = await equationRate(config);
    expect([exact.mode, equation.mode]).toEqual([1, 1]);
    expectClose(exact.rate, equation.rate, 1e-9);
    expectClose(exact.modes[0].rate, 0.5, 1e-14);
  });

  test("without a reaction shifts each eigenvalue, to the last digits of a long wave's", async () => {
    const config = {
      reaction: { generation: 0, recombination: 0 },
      scattering: { f: 1, g: 2 },
      initial,
      space: { method: "fourier" },
      grid: { ...grid, length: 1e5 },
    };
    const [plain, absorbed] = await Promise.all(
      [0, 1e-9].map((rate) =>
        spectrum({ ...config, absorption: { f: rate, g: rate } }, { modes: [1] }),
      ),
    );
    expectClose(absorbed.rate, plain.rate + 1e-9, 1e-12);
  });

  test("leaves no equilibrium to choose", () =>
    expect(spectrum({ grid, absorption }, { rhoInf: 2 })).rejects.toThrow(
      /^rhoInf = 2 cannot be chosen.*leave it out/,
    ));
});

describe("where one species cannot leave", () => {
  const config = { grid, initial, absorption: { f: 1 }, time: { end: 1 } };

  test("and pairs are generated, it grows without end, and each entry says so", async () => {
    const growth =
      /absorption\.g is 0 and no wall loses any g.*g grows without end.*set absorption\.g too/;
    const { warnings, massDrift } = await simulate(config);
    expect(warnings.map(({ message }) => message)).toEqual([expect.stringMatching(growth)]);
    expect(massDrift).toBeLessThan(1e-14);
    for (const work of [steadyState, spectrum, equationRate])
      await expect(work(config)).rejects.toThrow(growth);
    await expect(simulate({ ...config, space: { method: "fourier" } })).rejects.toThrow(
      /grows without end.*"dg"/,
    );
    const { rows } = await sweep(config, { vary: { "absorption.g": [0, 1] }, jobs: 1 });
    expect(rows.map(({ status, rate }) => [status, rate > 0])).toEqual([
      ["ok", false],
      ["ok", true],
    ]);
  });

  test("and none are, only a run can tell what is left of it", async () => {
    const dark = { ...config, reaction: { generation: 0 } };
    expect(codes(await simulate(dark))).toEqual(["no-steady-state"]);
    await expect(steadyState(dark)).rejects.toThrow(/only a run can tell/);
  });

  const fed = {
    ...config,
    absorption: null,
    boundary: { left: { f: "3*chi1", diffuse: { g: 1 } }, right: "specular" },
  };

  test("an inflow of its partner can hold it steady", async () => {
    const { state, currents } = await steadyState(fed);
    const late = await simulate({ ...fed, time: { end: 1e4, dtMax: 100 } });
    expectClose(late.final.g, state.g, 1e-10);
    expect(currents.left.g).toBe(0);
  });

  test("unless the partner is absorbed before they meet", () => {
    const apart = {
      ...fed,
      grid: { ...grid, length: 30 },
      absorption: { f: 1 },
      reaction: { recombination: "x < 5" },
    };
    return expect(steadyState(apart)).rejects.toThrow(/g grows without end/);
  });
});

describe("Maxwell's wall", () => {
  const config = {
    grid,
    initial,
    space: { method: "dg" },
    reaction: { generation: "1 + x" },
    time: { end: 1, dt: 0.5 },
  };

  test.each([
    ["specular", { specular: 1 }],
    ["diffuse", { diffuse: { f: 1, g: "2/2" } }],
    ["vacuum", { specular: 0 }],
  ])("has %s as a special case", async (name, shares) => {
    const [named, general] = await Promise.all(
      [name, shares].map((boundary) => simulate({ ...config, boundary })),
    );
    expect([general.final, general.history]).toEqual([named.final, named.history]);
  });

  test.each(["auto", "sparse-lu"])(
    "keeps the mass with %s if its shares add up to 1",
    async (method) => {
      const boundary = {
        left: { specular: 0.1, diffuse: 0.9 },
        right: { specular: 0.7, diffuse: 0.3 },
      };
      const { massDrift, history } = await simulate({
        ...config,
        boundary,
        solver: { method },
        time: { end: 1e6, dt: 1e5 },
      });
      expect(history.massInflow).toBeUndefined();
      expect(massDrift).toBeLessThan(1e-12);
    },
  );

  test("gives free flight the geometric series of its reflections", async () => {
    const boundary = { left: { f: "chi1", specular: 0.5 }, right: { specular: 0.8 } };
    const { state, chi1, v } = await steadyState({
      grid,
      boundary,
      reaction: { generation: 0, recombination: 0 },
    });
    const exact = chi1.map((chi, j) => (chi * (v[j] > 0 ? 1 : 0.8)) / (1 - 0.5 * 0.8));
    expectClose(state.f.subarray(0, v.length), exact, 1e-14);
  });

  test("is at rest where its inflow makes up for what it loses", async () => {
    const boundary = { f: "0.25*2*chi1", g: "0.25*chi2/2", specular: 0.25, diffuse: 0.5 };
    const { steady, rhoInf } = await steadyState({ grid, boundary });
    expect([steady, rhoInf]).toEqual([undefined, 2]);
  });

  test("is the surface recombination of the diffusion equation", async () => {
    const scattering = 1e4;
    const lost = 1e-4;
    const film = {
      grid: { length: 1, vMax: 8 },
      reaction: { recombination: 0 },
      scattering: { f: scattering, g: scattering },
    };
    const steady = await solve(
      { ...film, boundary: { diffuse: 1 - lost } },
      { steady: true, accuracy: 1e-6 },
    );
    const velocity = (Math.sqrt(2 / Math.PI) * lost) / (2 - lost);
    const { rhoF } = diagnostics.sample(steady, steady.state, [0.5]);
    expectClose(rhoF[0], 1 / 2 / velocity + scattering / 8, 1e-4);
  });

  // One rounding of what a wall sends back would be 1e-7 of what it loses.
  describe.each(["auto", "sparse-lu"])("behind walls that lose 1e-9, by %s", (method) => {
    const lost = 2 ** -30;
    test.each([
      ["finite-volume", { specular: 1 - lost }],
      ["dg", { specular: 1 - lost }],
      ["finite-volume", { specular: 0.75, diffuse: 0.25 - lost }],
      ["dg", { diffuse: 1 - lost }],
    ])("a steady state of %s absorbs what comes in, with %j", async (space, shares) => {
      const wall = { ...shares, f: `${lost}*chi1` };
      const { state, currents, x, xWeights } = await steadyState({
        grid: { nx: 5, nv: 8, length: 2.7 },
        space: { method: space },
        reaction: { generation: 0, recombination: 0 },
        absorption: { f: `${lost}*x` },
        boundary: { left: wall, right: wall },
        solver: { method },
      });
      const absorbed = state.rhoF.reduce((sum, rho, i) => sum + xWeights[i] * lost * x[i] * rho, 0);
      expectClose(currents.left.f - currents.right.f, absorbed, 1e-12);
    });
  });

  test.each([
    [{ specular: 0.6, diffuse: 0.5 }, "boundary", /would return 1\.1 times.*add up to at most 1/],
    [{ left: "vacuum", right: { diffuse: { g: 1.5 } } }, "boundary.right", /diffuse = 1\.5 for g/],
    [{ diffuse: -0.1 }, "boundary.diffuse", /0 or more, got -0\.1/],
    [{ specular: [1] }, "boundary.specular", /a number from 0 to 1/],
    [{ difuse: 1 }, "boundary.difuse", /did you mean "boundary\.diffuse"/],
  ])("refuses %j", async (boundary, path, message) => {
    const error = await simulate({ ...config, boundary }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ConfigError);
    expect([error.path, error.message]).toEqual([path, expect.stringMatching(message)]);
  });
});

test("random samples have no failure and no negative value", async () => {
  // These have a steady state of 1e9 behind a tiny leak, or rounding below 0 on a ring.
  const hard = [814, 845, 1028, 3504, 7646, 17_082];
  const all = randomSamples("finite-volume", Math.max(...hard) + 1);
  for (const config of [...all.slice(0, 150), ...hard.map((n) => all[n])]) {
    const { faults, steady } = await examine({ simulate, steadyState, SolverError }, config);
    expect(faults).toEqual({});
    expect(steady?.relativeResidual ?? 0).toBeLessThan(1e-9);
  }
});
