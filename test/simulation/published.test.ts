// The tables of docs/validation.md, which has their sources. The literature's Gaussian is exp(−c²), so
// its lengths and currents are ours over √2.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseConfig } from "../../ts/formats/index.js";
import { diagnostics, steadyState } from "../../ts/index.js";
import { expectClose } from "../support/compare.js";

const { SQRT2 } = Math;
const couette = parseConfig(readFileSync(new URL("../../examples/couette.toml", import.meta.url)));
const STRESS = -4.15560778255862e-2;

describe.each(["auto", "sparse-lu"])("%s", (method) => {
  async function slab(length: number, { grid, ...changes } = {}) {
    const config = { ...couette, ...changes, parameters: {}, solver: { method } };
    const steady = await steadyState({ ...config, grid: { ...couette.grid, length, ...grid } });
    expect(steady.warnings).toEqual([]);
    const densities = (...shares) =>
      diagnostics.sample(
        steady,
        steady.state,
        shares.map((share) => share * length),
      );
    return { ...steady, densities };
  }

  test("Couette flow", async () => {
    const { currents, densities } = await slab(SQRT2 / 0.1);
    expectClose([currents.left.f / SQRT2, currents.right.f / SQRT2], [STRESS, STRESS], 1e-8);
    const published = [0.08356104029425424, 0.2518108071022446, 0.4412246409722421];
    expectClose(
      densities(0.6, 0.8, 1).rhoF.map((rho) => rho - 0.5),
      published,
      3e-7,
      1,
    );
  });

  test.each([
    [0.003, -1.490909702131201e-3, 1e-9],
    [0.01, -4.900405009657547e-3, 1e-9],
    [1, -1.694625753368226e-1, 1e-7],
    [10, -2.611624603488405e-1, 3e-6],
  ])("Couette flow at a Knudsen number of %d", async (knudsen, stress, tolerance) => {
    expectClose((await slab(SQRT2 / knudsen)).currents.left.f / SQRT2, stress, tolerance);
  });

  test("Milne's problem", async () => {
    const { currents, densities } = await slab(45, { chi1: "1", chi2: "1", grid: { vMax: 1 } });
    expectClose((-1 / (3 * currents.left.f) - 45) / 2, 0.71044608959876, 5e-11, 1);
    expectClose(densities(0).rhoF, [-Math.sqrt(3) * currents.left.f], 1e-9);
  });

  test("Kramers' problem", async () => {
    const { currents } = await slab(200);
    expect(((-1 / currents.left.f - 200) / (2 * SQRT2)).toFixed(5)).toBe("1.01619");
  });

  test.each([
    [1, "0.7693"],
    [10, "1.3843"],
  ])("Poiseuille flow at δ = %d", async (delta, published) => {
    const reaction = { generation: 0.5, recombination: 0 };
    const { rhoInf } = await slab(SQRT2 * delta, { boundary: "vacuum", reaction });
    expect((rhoInf / delta).toFixed(4)).toBe(published);
  });
});

test("Couette flow comes out of the reaction alone", async () => {
  // About ρ = 1, (f − g)/2 obeys the BGK equation to second order in the inflows.
  const size = 1e-5;
  const inflow = (sign: number) => ({
    f: `(1 + ${sign * size}/2)*chi1`,
    g: `(1 - ${sign * size}/2)*chi2`,
  });
  const boundary = { left: inflow(-1), right: inflow(1) };
  const { currents } = await steadyState({
    ...couette,
    reaction: null,
    scattering: null,
    boundary,
  });
  expectClose((currents.left.f - currents.left.g) / (2 * size * SQRT2), STRESS, 1e-8);
});

test.each([2e-15, 1e-7])(
  "its transport solves at most double from a width of 1 to 1000, to %d",
  async (tolerance) => {
    const counts = [];
    for (const length of [1, 10, 100, 1000]) {
      const { stats } = await steadyState({
        ...couette,
        grid: { ...couette.grid, length },
        solver: { tolerance },
      });
      counts.push(stats.sweeps);
    }
    expect(Math.max(...counts)).toBeLessThanOrEqual(Math.min(2 * counts[0], 24));
  },
);
