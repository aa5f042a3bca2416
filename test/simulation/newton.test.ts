import { describe, expect, test } from "vitest";
import * as kinreact from "../../ts/index.js";
import { diagnostics, simulate, SolverError, steadyState } from "../../ts/index.js";
import { expectClose, largest } from "../support/compare.js";
import {
  examine,
  knownFailures,
  poorFailures,
  randomWalls,
  withoutRecombination,
} from "../support/random-walls.mjs";
import { problemsToRescale, rescale } from "../support/rescaling.mjs";

const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe("a linear problem", () => {
  test("free flight into a vacuum takes two iterations a stage, and is the error function", async () => {
    const result = await simulate({
      reaction: { generation: 0, recombination: 0 },
      boundary: { left: { f: "chi1", g: "chi2" }, right: "vacuum" },
      initial: { f: 0, g: 0 },
      space: { method: "dg", degree: 4 },
      grid: { length: 4, vMax: 6.5, nx: 20, nv: 192, velocities: "gauss" },
      time: { end: 1, method: "esdirk4", dt: "1/90" },
    });
    expect(result.stats).toMatchObject({ steps: 90, rejectedSteps: 0, newtonIterations: 900 });
    // The tail of the normal distribution beyond 1 and 2.
    const { rhoF } = diagnostics.sample(result, result.final, [1, 2]);
    expectClose(rhoF, [0.158655254, 0.022750132], 1e-3);
  });

  test("no random one fails with `dg`, or needs more than 4 iterations in a stage", async () => {
    for (const config of randomWalls("dg", 400).map(withoutRecombination)) {
      const free = await simulate(config);
      const limited = await simulate({ ...config, solver: { maxIterations: 4 } });
      expect(limited.stats, JSON.stringify(config)).toEqual({ ...free.stats, fallbacks: 0 });
    }
  });
});

test("in other units the answers and the work are the same", async () => {
  const outcomeOf = (work) =>
    work.catch((error) => (error instanceof SolverError ? error.partial : Promise.reject(error)));
  for (const { config, units } of problemsToRescale(90)) {
    for (const compute of [simulate, steadyState]) {
      const own = await outcomeOf(compute(rescale(config, {})));
      const other = await outcomeOf(compute(rescale(config, units)));
      const unit = (units.density * units.time) / units.length;
      for (const species of ["f", "g"]) {
        const [expected, actual] = [own, other].map((run) => (run.final ?? run.state)[species]);
        // A species that has died out underflows sooner in some units.
        const scale = Math.max(largest(expected), 1e-150);
        expectClose(
          actual.map((value) => value / unit),
          expected,
          1e-13,
          scale,
        );
      }
      for (const [name, count] of Object.entries(own.stats))
        expectClose(other.stats[name], count, 0.03);
      expect(codes(other)).toEqual(codes(own));
    }
  }
});

test.each([
  ["f", "g", "periodic"],
  ["g", "f", "periodic"],
  ["f", "g", "diffuse"],
  ["g", "f", "specular"],
])(
  "beside a majority %s of 1e20, %s keeps its digits (%s)",
  async (majority, minority, boundary) => {
    const chi = { f: "chi1", g: "chi2" };
    const run = (level, method) =>
      simulate({
        boundary,
        space: { method: "dg", degree: 2 },
        grid: { nx: 8, nv: 8, vMax: 4, length: 2 },
        scattering: { f: 30, g: 20 },
        reaction: { generation: "1 + x", recombination: 1 / level },
        initial: {
          [majority]: `${level}*${chi[majority]}`,
          [minority]: `${chi[minority]}*(1.5 + sin(pi*x))`,
        },
        time: { dt: 0.5, end: 1 },
        solver: { method },
      });
    // The majority is all but constant, so the minority obeys the same linear equation in each.
    const expected = (await run(1e14, "sparse-lu")).final[minority];
    for (const method of ["structured", "sparse-lu"])
      expectClose((await run(1e20, method)).final[minority], expected, 1e-12);
  },
);

describe("where `dg` has no solution", () => {
  test("no more random problems fail than are known to, each quickly and at a named place", async () => {
    const outcomes = [];
    for (const [index, config] of randomWalls("dg", 700).entries()) {
      const { faults, errors, iterations } = await examine(kinreact, config);
      for (const kind of Object.keys(faults)) expect(knownFailures.dg[kind]).toContain(index);
      outcomes.push({ errors, iterations });
    }
    expect(outcomes.some(({ errors }) => errors.length > 0)).toBe(true);
    expect(poorFailures(outcomes)).toEqual([]);
  });

  test("the place is the front, and smaller cells there are the cure", async () => {
    const config = {
      space: { method: "dg", degree: 4 },
      grid: { length: 1, nx: 8, nv: 8, vMax: 4 },
      boundary: { left: { f: "3*chi1" }, right: { g: "chi2" } },
      reaction: { generation: 0, recombination: 3e6 },
      scattering: { f: 30, g: 30 },
    };
    const error = await steadyState(config).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SolverError);
    expect(error.message).toContain(`negative at x = ${Number(error.x.toPrecision(4))}`);

    let faces = Array.from({ length: 9 }, (_, k) => k / 8);
    let outcome = error;
    for (let round = 0; round < 14 && outcome instanceof SolverError; round++) {
      const cell = faces.findIndex((face) => face > outcome.x);
      const old = faces;
      faces = old.flatMap((face, i) =>
        Math.abs(i - cell) <= 1 ? [(old[i - 1] + face) / 2, face] : face,
      );
      const grid = { ...config.grid, nx: faces.length - 1, faces };
      outcome = await steadyState({ ...config, grid }).catch((thrown) => thrown);
    }
    const { rhoF, rhoG } = outcome.state;
    const front = outcome.x[rhoF.findIndex((rho, i) => rho < rhoG[i])];
    expect(Math.abs(front - error.x)).toBeLessThan(1 / 8);
  });

  test("a monotone flux names no place", async () => {
    const config = { preset: "test3", solver: { maxIterations: 1 }, time: { dt: 1, dtMax: null } };
    const error = await simulate(config).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SolverError);
    expect(error).not.toHaveProperty("x");
  });
});
