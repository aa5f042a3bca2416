import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { type Config, simulate } from "../../ts/index.js";
import { seeded, uniform } from "../support/cases.js";
import { expectClose, mass } from "../support/compare.js";

const grid = { nx: 9, nv: 6, length: 4.5, vMax: 3 };
const dx = 0.5;
const dv = 1;

/** The mass of f on the grid, which must come with no warning. */
async function massOf(f, rest: Config = { grid }) {
  const result = await simulate({ initial: { f, g: 0 }, time: { end: 0 }, ...rest });
  expect(result.warnings.filter(({ code }) => !code.endsWith("profile"))).toEqual([]);
  return mass(result, result.final.f);
}

describe("on the default grid", () => {
  const blob = (x, v) => 0.01 + Math.exp(-((x - 1) ** 2 + (v - 1) ** 2) / 2e-4) / (2e-4 * Math.PI);
  const background = 0.24 * Math.PI;

  test.each([
    ["(x-1)^2 + v^2 < 0.05^2", Math.PI / 400, 1e-4],
    ["(x-2)^2 + (v-2)^2 < 0.05^2", Math.PI / 400, 1e-4],
    ["chi1*exp(-(x-1)^2/2e-10)/(1e-5*sqrt(2*pi))", 1, 1e-9],
    ["0.01 + exp(-((x-1)^2 + (v-1)^2)/2e-4)/(2e-4*pi)", 1 + background, 1e-9],
    ["0.01 + exp(-(x-1)^2/2e-4)*exp(-(v-1)^2/2e-4)/(2e-4*pi)", 1 + background, 1e-9],
    [blob, 1 + background, 1e-9],
    ["(abs(v)<1)*sqrt(1-v^2)", Math.PI ** 2 / 2, 1e-9],
    ["if(abs(v)<1, sqrt(1-v^2), 0)", Math.PI ** 2 / 2, 1e-9],
    ["chi1*(abs(x-1.5)<1)*exp(-1/(1-(x-1.5)^2))", 0.443993816168, 1e-9],
    ["chi1*heaviside(1.234 - x)", 1.234, 1e-9],
    ["chi1*(1 + erf(1000*(x - 1)))", 2 * (Math.PI - 1), 1e-9],
  ])("%s has its mass", async (f, exact, tolerance) => {
    expectClose(await massOf(f, { space: { method: "finite-volume" } }), exact, tolerance);
  });
});

describe("a feature of a fiftieth of a cell, anywhere,", () => {
  const a = dx / 100;
  const b = dv / 100;
  const radius = `((x-X)/${a})^2 + ((v-V)/${b})^2`;
  const squared = (x, v) => (x / a) ** 2 + (v / b) ** 2;
  const shapes = {
    disc: [`${radius} < 1`, (x, v) => Number(squared(x, v) < 1), Math.PI * a * b],
    box: [
      `(abs(x-X) < ${a})*(abs(v-V) < ${b})`,
      (x, v) => Number(Math.abs(x) < a && Math.abs(v) < b),
      4 * a * b,
    ],
    blob: [`exp(-4*(${radius}))`, (x, v) => Math.exp(-4 * squared(x, v)), (Math.PI * a * b) / 4],
    cone: [
      `max(0, 1 - sqrt(${radius}))`,
      (x, v) => Math.max(0, 1 - Math.sqrt(squared(x, v))),
      (Math.PI * a * b) / 3,
    ],
    "slanted strip": [
      `(abs(x-X - (v-V)/4) < ${a})*(abs(v-V) < 0.4)`,
      (x, v) => Number(Math.abs(x - v / 4) < a && Math.abs(v) < 0.4),
      1.6 * a,
    ],
  } as const;
  // Faces and corners of cells are places too.
  const places = [
    [2, 0],
    [1.25, 0.5],
    ...fc.sample(fc.tuple(uniform(0.5, 4), uniform(-2, 2)), { seed: seeded.seed, numRuns: 4 }),
  ];

  test.each(Object.entries(shapes))("is found: a %s", async (_name, [source, shape, exact]) => {
    for (const [n, [X, V]] of places.entries()) {
      const level = n % 2;
      const asExpression = await massOf(`${level} + (${source})`, { grid, parameters: { X, V } });
      const asFunction = await massOf((x, v) => level + shape(x - X, v - V));
      expectClose([asExpression - 27 * level, asFunction - 27 * level], [exact, exact], 0.01);
    }
  });

  test("is found on a mesh, and along x with Gauss velocities", async () => {
    const mesh = { ...grid, faces: "s^2", velocities: "gauss" } as const;
    for (const f of ["abs(x - 3.1) < 0.005", (x) => Number(Math.abs(x - 3.1) < 0.005)]) {
      expectClose(await massOf(f, { grid: mesh }), 0.06, 1e-9);
    }
  });
});

test("an integrable singularity on a face has its mass", async () => {
  expectClose(await massOf("1/sqrt(x)"), 12 * Math.sqrt(4.5), 1e-5);
});
