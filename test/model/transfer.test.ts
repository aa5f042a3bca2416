/** An earlier result as initial data on another grid. */
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { netcdfChunks } from "../../ts/formats/netcdf.js";
import { formatNpz, parseSolution } from "../../ts/formats/index.js";
import {
  createSimulation,
  diagnostics,
  restoreSimulation,
  saveSimulation,
  simulate,
} from "../../ts/index.js";
import { solve } from "../../ts/studies/index.js";
import { expectClose, expectCloseByVelocity, sum } from "../support/compare.js";

const initial = {
  f: "(2 + cos(2*x))*exp(-(v - 0.5)^2/2)",
  g: "chi2*(1 + sin(2*x)/2)",
  sampling: "midpoint",
};
const grids = {
  "finite-volume": { grid: { nx: 15, nv: 32, vMax: 8, faces: "s^1.5" } },
  fourier: { grid: { nx: 16, nv: 32, vMax: 8 }, space: { method: "fourier" } },
  dg: {
    grid: { nx: 6, nv: 64, vMax: 8, velocities: "gauss", faces: "s^1.2" },
    space: { method: "dg", degree: 7 },
  },
};
const start = (config, data) =>
  simulate({ space: { method: "finite-volume" }, ...config, initial: data, time: { end: 0 } });
const dataOf = async (result) => {
  const bytes = await formatNpz(result);
  return { f: parseSolution(bytes, "f"), g: parseSolution(bytes, "g") };
};
const massOf = ({ final, xWeights }) => sum(final.rhoF.map((rho, i) => rho * xWeights[i]));

describe.each(Object.entries(grids))("a result of %s", (method, own) => {
  test("knows its method, in either file", async () => {
    const result = await start(own, initial);
    const states = { times: [0], read: (_, field) => [result.final.f, result.final.g][field] };
    const netcdf = Buffer.concat([...netcdfChunks(result, states, {})]);
    const { f } = await dataOf(result);
    expect(f.method).toBe(method);
    expect(parseSolution(netcdf, "f")).toEqual(f);
    expect(() => parseSolution(netcdf.subarray(0, 700), "f", "cut.nc")).toThrow(
      /^cut\.nc is cut short/,
    );
  });

  test("stays as it is on its own grid", async () => {
    const result = await start(own, initial);
    expect((await start(own, await dataOf(result))).final).toEqual(result.final);
  });

  test.each(Object.keys(grids))("is its own interpolant at the nodes of %s", async (other) => {
    const result = await start(own, initial);
    const config = { ...grids[other], grid: { ...grids[other].grid, nx: 23, nv: 48 } };
    const moved = await start(config, { ...(await dataOf(result)), sampling: "midpoint" });
    expectClose(moved.final.rhoF, diagnostics.sample(result, result.final, moved.x).rhoF, 1e-13);
  });

  test.each(Object.keys(grids))("keeps its mass in the averages of %s", async (other) => {
    const result = await start(own, initial);
    const config = { ...grids[other], grid: { ...grids[other].grid, nx: 5, nv: 20 } };
    const moved = await start(config, { ...(await dataOf(result)), sampling: "average" });
    expectClose(massOf(moved), massOf(result), 1e-13);
  });
});

test("other velocities get the same Gaussian, far into its tails", async () => {
  const data = await dataOf(await start(grids.fourier, initial));
  const moved = await start(grids.dg, data);
  const exact = await start(grids.dg, initial);
  expectCloseByVelocity(moved.final.f, exact.final.f, 64, 1e-8);
});

test("a run goes on by another method, through a checkpoint, and by solve", async () => {
  const time = (end) => ({ end, tolerance: 1e-10 });
  const fine = { grid: { nx: 32, nv: 96, vMax: 8 }, space: { method: "fourier" } };
  const half = await simulate({ ...fine, initial, time: time(0.2) });
  const whole = await simulate({ ...fine, initial, time: time(0.4) });
  const data = await dataOf(half);
  using run = await createSimulation({
    ...grids.dg,
    initial: data,
    time: { ...time(0.2), method: "esdirk4" },
  });
  using resumed = await restoreSimulation(saveSimulation(run));
  const solved = await solve(
    { grid: { vMax: 8 }, initial: data, time: { end: 0.2 } },
    { accuracy: 1e-4 },
  );
  expect(solved.warnings).toEqual([]);
  for (const [result, tolerance] of [
    [await resumed.run(), 1e-5],
    [solved, 1e-4],
  ])
    expectClose(
      diagnostics.sample(result, result.final, whole.x).rhoF,
      whole.final.rhoF,
      tolerance,
    );
});

test("a result of the first release, which has no weights, serves too", async () => {
  const bytes = readFileSync("test/fixtures/version-1/solution.npz");
  const f = parseSolution(bytes, "f");
  expect(f.method).toBe("finite-volume");
  expectClose(sum(f.xWeights), Math.PI, 1e-14);
});

test("a smaller vMax warns, and another length or a foreign grid is refused", async () => {
  const data = await dataOf(await start(grids.fourier, initial));
  const { warnings } = await start({ grid: { vMax: 1 } }, data);
  expect(warnings.map(({ message }) => message)).toContainEqual(
    expect.stringMatching(/^initial\.f is a result whose mass changes.*raise grid\.vMax/),
  );
  await expect(start({ grid: { length: 3 } }, data)).rejects.toThrow(
    /length of 3\.14159.*set grid\.length/,
  );
  await expect(start({}, { ...data, f: { ...data.f, method: "dg" } })).rejects.toThrow(
    /nodes in x that the method "dg" does not have/,
  );
  await expect(start({}, { ...data, f: { ...data.f, values: [1] } })).rejects.toThrow(
    /1 values on 16 × 32 nodes/,
  );
});
