import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseConfig } from "../../ts/formats/index.js";
import { AbortError, decayModes, diagnostics, simulate, spectrum } from "../../ts/index.js";
import { plotModes } from "../../ts/plot/index.js";
import { sweep } from "../../ts/studies/index.js";
import { expectClose, largest } from "../support/compare.js";
import { denseModes, randomSlabs } from "../support/dense-modes.js";

const folder = "test/fixtures/reference-modes";
const references = readdirSync(folder)
  .filter((name) => name.endsWith(".json"))
  .map((name) => JSON.parse(readFileSync(`${folder}/${name}`, "utf8")));
const slab = parseConfig(readFileSync("examples/lit-slab.toml"));
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const numbersOf = (modes) => modes.flatMap(({ rate, frequency }) => [rate, frequency]);

test.each(references)(
  "$name has the modes of an independent solver",
  async ({ config, expected }) => {
    const found = await decayModes(config, { count: 3 });
    expectClose(numbersOf(found.modes), numbersOf(expected.modes), 1e-10);
    expect(largest(found.modes.map(({ residual }) => residual))).toBeLessThan(1e-9);
    expect(codes(found)).not.toContain("unconverged-modes");
  },
);

test.each([
  [1, ["0.608072"]],
  [5, ["0.0810933", "0.341216"]],
])("a slab of length %d between vacuums has the published rates", async (length, published) => {
  const { modes, warnings } = await decayModes(
    {
      chi1: "1",
      chi2: "1",
      reaction: { generation: 0, recombination: 0 },
      scattering: { f: 1, g: 1 },
      boundary: "vacuum",
      space: { method: "dg", degree: 5 },
      grid: { length, vMax: 1, nx: 12, faces: { smallest: 0.005 }, nv: 32, velocities: "gauss" },
    },
    { count: published.length },
  );
  expect(modes.map(({ rate }) => rate.toPrecision(6))).toEqual(published);
  expect(warnings).toEqual([]);
});

describe("on random uniform rings", () => {
  const level = fc.constantFrom(0.1, 0.4, 1, 3);
  const rings = fc.sample(
    fc.noBias(
      fc.record({
        grid: fc.record({
          nx: fc.integer({ min: 3, max: 40 }),
          nv: fc.constantFrom(4, 8, 14),
          vMax: fc.constantFrom(3, 6),
          length: fc.constantFrom(1, 3, 10, 40),
        }),
        flux: fc.constantFrom("upwind", "lax-friedrichs", "centered"),
        chi2: fc.constantFrom("gaussian", "heavy-tailed"),
        epsilon: fc.constantFrom(1, 0.3),
        reaction: fc.record({ generation: level, recombination: level }),
        scattering: fc.oneof(fc.constant({}), fc.record({ f: level, g: level })),
        absorption: fc.oneof(fc.constant({}), fc.record({ f: level, g: level })),
        initial: fc.record({ f: level.map((size) => `${size}*chi1`), g: fc.constant("chi2") }),
      }),
    ),
    { seed: 27, numRuns: 40 },
  );

  test("the waves and the search both find the slowest eigenvalues of the spectrum", async () => {
    let doubts = 0;
    for (const ring of rings) {
      const exact = await spectrum(ring);
      const waves = await decayModes(ring, { count: 2 });
      expect(waves.rate).toBe(exact.rate);
      expect(codes(waves)).not.toContain("unconverged-modes");
      // Values at the nodes hide that the ring is uniform.
      const generation = new Array(ring.grid.nx).fill(ring.reaction.generation);
      const searched = await decayModes(
        { ...ring, reaction: { ...ring.reaction, generation } },
        { count: 2 },
      );
      if (codes(searched).includes("unconverged-modes")) doubts++;
      else {
        const [found, expected] = [searched, waves].map(({ modes }) =>
          modes.map(({ rate }) => rate),
        );
        expectClose(found, expected, 1e-8, largest(numbersOf(waves.modes)) + exact.modes[0].rate);
      }
    }
    expect(doubts).toBeLessThanOrEqual(4);
  });
});

test("on random problems with walls it finds the modes of a dense solve", async () => {
  for (const config of randomSlabs(60, 14)) {
    const found = await decayModes(config, { count: 2 });
    expect(codes(found)).not.toContain("unconverged-modes");
    expectClose(numbersOf(found.modes), numbersOf(await denseModes(found, 2)), 1e-7);
  }
});

describe("a run from F∞ and a little of a mode", () => {
  const ring = {
    grid: { nx: 12, nv: 16, vMax: 4 },
    chi2: "heavy-tailed",
    initial: { f: "2*chi1", g: "chi2" },
  };
  test.each([
    ["the lit slab", slab],
    ["a ring with dg", references.find(({ name }) => name.includes("ring")).config],
    [
      "a ring of finite volumes",
      { ...ring, flux: "upwind", scattering: { f: 1 }, grid: { ...ring.grid, length: 9 } },
    ],
    [
      "Fourier modes",
      { ...ring, space: { method: "fourier" }, epsilon: 0.7, absorption: { f: 0.2, g: 0.1 } },
    ],
  ])("follows that mode, in %s", async (_, config) => {
    const { modes, steady } = await decayModes(config, { count: 2 });
    const size = 1e-7;
    for (const { rate, frequency, imaginary, ...shape } of modes) {
      const [f, g] = ["f", "g"].map((key) =>
        steady[key].map((value, k) => value + size * shape[key][k]),
      );
      const end = 1 / rate;
      const time = {
        end,
        tolerance: 1e-7,
        method: config.space?.method === "fourier" ? null : "esdirk4",
      };
      const result = await simulate({ ...config, initial: { f, g, allowNegative: true }, time });
      for (const key of ["f", "g"]) {
        const expected = shape[key].map(
          (value, k) =>
            (value * Math.cos(frequency * end) -
              (imaginary?.[key][k] ?? 0) * Math.sin(frequency * end)) /
            Math.E,
        );
        const found = result.final[key].map((value, k) => (value - steady[key][k]) / size);
        expectClose(found, expected, 1e-4, largest([...shape.f, ...shape.g]));
      }
      if (frequency === 0)
        expectClose(diagnostics.fittedRate(result, { from: 0 }).rate, rate, 1e-5);
    }
  });
});

test("the lifetime of a film in SI units is that of the diffusion equation", async () => {
  const { rate, modes, warnings } = await decayModes({
    grid: {
      length: 5e-7,
      vMax: 7e5,
      nx: 14,
      faces: { smallest: 1e-10 },
      nv: 24,
      velocities: "gauss",
    },
    space: { method: "dg", degree: 4 },
    chi1: "exp(-(v/1e5)^2/2)",
    chi2: "exp(-(v/1e5)^2/2)",
    reaction: { generation: 0, recombination: 1e-16 },
    scattering: { f: 1e14, g: 1e14 },
    absorption: { f: 1e7, g: 1e7 },
    boundary: { diffuse: 1 - 2.5e-5 },
  });
  // 1/τ + 2 S/L for a small S L/D, to its second order.
  const velocity = (1e5 * Math.sqrt(2 / Math.PI) * 2.5e-5) / 2;
  expectClose(rate, 1e7 + ((2 * velocity) / 5e-7) * (1 - (velocity * 5e-7) / 1e-4 / 6), 1e-5);
  expect(largest([...modes[0].rhoF, ...modes[0].rhoG])).toBeCloseTo(1, 14);
  expect(warnings).toEqual([]);
});

test("the lit slab takes one factorization and a few solves", async () => {
  const shares = [];
  const found = await decayModes(slab, { onProgress: ({ progress }) => shares.push(progress) });
  expect(shares.length).toBeLessThanOrEqual(20);
  expect(shares).toEqual([...shares].sort((a, b) => a - b));
  expect(shares.at(-1)).toBe(1);
  expect(found.warnings).toEqual([]);
  expect(plotModes(found)).toContain("mode 1: rate 0.09641");
});

test("it warns of a mode of the velocity grid, and where rounding hides a rate", async () => {
  expect(codes(await decayModes({ preset: "test3" }))).toEqual(["grid-mode"]);
  const stiff = { ...slab, scattering: { f: 1e7, g: 1e7 } };
  expect(codes(await decayModes(stiff))).toContain("unconverged-modes");
});

test("it can be cancelled, with the modes so far", async () => {
  for (const config of [{ preset: "beams" }, { preset: "test3" }]) {
    const controller = new AbortController();
    const onProgress = ({ progress }) => progress > 0.25 && controller.abort();
    const error = await decayModes(config, { signal: controller.signal, onProgress }).catch(
      (thrown) => thrown,
    );
    expect(error).toBeInstanceOf(AbortError);
    expect(codes(error.partial)).toContain("unconverged-modes");
  }
});

test.each([
  [
    { ...slab, grid: { ...slab.grid, nx: 1000 } },
    {},
    /^grid of 5000 × 24 nodes is too large.*limit of 10,000,000/,
  ],
  [slab, { count: 0 }, /^count must be an integer from 1 to the limit of 50, got 0/],
  [slab, { modes: 2 }, /unknown option "modes"/],
  ...[{ space: { method: "finite-volume" } }, {}].flatMap((method) => [
    [{ ...method, boundary: "diffuse" }, {}, /^initial is required/],
    [{ ...method, absorption: { f: 1 }, initial: { f: 0, g: 0 } }, {}, /grows without end/],
  ]),
])("what it cannot do is refused: %#", (config, options, message) =>
  expect(decayModes(config, options)).rejects.toThrow(message),
);

test("a sweep has the rate of the slowest mode, with or without steps", async () => {
  const vary = { light: [0, 10] };
  const short = { ...slab, time: { end: 0.1, dt: 0.1 } };
  for (const options of [{}, { spectrumOnly: true }]) {
    const { rows } = await sweep(short, { vary, jobs: 1, ...options });
    expectClose(rows[1].rate, 0.0964112837, 1e-8);
    expectClose(rows[1].discreteRate, Math.log1p(0.1 * rows[1].rate) / 0.1, 1e-13);
  }
});
