import {
  type Config,
  createSimulation,
  diagnostics,
  restoreSimulation,
  type Result,
  saveSimulation,
  simulate,
  spectrum,
} from "../../ts/index.js";
import { describe, expect, test } from "vitest";
import { smooth } from "../support/cases.js";
import { solveByMatrices } from "../support/collocation.js";
import { difference, expectClose, expectCloseByVelocity, mass } from "../support/compare.js";

const models = ["nonlinear", "linearized"] as const;
const fourier = { method: "fourier" } as const;

/** In the weighted norm, over the distance from equilibrium. */
function errorOf(run: Result, truth: Result): number {
  const exact = diagnostics.sample(truth, truth.final, run.x);
  const [f, g] = (["f", "g"] as const).map((s) =>
    Float64Array.from(difference(run.final[s], exact[s])),
  );
  return diagnostics.norm(run, { f, g }) / truth.history.distance.at(-1)!;
}

describe.each(models)("the %s model on Fourier modes", (model) => {
  test.each([
    [3, 2, "uniform"],
    [4, 6, "gauss"],
    [7, 4, "uniform"],
    [10, 2, "gauss"],
    [11, 6, "uniform"],
    [12, 10, "gauss"],
    [22, 2, "uniform"],
  ] as const)("agrees with dense matrices on %i × %i %s", async (nx, nv, velocities) => {
    const result = await simulate(
      smooth({
        model,
        grid: { nx, nv, vMax: 2, velocities },
        initial: { f: "random", g: "random" },
        time: { end: 0.3, tolerance: 1e-12, saveAt: [0] },
      }),
    );
    const expected = solveByMatrices(result, result.snapshots[0], 400);
    expectCloseByVelocity(result.final.f, expected.f, nv, 1e-9);
    expectCloseByVelocity(result.final.g, expected.g, nv, 1e-9);
  });

  test("gives one solution on every fine grid, primes included", async () => {
    const on = (nx: number) =>
      simulate(smooth({ model, grid: { nx }, time: { end: 1, tolerance: 1e-12 } }));
    const truth = await on(64);
    for (const nx of [47, 49, 50, 77, 101, 143])
      expect(errorOf(await on(nx), truth)).toBeLessThan(1e-11);
  });

  test("has an error that falls with the tolerance to 1e-11", async () => {
    const at = (tolerance: number) =>
      simulate(smooth({ model, grid: { nx: 48 }, time: { end: 10, tolerance } }));
    const truth = await simulate(
      smooth({ model, grid: { nx: 64 }, time: { end: 10, dt: 0.001, tolerance: null } }),
    );
    for (const tolerance of [1e-4, 1e-6, 1e-8, 1e-10, 1e-12]) {
      expect(errorOf(await at(tolerance), truth)).toBeLessThan(10 * tolerance);
    }
  });

  test("records the measures of its states", async () => {
    const result = await simulate(smooth({ model, grid: { nx: 37, nv: 10, velocities: "gauss" } }));
    const { final, history, rhoInf } = result;
    const distance = diagnostics.norm(result, diagnostics.perturbation(result, final));
    const densities = [
      final.rhoF.map((rho) => rho - rhoInf),
      final.rhoG.map((rho) => rho - 1 / rhoInf),
    ];
    expectClose(
      [history.distance, history.rhoFDistance, history.rhoGDistance].map((each) => each.at(-1)!),
      [distance, ...densities.map((gap) => diagnostics.l2Norm(result, gap))],
      1e-12,
    );
    expectClose(history.massDifference[0], mass(result, final.f) - mass(result, final.g), 1e-14);
  });

  test.each([
    { preset: "test3" },
    { preset: "test4", grid: { nx: 29, nv: 8 }, time: { tolerance: 1e-4 } },
    smooth({ initial: { f: "300*chi1*(2 + cos(x))" } }),
    smooth({ time: { end: 2000, tolerance: 1e-3 } }),
  ] as Config[])("keeps the mass difference to 1e-13, case %#", async (config) => {
    const { massDrift } = await simulate({ ...config, model, space: fourier });
    expect(massDrift).toBeLessThan(1e-13);
  });

  test("decays at the rate of its spectrum, down to round-off", async () => {
    const config = smooth({
      model,
      grid: { length: 12, nx: 24 },
      initial: { f: "chi1*(2 + cos(pi*x/6))", g: "chi2" },
      time: { end: 400 },
    });
    const result = await simulate(config);
    const exact = await spectrum(config);
    expectClose(diagnostics.fittedRate(result)!.rate, exact.rate, 1e-4);
    expect(exact.discreteRate).toBe(exact.rate);
    expect(result.history.distance.at(-1)).toBeLessThan(1e-14);
  });

  test("goes on from a checkpoint to the same bits, warnings included", async () => {
    const config = smooth({
      model,
      grid: { nx: 10 },
      initial: { g: "random" },
      diagnostics: ["microNorm"],
      time: { end: 2, saveAt: [0, 1] },
    });
    const whole = await simulate(config);
    expect(whole.warnings.map(({ code }) => code)).toContain("unresolved-modes");
    for (const steps of [0, 1, 30, whole.stats.steps]) {
      using first = await createSimulation(config);
      for (let n = 0; n < steps; n++) first.step();
      using second = await restoreSimulation(saveSimulation(first));
      expect(second.state()).toEqual(first.state());
      expect(await second.run()).toEqual(whole);
    }
    expect(await simulate(whole.config)).toEqual(whole);
  });
});

test("reproduces the Gaussian pulse of Bennett and McClarren", async () => {
  // With ρ∞ = 1, f − g of the linearized model solves the transport equation with unit scattering.
  const mean = Math.sqrt(Math.PI) / 60;
  const result = await simulate({
    model: "linearized",
    space: fourier,
    chi1: "1",
    chi2: "1",
    parameters: { mean },
    grid: { nx: 192, nv: 64, length: 30, vMax: 1, velocities: "gauss" },
    initial: { f: "chi1*(1 + exp(-4*(x - 15)^2) - mean)", g: "chi2" },
    time: { end: 10, saveAt: [1, 5, 10] },
  });
  const found = result.snapshots.map((state) => {
    const { rhoF, rhoG } = diagnostics.sample(result, state, [15]);
    return rhoF[0] - rhoG[0] + mean;
  });
  expectClose(found, [0.5365924, 0.20385364, 0.14049344], 2e-7, 1);
  expect(result.warnings).toEqual([]);
});

test("is the limit of the finite volumes", async () => {
  const truth = await simulate(smooth({ time: { end: 1 } }));
  const errors = [];
  for (const nx of [101, 303]) {
    const config = smooth({
      space: null,
      flux: "centered",
      grid: { nx },
      initial: { sampling: "midpoint" },
      time: { end: 1, method: "tr-bdf2", dt: 0.002 },
    });
    errors.push(errorOf(await simulate(config), truth));
  }
  expectClose(errors[0] / errors[1], 9, 0.03);
});

test("keeps a thin tail apart from a partner that is 1e27 times as large", async () => {
  const at = (nx: number) =>
    simulate(
      smooth({ grid: { nx, nv: 32, vMax: 12 }, time: { end: 1, dt: 0.002, tolerance: null } }),
    );
  const coarse = await at(48);
  const fine = await at(75);
  expectCloseByVelocity(
    coarse.final.f,
    diagnostics.sample(fine, fine.final, coarse.x).f,
    32,
    1e-11,
  );
});

test("solves Test 3 on 32 nodes without a rejected step, and with no warning but of echoes", async () => {
  const { stats, warnings } = await simulate({ preset: "test3", space: fourier, grid: { nx: 32 } });
  expect([stats.rejectedSteps, warnings.map(({ code }) => code)]).toEqual([0, ["recurrence"]]);
});

describe("the spectrum", () => {
  test("has the transport i k v", async () => {
    // For a uniform profile on [−1, 1] and ρ∞ = 1, the equation's rate is 1 − k cot k.
    const grid = { nx: 4, nv: 64, length: "2*pi", vMax: 1, velocities: "gauss" } as const;
    const { modes } = await spectrum({ space: fourier, chi1: "1", chi2: "1", grid }, { rhoInf: 1 });
    expect(modes.map(({ mode }) => mode)).toEqual([0, 1]);
    expectClose(modes[1].rate, 1 - 1 / Math.tan(1), 1e-12);
  });

  test("refuses the mode that is dropped", async () => {
    await expect(spectrum(smooth(), { modes: [16] })).rejects.toThrow("grid.nx/2 − 1 = 15, got 16");
  });
});

describe("diagnostics", () => {
  test.each([7, 8])("sample the trigonometric interpolant on %i nodes", async (nx) => {
    const exact = (x: number) => 3 + Math.cos(3 * x + 1) + (nx === 8 ? Math.sin(4 * x) : 0);
    const config = smooth({
      grid: { nx, nv: 2, vMax: 0.5 },
      initial: { f: exact },
      time: { end: 0 },
    });
    const result = await simulate(config);
    const positions = [0, 0.1, result.x[2], result.x[2] + 1e-15, 6.2, 2 * Math.PI, -1, 20];
    const { rhoF } = diagnostics.sample(result, result.final, positions);
    expectClose(rhoF, positions.map(exact), 1e-14);
  });

  test("show an entropy that falls, though the data touch 0", async () => {
    const { history } = await simulate({
      preset: "test3",
      space: fourier,
      grid: { nx: 14 },
      time: { end: 3 },
      diagnostics: ["relativeEntropy"],
    });
    const entropy = history.relativeEntropy!;
    expect(entropy.slice(1).every((value, n) => value < entropy[n])).toBe(true);
  });

  test("show a solution within the bounds of its data, which peak between the nodes", async () => {
    const initial = { f: "chi1*(1 + 0.01*cos(x))", g: "chi2" };
    const { history } = await simulate(
      smooth({
        grid: { nx: 8, vMax: 8 },
        chi1: "1",
        initial,
        diagnostics: ["maximumPrincipleMargin"],
      }),
    );
    expect(Math.min(...history.maximumPrincipleMargin!)).toBeGreaterThanOrEqual(0);
  });

  test("refuse what belongs to the paper's scheme", async () => {
    const result = await simulate(smooth({ grid: { nx: 9 }, time: { end: 0 } }));
    for (const use of [diagnostics.constants, diagnostics.theorems]) {
      expect(() => use(result)).toThrow(/paper's finite volumes, but space.method is "fourier"/);
    }
  });
});
