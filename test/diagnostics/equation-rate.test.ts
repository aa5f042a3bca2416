import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { AbortError, ConfigError, equationRate, simulate, spectrum } from "../../ts/index.js";
import { sweepColumns } from "../../ts/formats/index.js";
import { sweep } from "../../ts/studies/index.js";
import { expectClose } from "../support/compare.js";

const wave = (k: number, config = {}) =>
  equationRate({ ...config, grid: { length: (2 * Math.PI) / k, ...config.grid } }, { rhoInf: 1 });

describe("the exact rates of the BGK equation", () => {
  test.each([
    [0.25, 0.0593005996],
    [0.5, 0.2140711558],
    [1, 0.6973691593],
  ])("a Gaussian at k = %d", async (k, rate) => {
    const found = await wave(k);
    expectClose(found.rate, rate, 1e-9);
    expect(found.mode).toBe(1);
  });

  test("its mode merges with the continuous spectrum at k = √(π/2)", async () => {
    const k = Math.sqrt(Math.PI / 2);
    expect(await wave(k * (1 + 1e-6))).toMatchObject({ rate: 1, mode: null, edge: 1 });
    const { rate, mode } = await wave(k * (1 - 1e-6));
    // Near the edge, I = √(π/2)/k − (1 − rate)/k².
    expectClose(1 - rate, 1e-6 * k * k, 1e-4);
    expect(mode).toBe(1);
  });

  test.each([0.01, 0.5, 1.5, 1.57])("a uniform profile at k = %d", async (k) => {
    expectClose(
      (await wave(k, { chi1: "1", chi2: "1", grid: { vMax: 1 } })).rate,
      1 - k / Math.tan(k),
      1e-9,
    );
    const box = { chi1: "abs(v) < 1", chi2: (v: number) => Number(Math.abs(v) < 1) };
    expectClose((await wave(k, box)).rate, 1 - k / Math.tan(k), 1e-9);
  });

  test.each([0.3, 2])("two narrow beams at k = %d, as for Goldstein and Taylor", async (k) => {
    const beams = "exp(-1e7*(abs(v) - 1)^2)";
    const rate = (1 - Math.sqrt(Math.max(1 - 4 * k * k, 0))) / 2;
    expectClose(
      (await wave(k, { chi1: beams, chi2: beams, grid: { vMax: 2, length: (2 * Math.PI) / k } }))
        .rate,
      rate,
      1e-6,
    );
  });
});

test("Test 3 decays at 1/ρ∞, the edge of the continuous spectrum", async () => {
  const { rate, mode, rhoInf } = await equationRate({ preset: "test3" });
  expectClose([rhoInf, 1 / rate], [2.93122279, 2.93122279], 1e-9);
  expect(mode).toBe(null);
});

test("it keeps its digits down to the diffusion limit", async () => {
  const { rate } = await equationRate({ epsilon: 1e-6, grid: { length: "2*pi" } }, { rhoInf: 2 });
  expectClose(rate, (2 ** 3 + 1 / 2) / (2 ** 2 + 1), 1e-10);
});

test("with strong scattering the reaction of mode 0 is slowest", async () => {
  const found = await equationRate(
    { scattering: { f: 9, g: 9 }, grid: { length: 0.1 } },
    { rhoInf: 2 },
  );
  expect(found).toMatchObject({ rate: 2.5, mode: 0, edge: 9.5 });
});

test("a species that never collides does not decay", async () => {
  const found = await equationRate({
    reaction: { generation: 0 },
    initial: { f: "2*chi1", g: "chi2" },
  });
  expect(found).toMatchObject({ rate: 0, mode: null });
});

test("it is the limit of the spectrum on random profiles, complex roots included", async () => {
  const real = (min: number, max: number) =>
    fc.integer({ min: 100 * min, max: 100 * max }).map((n) => n / 100);
  const humps = fc
    .tuple(real(0, 2.5), real(0.1, 0.6))
    .map(([at, width]) => `exp(-(v - ${at})^2/${width}) + exp(-(v + ${at})^2/${width}) + 0.001`);
  const cases = fc.record({
    chi1: humps,
    chi2: humps,
    length: real(3, 16),
    rhoInf: real(0.7, 1.4),
    sigma: real(0, 1),
    epsilon: real(0.5, 1),
    isSame: fc.boolean(),
  });
  let complex = 0;
  for (const { length, rhoInf, sigma, isSame, ...keys } of fc.sample(cases, {
    seed: 3,
    numRuns: 24,
  })) {
    // Two equal species that only scatter make every root double.
    const kind = isSame
      ? {
          chi2: keys.chi1,
          reaction: { generation: 0, recombination: 0 },
          scattering: { f: 1, g: 1 },
        }
      : { scattering: { f: sigma } };
    const config = {
      ...keys,
      ...kind,
      space: { method: "fourier" },
      grid: { nx: 9, nv: 128, vMax: 4, length, velocities: "gauss" },
    };
    const found = await equationRate(config, { rhoInf });
    const scheme = await spectrum(config, { rhoInf });
    // Near the edge the velocities converge slowly.
    const isClear = found.rate < 0.85 * found.edge;
    expectClose(scheme.rate, found.rate, isClear ? 1e-5 : 0.1);
    if (isClear) expect(found.mode).toBe(scheme.mode);
    if (isClear && Math.abs(scheme.modes[scheme.mode].im[0]) > 0.01) complex++;
  }
  expect(complex).toBeGreaterThanOrEqual(3);
});

describe("the equilibrium is that of the data, with no grid", () => {
  test.each([
    "chi1*v^2",
    "(x < 1)*(abs(v - 3) < 0.01)*50*pi",
    "1e6*exp(-1e6*((x - 1)^2 + (v - 2)^2))",
    (x: number, v: number) => Math.PI * Number(x < 1 && Math.abs(v) < 0.5),
  ])("%s", async (f) => {
    const { rhoInf, warnings } = await equationRate({
      grid: { nx: 3, nv: 2 },
      initial: { f, g: 0 },
    });
    expectClose(rhoInf, (1 + Math.sqrt(5)) / 2, 1e-9);
    expect(warnings).toEqual([]);
  });

  test("a jump along a curve warns", async () => {
    const { rhoInf, warnings } = await equationRate({
      initial: { f: "(x - 1)^2 + v^2 < 1", g: 0 },
    });
    expectClose(rhoInf, (1 + Math.sqrt(5)) / 2, 1e-3);
    expect(warnings).toMatchObject([{ code: "unconverged-averages" }]);
  });

  test("random data have that of their grid", async () => {
    const config = { preset: "test4", time: { end: 0 } };
    expect((await equationRate(config)).rhoInf).toBe((await simulate(config)).rhoInf);
  });
});

test.each([
  [{ boundary: "diffuse" }, "boundary", /needs a torus/],
  [{ scattering: { f: "x" } }, "scattering.f", /constant coefficients/],
  [{ chi1: Array(32).fill(1) }, "chi1", /give an expression/],
  [{ chi2: "cos(v)" }, "chi2", /positive and even/],
  [{ reaction: { recombination: 0 } }, "reaction.recombination", /no steady state/],
])("it refuses %j", async (config, path, message) => {
  const error = await equationRate(config, { rhoInf: 1 }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ConfigError);
  expect(error).toMatchObject({ path, message: expect.stringMatching(message) });
});

test("a signal cancels it", async () => {
  await expect(equationRate({}, { rhoInf: 1, signal: AbortSignal.abort() })).rejects.toThrow(
    AbortError,
  );
});

test("a sweep has a column for it, whatever the method", async () => {
  const config = {
    grid: { nx: 5, nv: 8, vMax: 9, length: "4*pi" },
    initial: { f: "chi1", g: "chi2" },
    time: { end: 0.01 },
  };
  const found = await sweep(config, {
    vary: { "space.method": ["finite-volume", "dg"], boundary: ["periodic", "diffuse"] },
    jobs: 1,
  });
  const rate = expect.closeTo(0.2140711558, 9);
  expect(sweepColumns(found).equationRate).toEqual([rate, null, rate, null]);
});
