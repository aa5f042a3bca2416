// Rates of the equations themselves, and rates that are not there.
import { describe, expect, test } from "vitest";
import { decayModes, diagnostics, equationRate, simulate, spectrum } from "../../ts/index.js";
import { plotSpectrum } from "../../ts/plot/index.js";
import { converge, sweep } from "../../ts/studies/index.js";
import { expectClose } from "../support/compare.js";
import { fixture } from "../support/fixtures.js";

const codes = ({ warnings }) => warnings.map(({ code }) => code);
const byScheme = (config) => ({ ...config, space: { method: "finite-volume" } });
const level = { f: "2*chi1", g: "chi2" };

describe("decay modes to an accuracy", () => {
  test("a slab has the rates of diffusion, with Milne's length", async () => {
    const { modes, edge, warnings } = await decayModes(fixture("faults/slab"), { count: 2 });
    expect([edge, warnings]).toEqual([10, []]);
    expectClose(modes[0].rate, 0.009318, 1e-3);
    expectClose(modes[1].rate, (4 * Math.PI ** 2) / 10 / (10 + 2 * 0.1437) ** 2, 4e-3);
  });

  // Between mirrors, the modes are those of a ring that is twice as long.
  test.each([
    [25, { scattering: { f: 8, g: 12 } }],
    [6.8, {}],
    [0.93, { scattering: { f: 2.2, g: 3 } }],
    [0.79, { absorption: { f: 0.11, g: 0.11 }, reaction: { recombination: 0.3 } }],
    [2.9, { scattering: { f: 0.5, g: 0.5 } }],
    [11, { chi2: "oscillating" }],
    [2.4, { scattering: { f: 0.1, g: 0.1 } }],
  ])(
    "a ring of length %s and its half between mirrors have the rate of the dispersion relation",
    async (length, keys) => {
      const ring = { ...keys, initial: level, grid: { length, vMax: 6 }, accuracy: 1e-5 };
      const half = { ...ring, grid: { length: length / 2, vMax: 6 }, boundary: "specular" };
      const { rate, mode } = await equationRate(ring);
      for (const found of [await decayModes(ring), await decayModes(half)]) {
        expectClose(found.rate, rate, 1e-5);
        expect(found.modes).toHaveLength(mode === null ? 0 : 1);
        expect(codes(found)).not.toContain("accuracy-not-met");
      }
    },
  );

  test("two beams have a mode that oscillates, which is found on a ring and warned of between walls", async () => {
    const chi = "exp(-4*(abs(v) - 2)^2)";
    const beams = {
      chi1: chi,
      chi2: chi,
      initial: level,
      scattering: { f: 2, g: 2 },
      grid: { length: 6, vMax: 5 },
    };
    const [{ rate, im }] = (await spectrum(beams, { modes: [1] })).modes;
    const { modes } = await decayModes(beams, { count: 3 });
    const wave = modes.find(({ frequency }) => frequency > 0);
    expectClose([wave.rate, wave.frequency], [rate, im[0]], 1e-3);
    const half = { ...beams, boundary: "specular", grid: { length: 3, vMax: 5 } };
    expect(codes(await decayModes(half, { count: 3 }))).toContain("real-modes-only");
  });

  test("free flight out of a slab has no mode, and tends to the edge", async () => {
    const found = await decayModes(fixture("faults/ballistic"));
    expect([found.rate, found.modes, codes(found)]).toEqual([0.2, [], ["continuous-spectrum"]]);
  });
});

test("speeds far out in the tail of the profile leave the modes of diffuse walls alone", async () => {
  const sample = {
    chi2: "exp(-v^2)",
    boundary: "diffuse",
    initial: level,
    scattering: { f: 3, g: 2 },
    space: { method: "dg" },
  };
  const [near, far] = await Promise.all(
    [7, 12].map((vMax) =>
      decayModes({ ...sample, grid: { nx: 8, nv: 52, vMax, velocities: "gauss" } }),
    ),
  );
  expect(far.modes[0].residual).toBeLessThan(1e-9);
  expectClose(far.rate, near.rate, 1e-7);
});

describe("recombination alone is algebraic", () => {
  const box = fixture("faults/bimolecular");
  const ring = { ...box, boundary: "periodic", chi2: "heavy-tailed", grid: { length: 3, vMax: 6 } };

  test.each([
    ["decayModes", () => decayModes(box)],
    ["decayModes of a scheme", () => decayModes(byScheme(box))],
    ["decayModes on a ring", () => decayModes(ring)],
    ["spectrum", () => spectrum(ring)],
    ["spectrum of a scheme", () => spectrum(byScheme(ring))],
    ["equationRate", () => equationRate(ring)],
  ])("%s gives the rate 0", async (_, find) => {
    const found = await find();
    expect(found.rate).toBeLessThan(1e-14);
    expect(codes(found)).toContain("algebraic-decay");
  });

  test("the other modes follow, and unequal masses have a rate", async () => {
    const { modes } = await decayModes(box, { count: 2 });
    expect(modes.map(({ rate }) => rate > 0)).toEqual([false, true]);
    const unequal = await decayModes({ ...box, initial: { f: "1.1*chi1", g: "chi2" } });
    expect(unequal.warnings).toEqual([]);
    expectClose(unequal.rate, 0.1, 1e-3);
  });
});

test("a mass that is kept beside a species that leaves is no mode", async () => {
  const config = {
    reaction: { generation: 0 },
    scattering: { f: 3, g: 3 },
    absorption: { g: 0.1 },
    boundary: "specular",
    initial: { f: "0.1*chi1", g: 0 },
  };
  for (const each of [config, byScheme(config)])
    expectClose((await decayModes(each)).rate, 0.2, 1e-3);
});

test.each([3, 4, 6, 8, 12, 20, 40])(
  "an ill-conditioned rate on %i cells has no false digit",
  async (nx) => {
    const config = fixture("faults/triangular");
    const found = await decayModes({ ...config, grid: { ...config.grid, nx } });
    const exact = 1 + (0.5 * nx) / 3;
    const [{ uncertainty }] = found.modes;
    if (uncertainty < 1) expectClose(found.rate, exact, uncertainty);
    else expect(found.rate).toBeNaN();
    expect(codes(found).includes("ill-conditioned")).toBe(uncertainty > 1e-6);
  },
);

describe("the spectrum of the equation", () => {
  const ring = { initial: level, grid: { length: 20, vMax: 7 } };

  test("has the slow modes that a fine grid has, and the edge for the others", async () => {
    const found = await spectrum(ring);
    const fine = { ...ring, space: { method: "fourier" }, grid: { ...ring.grid, nx: 5, nv: 256 } };
    const rates = ({ modes }) => modes.slice(1, 3).map(({ rate }) => rate);
    expectClose(rates(found), rates(await spectrum(fine)), 1e-8);
    expect(found).toMatchObject({ mode: 1, accuracy: 1e-3, warnings: [] });
    expect([found.modes[50].rate, found.modes[50].re.length]).toEqual([found.edge, 0]);
  });

  test("is drawn with its edge, even where it has no mode", async () => {
    const found = await spectrum({ preset: "test3", accuracy: 1e-3 });
    expect(codes(found)).toEqual(["continuous-spectrum"]);
    expect(plotSpectrum(found)).toContain("continuous spectrum: rate 0.3412");
    expect(plotSpectrum(found)).not.toContain("NaN");
  });

  test.each(["gaussian", "heavy-tailed", "oscillating"])(
    "takes the exact mass of %s data",
    async (chi2) => {
      expectClose(
        (await equationRate({ initial: level, chi2 })).rhoInf,
        (1 + Math.sqrt(5)) / 2,
        1e-13,
      );
    },
  );
});

test("a default answer shows its rate where its distance is known", async () => {
  const config = {
    initial: { f: "chi1*(2 + cos(x/2))", g: "chi2" },
    grid: { length: "4*pi", vMax: 7 },
    time: { end: 40 },
  };
  const answer = await simulate(config);
  const { rate, from, to } = diagnostics.fittedRate(answer);
  expect(to).toBeLessThanOrEqual(answer.known.distance.at(-1)[1]);
  const exact = diagnostics.fittedRate(await simulate({ ...config, accuracy: 1e-8 }), { from, to });
  // The distance is known to a tenth.
  expect(Math.abs(rate - exact.rate) * (to - from)).toBeLessThan(0.1);
});

describe("sweeps", () => {
  test("give the equation's rate on a ring", async () => {
    const vary = { "grid.length": [100], epsilon: [0.01] };
    const { rows } = await sweep(fixture("faults/sweep-rate"), {
      vary,
      spectrumOnly: true,
      jobs: 1,
    });
    expectClose([rows[0].rate, rows[0].equationRate], [0.003948, 0.003948], 1e-4);
  });

  test.each([null, "finite-volume"])(
    "leave out an absent species, with the method %s",
    async (method) => {
      const one = fixture("faults/one-species");
      const config = { ...one, space: { method }, time: { end: 1 } };
      const { rows } = await sweep(config, {
        vary: { boundary: [one.boundary, "periodic"] },
        jobs: 1,
      });
      expectClose(
        rows.map(({ rate }) => rate),
        [1.025, 1],
        2e-3,
      );
    },
  );
});

describe("the densities of a convergence study", () => {
  const base = fixture("faults/converge-dg");
  const config = {
    ...base,
    space: { method: "dg", degree: 2 },
    grid: { ...base.grid, nx: 4 },
    time: { end: 1, method: "esdirk4", tolerance: 1e-9 },
  };

  test("have the order of dg, and the errors that a fine run shows", async () => {
    const { densities, distance } = await converge(config, { in: "nx" });
    expectClose(densities.l2.order, 3, 0.05);
    expectClose(densities.largest.order, 3, 0.15);
    expect(distance.errors.at(-1)).toBeGreaterThan(0);

    const places = Array.from({ length: 2000 }, (_, k) => (2 * Math.PI * (k + 0.5)) / 2000);
    const [exact, ...levels] = await Promise.all(
      [{ space: { method: "dg", degree: 7 }, nx: 16 }, { nx: 4 }, { nx: 32 }].map(
        async ({ nx, ...keys }) => {
          const run = await simulate({ ...config, ...keys, grid: { ...config.grid, nx } });
          const { rhoF, rhoG } = diagnostics.sample(run, run.final, places);
          return [...rhoF, ...rhoG];
        },
      ),
    );
    const [first, last] = levels.map(
      (level) => Math.hypot(...level.map((rho, k) => rho - exact[k])) / Math.hypot(...exact),
    );
    expectClose(densities.l2.errors[0], first, 0.05);
    expectClose(densities.l2.errors[3], last, 0.2);
  });

  test.each([
    ["upwind", 1],
    ["centered", 2],
  ])("have the order of the %s flux", async (flux, order) => {
    const study = await converge(
      { ...base, flux, time: { end: 1, dt: 0.1 } },
      { in: "nx", levels: 3, modes: [1] },
    );
    expectClose([study.densities.l2.order, study.densities.largest.order], [order, order], 0.05);
  });

  test("start from the default's grid if no method is named", async () => {
    const { isSpectral, sizes } = await converge(base, { in: "nx", levels: 3, modes: [1] });
    expect([isSpectral, sizes[0]]).toEqual([true, (await simulate(base)).config.grid.nx]);
  });
});
