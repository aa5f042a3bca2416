// The standard problems of transport theory in docs/validation.md, which has their sources. Each has one
// species, with speeds that are even on [−1, 1].
import { expect, test } from "vitest";
import { diagnostics, simulate, steadyState } from "../../ts/index.js";
import { solve } from "../../ts/studies/index.js";
import { expectClose } from "../support/compare.js";

const linear = { chi1: "1", chi2: "1", reaction: { generation: 0, recombination: 0 } };
const halfLine = { left: "specular", right: "vacuum" };

test.each([
  [1, 1, 0.44659401, 0.55340599],
  [10, 1, 0.88325489, 0.11674511],
  [1, 0.9, 0.35271204, 0.47474585],
  [1, 0.5, 0.13416517, 0.30670882],
  [10, 0.99, 0.78532413, 0.0664332],
])("a slab of length %d and albedo %d reflects %d", async (length, albedo, ...published) => {
  const slab = {
    ...linear,
    grid: { length, vMax: 1 },
    scattering: { f: albedo },
    absorption: { f: 1 - albedo },
    boundary: { left: { f: 1 }, right: "vacuum" },
  };
  const byHand = (method) =>
    steadyState({
      ...slab,
      grid: { ...slab.grid, nx: 20, faces: { smallest: 1e-3 }, nv: 48, velocities: "gauss" },
      space: { method: "dg", degree: 6 },
      solver: { method },
    });
  const solved = await solve(slab, { steady: true, accuracy: 1e-9 });
  for (const { currents, warnings } of [solved, await byHand("auto"), await byHand("sparse-lu")]) {
    expect(warnings).toEqual([]);
    expectClose([1 - 2 * currents.left.f, 2 * currents.right.f], published, 1e-8, 1);
  }
});

const reed = {
  ...linear,
  grid: { length: 8, vMax: 1 },
  reaction: { generation: "50*(x < 2) + (x > 5)*(x < 6)", recombination: 0 },
  scattering: { f: "0.9*(x > 5)" },
  absorption: { f: "50*(x < 2) + 5*(x > 2)*(x < 3) + 0.1*(x > 5)", g: 1 },
  boundary: halfLine,
};
const inVoid = (steady) => diagnostics.sample(steady, steady.state, [4]).rhoF[0];

test("Reed's problem has its converged density in the void", async () => {
  const steady = await solve(reed, { steady: true, accuracy: 1e-7 });
  expect(steady.warnings).toEqual([]);
  expectClose(inVoid(steady), 1.106381767, 1e-8);
});

test.each([
  ["a square pulse", 0, "chi1*(x < 0.5)", [0.62668437, 0.23150268, 0.15903337]],
  ["a square source", "(t < 5)*(x < 0.5)", 0, [0.88987756, 2.2581446, 0.94285637]],
  ["a Gaussian source", "(t < 5)*exp(-4*x^2)", 0, [0.78070712, 1.975317, 0.83182067]],
])("%s has the published densities at its centre", async (_, generation, f, published) => {
  // Nothing that reaches the far wall could be back at the centre by t = 10.
  const result = await simulate({
    ...linear,
    grid: {
      length: 6,
      vMax: 1,
      nx: 19,
      faces: [
        0, 0.1, 0.2, 0.3, 0.4, 0.47, 0.5, 0.53, 0.6, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6,
      ],
      nv: 512,
      velocities: "gauss",
    },
    space: { method: "dg", degree: 6 },
    reaction: { generation, recombination: 0 },
    scattering: { f: 1 },
    boundary: halfLine,
    initial: { f, g: 0 },
    time: { end: 10, saveAt: [1, 5, 10], method: "esdirk4", tolerance: 1e-6 },
  });
  const centre = result.snapshots.map((state) => diagnostics.sample(result, state, [0]).rhoF[0]);
  expectClose(centre, published, 1e-6, 1);
  expect(result.massDrift).toBeLessThan(1e-12);
});
