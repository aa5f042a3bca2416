// The diagnostics on unequal cells and Gauss velocities.
import { describe, expect, test } from "vitest";
import { ConfigError, diagnostics as d, simulate, spectrum } from "../../ts/index.js";
import { small, smallMesh } from "../support/cases.js";
import { expectClose, mass, sum } from "../support/compare.js";

const run = await simulate({ ...smallMesh, time: { ...small.time, saveAt: [0.75] } });
const { x, v, xWeights, vWeights, final, history, rhoInf } = run;

test("integrals use the weights", () => {
  const excess = final.f.map((f, k) => f - final.g[k]);
  expectClose(history.massDifference.at(-1), mass(run, excess), 1e-14);
  expectClose(rhoInf - 1 / rhoInf, mass(run, excess) / Math.PI, 1e-14);
  const pair = d.perturbation(run, final);
  const squares = pair.f.map(
    (f, k) => f ** 2 / (rhoInf * run.chi1[k % 6]) + (rhoInf * pair.g[k] ** 2) / run.chi2[k % 6],
  );
  expectClose(
    [history.distance.at(-1), d.norm(run, pair)],
    new Array(2).fill(Math.sqrt(mass(run, squares))),
    1e-14,
  );

  const deviation = final.rhoF.map((rho) => rho - rhoInf);
  const l2 = Math.sqrt(sum(deviation.map((u, i) => xWeights[i] * u * u)));
  expectClose([history.rhoFDistance.at(-1), d.l2Norm(run, deviation)], [l2, l2], 1e-13);
  const current = sum(v.map((velocity, j) => vWeights[j] * velocity * excess[j]));
  expectClose(d.moments(run, final).currentH[0], current, 1e-13);
  const doubled = {
    f: final.f.map((f, k) => 2 * (f - pair.f[k])),
    g: final.g.map((g, k) => g - pair.g[k]),
  };
  expectClose(d.relativeEntropy(run, doubled), Math.PI * rhoInf * (2 * Math.LN2 - 1), 1e-14);
});

test("gradients use the distances between the nodes, round the torus too", () => {
  for (const gradient of [d.forwardGradient, d.backwardGradient, d.centeredGradient]) {
    expectClose(gradient(run, x).subarray(1, -1), new Array(7).fill(1), 1e-14);
    const unrolled = x.map((position, i) => (i < 4 ? position + Math.PI : position));
    expectClose(
      [0, 8].map((i) => gradient(run, unrolled)[i]),
      [1, 1],
      1e-13,
    );
  }
});

describe("sample", () => {
  test("gives each cell's values from its left face to its right", () => {
    for (const share of [-0.49, 0, 0.49]) {
      const { f, g, rhoF, rhoG } = final;
      expect(
        d.sample(
          run,
          final,
          x.map((centre, i) => centre + share * xWeights[i]),
        ),
      ).toEqual({ f, g, rhoF, rhoG });
    }
  });

  test("takes positions in any order and round the torus, and a face goes with its right", async () => {
    const grid = { nx: 3, nv: 2, vMax: 1, length: 4, faces: [0, 1, 3, 4] };
    const start = await simulate({
      grid,
      initial: { f: [1, 2, 3, 4, 5, 6], g: 1 },
      time: { end: 0 },
    });
    const { f, rhoF } = d.sample(start, start.final, [3, 0, 4, 1, -0.5, 9.5, -1e-30]);
    expect([...rhoF]).toEqual([11, 3, 3, 7, 11, 7, 11]);
    expect([...f.subarray(0, 4)]).toEqual([5, 6, 1, 2]);
    expect(d.sample(start, start.final, []).f).toHaveLength(0);
  });

  test.each([[1.5], [[0, NaN]], [["1"]]])("refuses the positions %j", (positions) => {
    expect(() => d.sample(run, final, positions)).toThrow(ConfigError);
  });
});

test.each([
  [{ faces: "s^2" }, "grid.faces", /unequal cells.*needs a uniform mesh/],
  [{ velocities: "gauss" }, "grid.velocities", /"gauss".*uniform velocities/],
])("what needs the paper's grid refuses %j, and says why", async (mesh, path, message) => {
  const config = { ...small, grid: { ...small.grid, ...mesh }, delta: 0.1 };
  const other = await simulate({ ...config, time: { ...small.time, saveAt: [0.75] } });
  const refusal = expect.objectContaining({
    name: "ConfigError",
    path,
    message: expect.stringMatching(message),
  });
  expect(() => d.constants(other)).toThrow(refusal);
  expect(() => d.theorems(other)).toThrow(refusal);
  expect(() => d.modifiedEntropy(other, other.final, other.snapshots[0], 0.1)).toThrow(refusal);
  if (path === "grid.velocities") return;
  expect(() => d.potential(other, other.final.rhoF)).toThrow(refusal);
  await expect(spectrum(config)).rejects.toEqual(refusal);
});

test("a run with Gauss velocities decays at the rate of its spectrum", async () => {
  const config = {
    model: "linearized",
    chi2: "heavy-tailed",
    initial: { f: "random", g: "random" },
    grid: { nx: 9, nv: 6, vMax: 3, length: 30, velocities: "gauss" },
    time: { dt: 0.5, end: 100 },
  } as const;
  const fitted = d.fittedRate(await simulate(config), { from: 60 });
  expectClose(fitted.rate, (await spectrum(config)).discreteRate, 1e-4);
});
