import { describe, expect, test } from "vitest";
import { AbortError, type Config, simulate, spectrum } from "../../ts/index.js";
import { extrapolate } from "../../ts/studies/extrapolation.js";
import { converge } from "../../ts/studies/index.js";
import { fluxes, riccati, small, smooth } from "../support/cases.js";
import { expectClose } from "../support/compare.js";

const test3: Config = { preset: "test3", time: { end: 10 } };
const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe("on Test 3 to t = 10", () => {
  test("both methods have their order, and one limit", async () => {
    const tight = await simulate({
      ...test3,
      time: { end: 10, method: "tr-bdf2", tolerance: 1e-11 },
    });
    for (const [method, order] of [
      ["backward-euler", 1],
      ["tr-bdf2", 2],
    ] as const) {
      const study = await converge({ ...test3, time: { end: 10, method } }, { in: "dt" });
      expect(study).toMatchObject({ expectedOrder: order, mode: 0, warnings: [] });
      expectClose([study.distance.order, study.rate.order], [order, order], 0.05);
      expectClose(study.distance.extrapolated, tight.history.distance.at(-1), 1e-6);
      expectClose(study.rate.extrapolated, 1 / tight.rhoInf, 1e-8);
    }
  });

  test("all fluxes have their order, and one limit", async () => {
    const limits = [];
    for (const flux of fluxes) {
      const { distance, rate, mode, sizes } = await converge({ ...test3, flux }, { in: "nx" });
      const order = flux === "centered" ? 2 : 1;
      expectClose([distance.order, rate.order], [order, order], 0.05);
      expect([mode, ...sizes.slice(0, 3)]).toEqual([1, 101, 201, 401]);
      limits.push([distance.extrapolated, rate.extrapolated]);
    }
    for (const limit of limits) expectClose(limit, limits[2], 1e-7);
  });
});

describe("the limit is the exact one", () => {
  test.each(fluxes)("for the rate of two velocities, with the %s flux", async (flux) => {
    const k = 0.3;
    const grid = { nx: 21, nv: 2, vMax: 2, length: (2 * Math.PI) / k };
    const initial = { f: `chi1*(1 + 0.1*cos(${k}*x))`, g: "chi2" };
    const { rate } = await converge({ ...small, grid, initial, flux }, { in: "nx" });
    const error = Math.abs(rate.extrapolated / ((1 - Math.sqrt(1 - 4 * k * k)) / 2) - 1);
    expect(error).toBeLessThan(1e-7);
    expect(error).toBeLessThan(rate.uncertainty + 1e-12);
  });

  test("for the rate of the Gaussian, in nv", async () => {
    const grid = { nx: 30_001, nv: 8, vMax: 8, length: 4 * Math.PI };
    const config = {
      grid,
      flux: "centered",
      initial: { f: "chi1", g: "chi2" },
      time: { end: 1e-3 },
    } as const;
    const { rate, expectedOrder } = await converge(config, { in: "nv", levels: 5, modes: [1] });
    expect(expectedOrder).toBeNull();
    expectClose(rate.extrapolated, 0.2140711558, 1e-7);
  });

  test("for the distance of homogeneous data", async () => {
    const initial = { f: "3*chi1", g: "0.5*chi2" };
    const { distance } = await converge({ ...small, initial }, { in: "dt" });
    const rho = riccati(3, 0.5, 100);
    const exact = (riccati(3, 0.5, 1) - rho) * Math.sqrt(Math.PI * (rho + 1 / rho));
    expectClose(distance.extrapolated, exact, distance.uncertainty);
    expectClose(distance.errors.at(-1), distance.values.at(-1) / exact - 1, 1e-3);
  });
});

describe("on a mesh", () => {
  const base = { ...small, flux: "upwind", grid: { ...small.grid, length: Math.PI } } as const;
  const uniform = converge(base, { in: "nx" });

  test.each([
    ["s + sin(2*pi*s)/8", [9, 17, 33]],
    [{ smallest: 0.1 }, [9, 17, 33]],
    [
      [0, 0.1, 0.5, 0.7, 1, 1.6, 2, 2.2, 3, Math.PI],
      [9, 18, 36],
    ],
  ])("the faces %j are refined towards the limit of equal cells", async (faces, sizes) => {
    const study = await converge({ ...base, grid: { ...base.grid, faces } }, { in: "nx" });
    expect(study.sizes.slice(0, 3)).toEqual(sizes);
    expectClose(study.distance.order, 1, 0.05);
    expectClose(study.distance.extrapolated, (await uniform).distance.extrapolated, 1e-5);
    expect(study.rate.extrapolated).toBeNull();
    expect(study.warnings).toEqual([
      { code: "no-spectrum", message: expect.stringContaining("grid.faces") },
    ]);
  });

  test("Gauss velocities reach the rate of the Gaussian with few nodes", async () => {
    const grid = { nx: 30_001, nv: 12, vMax: 8, length: 4 * Math.PI, velocities: "gauss" } as const;
    const config = {
      grid,
      flux: "centered",
      initial: { f: "chi1", g: "chi2" },
      time: { end: 1e-3 },
    } as const;
    const { rate } = await converge(config, { in: "nv", levels: 3, modes: [1] });
    expectClose(rate.values[2], 0.2140711558, 1e-7);
  });
});

test("the first level is the configuration's own run, and λ stays as it is there", async () => {
  const config = { ...small, lambda: "dx/2dt" };
  const { history, config: resolved } = await simulate(config);
  const { distance, rate } = await converge(config, { in: "dt", levels: 3 });
  const finest = await simulate({ ...resolved, time: { end: 1, dt: 0.0625 } });
  expect([distance.values[0], distance.values[2]]).toEqual([
    history.distance[4],
    finest.history.distance[16],
  ]);
  expect(rate.values[0]).toBe((await spectrum(config)).discreteRate);
});

test("a rate that viscosity hides behind mode 0 is not taken for converged", async () => {
  const study = await converge({ preset: "test3", time: { end: 0.1 } }, { in: "nx", levels: 3 });
  expect(study.mode).toBe(1);
  expectClose(study.rate.extrapolated, 0.266199, 1e-3);
  expect(study.warnings.at(-1).message).toMatch(/at nx = 101 mode 0 is slower, at 0.341155/);
});

test.each([
  [300, 0.3],
  [60, 0.0003],
])("a distance at round-off has no order (t = %d, Δt = %d)", async (end, dt) => {
  const study = await converge({ ...small, time: { end, dt } }, { in: "dt", levels: 3 });
  expect(study.distance).toMatchObject({ order: null, extrapolated: null });
  expect(codes(study)).toEqual(["round-off"]);
});

test("a study says where it is not to be trusted", async () => {
  const rough = { preset: "test4", time: { end: 3, method: "tr-bdf2" } } as const;
  const study = await converge(rough, { in: "dt", levels: 3 });
  expect(codes(study)).toEqual(expect.arrayContaining(["redone-steps", "not-asymptotic"]));
});

describe("extrapolation", () => {
  const fit = (values: number[], expected = null, spacings = [1, 1 / 2, 1 / 4]) =>
    extrapolate(
      values.map((value, n) => ({ value, spacing: spacings[n], noise: 1e-14 })),
      "linear",
      { power: expected },
    );

  test("finds any order on uneven levels, and takes out two terms of a known one", () => {
    const spacings = [1 / 3, 1 / 5, 1 / 9];
    const { estimate } = fit(
      spacings.map((h) => 2 - h ** 1.7),
      null,
      spacings,
    );
    expectClose([estimate.order, estimate.extrapolated], [1.7, 2], 1e-12);
    const twoTerms = spacings.map((h) => 2 + h ** 2 + h ** 3 / 2);
    expectClose(fit(twoTerms, 2, spacings).estimate.extrapolated, 2, 1e-14);
  });

  test.each([
    ["constant", [1, 1, 1], 1, false],
    ["diverging", [1, 2, 4], null, true],
    ["creeping", [1, 2, 2.9], null, true],
    ["alternating", [1, 2, 1.9], 1.9, true],
    ["flat and then moving", [1, 1, 2], null, true],
  ])(
    "claims nothing of %s values that they do not show",
    (_, values, extrapolated, isIrregular) => {
      expect(fit(values)).toMatchObject({ estimate: { extrapolated }, isIrregular });
    },
  );
});

test("a cancelled study keeps its levels, and progress rises to 1", async () => {
  const controller = new AbortController();
  const shares = [];
  const onProgress = ({ level }) => level === 3 && controller.abort();
  const error = await converge(small, { in: "dt", onProgress, signal: controller.signal }).catch(
    (error) => error,
  );
  expect(error).toBeInstanceOf(AbortError);
  expect(error.partial.sizes).toEqual([0.25, 0.125, 0.0625]);
  await expect(converge(small, { in: "nx", signal: controller.signal })).rejects.toMatchObject({
    partial: { sizes: [] },
  });
  await converge(small, {
    in: "nx",
    levels: 3,
    onProgress: ({ progress }) => shares.push(progress),
  });
  expect(shares).toEqual([...shares].sort((a, b) => a - b));
  expect(shares.at(-1)).toBe(1);
});

test.each([
  [small, undefined, "in", /"dt", "nx", "nv" or "degree", got undefined/],
  [small, { in: "dt", levels: 2 }, "levels", /from 3 to 20, got 2/],
  [small, { in: "dt", level: 4 }, "level", /unknown option/],
  [{ preset: "test4" }, { in: "nx" }, "initial.f", /"random".*refine dt/],
  [{ ...small, chi1: [1, 2, 3, 3, 2, 1] }, { in: "nv" }, "chi1", /give an expression/],
  [test3, { in: "nx", levels: 20 }, "grid.nx", /level 13 of 20 is too fine/],
])("%j with %j is refused", async (config, options, path, message) => {
  const refusal = { name: "ConfigError", path, message: expect.stringMatching(message) };
  await expect(converge(config, options)).rejects.toMatchObject(refusal);
});

describe("Fourier modes", () => {
  test("converge spectrally in nx, to the finest value", async () => {
    const study = await converge(smooth({ grid: { nx: 5 } }), { in: "nx" });
    expect(study).toMatchObject({
      sizes: [5, 10, 20, 40],
      isSpectral: true,
      expectedOrder: null,
      warnings: [],
    });
    const { history } = await simulate(smooth({ grid: { nx: 64 }, time: { tolerance: 1e-11 } }));
    expectClose(study.distance.extrapolated, history.distance.at(-1), 1e-8);
  });

  test("do not where the data have a kink", async () => {
    const config = smooth({ grid: { nx: 16 }, initial: { f: "chi1*(1 + abs(x - pi))" } });
    const study = await converge(config, { in: "nx" });
    expect(codes(study)).toEqual(expect.arrayContaining(["not-asymptotic", "unresolved-data"]));
  });

  test("have order 5 in dt, or better", async () => {
    const study = await converge(smooth({ time: { dtMax: 0.1 } }), { in: "dt" });
    expect([study.expectedOrder, study.warnings]).toEqual([5, []]);
    expect(study.distance.order).toBeGreaterThan(4.5);
  });
});

describe("discontinuous Galerkin", () => {
  const config = (degree: number, nx: number) =>
    smooth({
      space: { method: "dg", degree },
      grid: { nx },
      time: { end: 1, method: "esdirk4", dt: 0.02 },
    });

  test("reaches one limit in nx and in the degree", async () => {
    const inCells = await converge(config(2, 6), { in: "nx" });
    const inDegree = await converge(config(7, 12), { in: "degree" });
    expect(inCells).toMatchObject({ sizes: [6, 12, 24, 48], expectedOrder: 3 });
    expect(inCells.distance.order).toBeGreaterThan(2.7);
    expect(inDegree).toMatchObject({ sizes: [5, 6, 7, 8], isSpectral: true });
    expectClose(inCells.distance.extrapolated, inDegree.distance.extrapolated, 1e-6);
    expect([codes(inCells), codes(inDegree)]).toEqual([["no-spectrum"], ["no-spectrum"]]);
  });

  test("has order 4 in dt with ESDIRK4", async () => {
    const study = await converge(
      { ...config(2, 6), time: { end: 1, method: "esdirk4", dt: 0.1 } },
      { in: "dt" },
    );
    expectClose(study.distance.order, study.expectedOrder, 0.1);
    expect(study.expectedOrder).toBe(4);
  });

  test("is the only method with a degree", async () => {
    await expect(converge(smooth(), { in: "degree" })).rejects.toThrow('set it to "dg"');
  });
});
