import { describe, expect, test } from "vitest";
import { type Config, simulate } from "../../ts/index.js";
import { expectClose, expectCloseByVelocity, sum } from "../support/compare.js";

const grid = { nx: 7, nv: 4, length: 3.5, vMax: 2 };
const dx = 0.5;
const dv = 1;

async function start(initial: Config["initial"], rest: Config = {}) {
  return simulate({ grid, initial: { g: 1, ...initial }, time: { end: 0 }, ...rest });
}

/** A value for each cell, from the cell's lower corner. */
function cells(value: (x: number, v: number) => number): number[] {
  return Array.from({ length: 28 }, (_, k) => value(dx * Math.floor(k / 4), dv * (k % 4) - 2));
}

describe("cell averages", () => {
  // Each is the mixed derivative of its primitive.
  test.each([
    ["exp(x - 20*v)", (x, v) => -Math.exp(x - 20 * v) / 20],
    ["2 + cos(9*x + v)", (x, v) => 2 * x * v - Math.cos(9 * x + v) / 9],
    ["x^2*v^2 + 1", (x, v) => (x * v) ** 3 / 9 + x * v],
    ["(x + v + 3)^3", (x, v) => (x + v + 3) ** 5 / 20],
    [(x, v) => 2 + Math.cos(9 * x + v), (x, v) => 2 * x * v - Math.cos(9 * x + v) / 9],
  ])("of %s are exact", async (f, primitive) => {
    const alongX = (x, v) => primitive(x + dx, v) - primitive(x, v);
    const exact = cells((x, v) => (alongX(x, v + dv) - alongX(x, v)) / (dx * dv));
    expectCloseByVelocity((await start({ f })).final.f, exact, 4, 1e-13);
  });

  test.each([1.2, 1.26, 1.003])("of a jump at %d are its share of the cell", async (at) => {
    const exact = cells((x) => Math.min(1, Math.max(0, (at - x) / dx)));
    expectClose((await start({ f: `x < ${at}` })).final.f, exact, 1e-11);
  });

  test("are over the true cells of a mesh, and in x alone with Gauss velocities", async () => {
    const faces = [0, 0.1, 0.15, 1, 1.5, 3, 3.4, 3.5];
    for (const f of ["exp(x)*v^2 + (x + v)^2", (x, v) => Math.exp(x) * v * v + (x + v) ** 2]) {
      for (const velocities of ["uniform", "gauss"] as const) {
        const { final, v } = await start({ f }, { grid: { ...grid, faces, velocities } });
        const spread = velocities === "uniform" ? dv ** 2 / 12 : 0;
        const exact = Array.from(final.f, (_, k) => {
          const a = faces[k >> 2];
          const b = faces[(k >> 2) + 1];
          const u = v[k % 4];
          const primitive = (x) => Math.exp(x) * (u * u + spread) + (x + u) ** 3 / 3 + spread * x;
          return (primitive(b) - primitive(a)) / (b - a);
        });
        expectCloseByVelocity(final.f, exact, 4, 1e-13);
      }
    }
  });

  test("treat chi1 as the value of the cell", async () => {
    const { final, chi1 } = await start({ f: "chi1" });
    expectClose(final.f.subarray(0, 4), chi1, 1e-15);
  });
});

test("all forms of the same data give the same state", async () => {
  const flat = cells((x, v) => x + dx / 2 + (v + dv / 2) ** 2);
  const rows = Array.from({ length: 7 }, (_, i) => flat.slice(4 * i, 4 * i + 4));
  const typedRows = rows.map((row) => Float64Array.from(row));
  for (const f of [
    flat,
    Float64Array.from(flat),
    rows,
    typedRows,
    "x + v^2",
    (x, v) => x + v * v,
  ]) {
    expect([...(await start({ f, sampling: "midpoint" })).final.f]).toEqual(flat);
  }
  expect([...(await start({ f: 2.5 })).final.f]).toEqual(cells(() => 2.5));
});

test("all forms of a profile are scaled to unit mass", async () => {
  for (const chi1 of ["k + v^2", (v) => 1 + v * v, [13, 5, 5, 13]]) {
    const result = await start({ f: 1 }, { chi1, parameters: { k: 1 } });
    expectClose(result.chi1, [13 / 36, 5 / 36, 5 / 36, 13 / 36], 1e-15);
  }
});

test("a profile from single precision is made even", async () => {
  const chi1 = Float32Array.of(1e-3, 1.0000001, 1, 1.000002e-3);
  const result = await start({ f: 1 }, { chi1 });
  expect(result.chi1).toEqual(result.chi1.toReversed());
  await expect(start({ f: 1 }, { chi1: [1, 2, 2.01, 1] })).rejects.toThrow("must be even");
});

test("random data are uniform, independent, and fixed by the seed", async () => {
  const draw = async (seed: number) =>
    (await start({ f: "random", g: "random", seed }, { grid: { nx: 2500, nv: 4 } })).final;
  const { f, g } = await draw(1);
  expect([f[0], f[9999], g[0]]).toMatchInlineSnapshot(`
    [
      0.16493267053750993,
      0.7232771751748567,
      0.38288134328609325,
    ]
  `);
  expectClose([sum(f) / 1e4, sum(g) / 1e4], [0.5, 0.5], 0.02);
  expectClose(sum(f.map((value, k) => value * g[k])) / 1e4, 0.25, 0.03);
  expect((await draw(2)).f[0]).not.toBe(f[0]);
  expect((await draw(2 ** 32 + 1)).f[0]).not.toBe(f[0]);
});

test.each([1e-9, 0.2, 1, 5, 1e9])("ρ∞* = %d is found without cancellation", async (rho) => {
  const result = await start({ f: `${rho}*chi1`, g: `chi2/${rho}` });
  expectClose(result.rhoInf, rho, 1e-14);
});
