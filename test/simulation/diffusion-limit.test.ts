import { describe, expect, test } from "vitest";
import { nearDiffusion } from "../../bench/suites/workloads.mjs";
import { type Config, diagnostics, type Result, simulate, spectrum } from "../../ts/index.js";
import { expectClose, largest, sum } from "../support/compare.js";
import { solveDiffusion } from "../support/diffusion.js";

function run(epsilon: number, sigma: number, dt: number, changes: Config = {}) {
  const time = { end: 5 * dt, dt };
  return simulate({
    ...nearDiffusion,
    epsilon,
    scattering: { f: sigma, g: sigma },
    time,
    ...changes,
  });
}

function secondMoments({ chi1, chi2, v, vWeights }: Result) {
  return [chi1, chi2].map((chi) => sum(chi.map((value, j) => vWeights[j] * v[j] ** 2 * value)));
}

function errorOf(result: Result): number {
  const { scattering, time } = result.config;
  const exact = solveDiffusion(secondMoments(result), scattering.f, time.dt, 5);
  return largest(result.final.rhoF.map((rho, i) => rho - exact(result.x[i])));
}

describe("degree 3 on 12 cells", () => {
  test.each([
    [1e-3, 0, 0.05, 71],
    [1e-4, 0, 0.05, 67],
    [1e-5, 0, 0.05, 71],
    [1e-6, 0, 0.05, 71],
    [1e-3, 1000, 0.05, 43],
    [1e-5, 1000, 0.05, 50],
    [1e-3, 1000, 50, 80],
    [1, 1000, 0.05, 51],
  ])(
    "follows the diffusion equation at ε = %d, σ = %d, Δt = %d",
    async (epsilon, sigma, dt, solves) => {
      const result = await run(epsilon, sigma, dt);
      const kinetic = await run(1, 0, 0.05);
      expect(errorOf(result)).toBeLessThan(2e-4);
      expect([result.stats.fallbacks, result.warnings]).toEqual([0, []]);
      expect(result.massDrift).toBeLessThan(1e-13);
      expect(kinetic.stats.sweeps).toBe(32);
      expect(result.stats.sweeps).toBeLessThanOrEqual(3 * kinetic.stats.sweeps);
      expectClose(result.stats.sweeps, solves, 0.1);
    },
  );

  test("is where finite volumes with as many unknowns fail, and say so", async () => {
    const grid = { ...nearDiffusion.grid, nx: 48 };
    const result = await run(1e-4, 0, 0.05, { space: null, flux: "upwind", grid });
    expectClose(errorOf(result), 0.73, 0.01);
    expect(result.warnings).toEqual([
      { code: "thick-cells", message: expect.stringContaining('space.method to "dg"') },
    ]);
    expect((await run(0.1, 0, 0.05, { space: null, grid })).warnings).toEqual([]);
  });

  test.each([1e-2, 1e-5])(
    "gets through an initial layer at ε = %d, at the limit's rate",
    async (epsilon) => {
      const initial = { f: "chi1*(2 + cos(x))*(1 + v^2)", g: "chi2*(2 + sin(x))" };
      const time = { end: 12, method: "esdirk4", tolerance: 1e-6 } as const;
      const result = await run(epsilon, 0, 0, { initial, time });
      const [d1, d2] = secondMoments(result);
      const rho = result.rhoInf;
      const rate = (d1 * rho + d2 / rho ** 3) / (1 + 1 / rho ** 2);
      expectClose(diagnostics.fittedRate(result).rate, rate, 5e-3);
      expect(result.stats.fallbacks).toBe(0);
      expect(result.stats.steps).toBeLessThan(200);
      expect(result.massDrift).toBeLessThan(1e-12);
    },
  );
});

describe("the spectrum keeps the digits of a diffusive rate", () => {
  const base = {
    space: { method: "fourier" },
    chi2: "exp(-v^2)",
    grid: { ...nearDiffusion.grid, nx: 3 },
    epsilon: 1e-6,
  } as const;
  const moments = async () => secondMoments(await run(1, 0, 0.05));

  test.each([0, 3, 1000])("with σ = %d", async (sigma) => {
    const [d1, d2] = await moments();
    const found = await spectrum({ ...base, scattering: { f: sigma, g: sigma } }, { rhoInf: 2 });
    expectClose(found.rate, (d1 / (0.5 + sigma) + d2 / (4 * (2 + sigma))) / 1.25, 1e-9);
    expect(found.warnings).toEqual([]);
  });

  test.each(["exp(-v^2)", "gaussian"])("without a reaction, for χ₂ = %s", async (chi2) => {
    const [d1, d2] = await moments();
    const reaction = { generation: 0, recombination: 0 };
    const found = await spectrum(
      { ...base, chi2, reaction, scattering: { f: 2, g: 2 } },
      { rhoInf: 1 },
    );
    expectClose(found.rate, (chi2 === "gaussian" ? d1 : d2) / 2, 1e-9);
    expect([found.mode, found.warnings]).toEqual([1, []]);
  });
});
