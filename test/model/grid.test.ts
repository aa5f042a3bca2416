import { describe, expect, test } from "vitest";
import { type Config, createSimulation, simulate } from "../../ts/index.js";
import { small } from "../support/cases.js";
import { difference, expectClose, sum } from "../support/compare.js";

const start = (grid: Config["grid"], rest: Config = {}) =>
  simulate({ ...small, grid, time: { end: 0 }, ...rest });

describe("faces", () => {
  test("are the same from a formula, its parameters, and a list", async () => {
    const grid = { nx: 4, length: "2*pi" };
    const forms = ["s^2", "s^-e2 + e1", [0, "pi/8", "pi/2", "9*pi/8", Math.fround(2 * Math.PI)]];
    for (const faces of forms) {
      const { x, xWeights } = await start({ ...grid, faces }, { parameters: { e1: 0, e2: -2 } });
      expectClose(
        xWeights,
        [1, 3, 5, 7].map((k) => (k * Math.PI) / 8),
        1e-15,
      );
      expectClose(
        x,
        [1, 5, 13, 25].map((k) => (k * Math.PI) / 16),
        1e-15,
      );
    }
  });

  test.each([3, 4, 20, 1001])("of %d cells grow by one factor from both ends", async (nx) => {
    const { xWeights } = await start({ nx, nv: 2, length: 3, faces: { smallest: 1e-4 } });
    expectClose([xWeights[0], sum(xWeights) / 3e4], [1e-4, 1e-4], 1e-13);
    const factor = xWeights[1] / xWeights[0];
    xWeights.forEach((width, i) =>
      expectClose(width, 1e-4 * factor ** Math.min(i, nx - 1 - i), 1e-10),
    );
  });

  test.each(
    ["s", "uniform", null, { smallest: 0.3 }, Array.from({ length: 11 }, (_, i) => 0.3 * i)].map(
      (faces) => [faces],
    ),
  )("that are equally spaced (%j) give the paper's run, to the bit", async (faces) => {
    const grid = { nx: 10, nv: 4, length: 3 };
    const [given, plain] = await Promise.all(
      [{ ...grid, faces }, grid].map((each) => start(each, { time: small.time })),
    );
    expect({ ...given, config: null }).toEqual({ ...plain, config: null });
  });

  test("rerun to the same bits from the resolved configuration, as JSON", async () => {
    const first = await start(
      { nx: 9, nv: 4, faces: "s + a*sin(2π*s)" },
      { parameters: { a: "-1/11" }, time: small.time },
    );
    expect(await simulate(JSON.parse(JSON.stringify(first.config)))).toEqual(first);
  });
});

test.each([2, 4, 6, 34, 2048])("%d Gauss velocities integrate each side exactly", async (nv) => {
  const { v, vWeights } = await start({ nx: 3, nv, vMax: 2, velocities: "gauss" });
  expect(Math.min(...difference(v.subarray(1), v.subarray(0, -1)))).toBeGreaterThan(0);
  expect([...v].reverse()).toEqual([...v].map((velocity) => -velocity));
  for (const power of [0, 1, nv - 1]) {
    const terms = vWeights.map((weight, j) => weight * Math.abs(v[j] / 2) ** power);
    expectClose(sum(terms), 4 / (power + 1), 2e-15 * nv);
  }
});

test("the weights of a result are the user's own", async () => {
  using simulation = await createSimulation(small);
  const before = simulation.state();
  simulation.vWeights.fill(NaN);
  expect(simulation.state()).toEqual(before);
});

test("a split and graded Gauss rule integrates a jump and a root, and refuses what it cannot be", async () => {
  const base = { chi1: "1", chi2: "1", initial: { f: 1, g: 1 }, time: { end: 0 } };
  const on = (velocities, nv = 22) =>
    simulate({ ...base, grid: { nx: 3, nv, vMax: 4, velocities } });
  const { v, vWeights, config } = await on({ breaks: ["1/2", 1], grading: 2 });
  const integral = (f) =>
    v.reduce((sum, speed, j) => sum + vWeights[j] * f(Math.abs(speed)), 0) / 2;
  expect(
    integral((speed) => (speed < 0.5 ? Math.sqrt(speed) : speed < 1 ? 0 : speed ** 5)),
  ).toBeCloseTo(0.5 ** 1.5 / 1.5 + 4095 / 6, 11);
  expect(config.grid.velocities).toEqual({ breaks: [0.5, 1], grading: 2 });
  expect((await on({})).v).toEqual((await on("gauss")).v);
  await expect(on({ breaks: [2, 1] })).rejects.toThrow(
    /breaks must rise and stay below grid.vMax = 4, got 2, 1/,
  );
  await expect(on({ grading: 1.5 })).rejects.toThrow(/grading must be 1, 2, 3 or 4, got 1.5/);
  await expect(on({ breaks: [1, 2] }, 10)).rejects.toThrow(/grid.nv = 10 .* use 12 or more/);
});
