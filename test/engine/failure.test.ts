import { expect, test } from "vitest";
import { loadCore } from "../../ts/engine/instance.js";
import { createSimulation, simulate, SolverError } from "../../ts/index.js";
import { small } from "../support/cases.js";

test("a failed solve is a SolverError with the result so far", async () => {
  const solver = { method: "structured", maxIterations: 1 } as const;
  const error = await simulate({ ...small, solver }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(SolverError);
  expect(error).toMatchObject({ name: "SolverError", t: 0, cause: "no-convergence" });
  expect(error.message).toContain("solver.maxIterations = 1");
  expect(error.partial.final).toEqual((await simulate({ ...small, time: { end: 0 } })).final);
});

test("the doubling rule halves a step that fails, and goes on", async () => {
  const { stats, final, massDrift } = await simulate({
    ...small,
    time: { end: 4, dt: 2, dtMax: 2 },
    solver: { method: "structured", maxIterations: 2 },
  });
  expect(stats.rejectedSteps).toBeGreaterThan(0);
  expect(final.t).toBe(4);
  expect(massDrift).toBeLessThan(1e-12);
});

test("auto falls back to sparse-lu, and counts it", async () => {
  // The linearized step is one direct solve, but more than one iteration of the structured solver.
  const config = { ...small, model: "linearized" } as const;
  const solver = { maxIterations: 1, tolerance: 1e-12 };
  const auto = await simulate({ ...config, solver });
  const direct = await simulate({ ...config, solver: { ...solver, method: "sparse-lu" } });
  expect(auto.stats.fallbacks).toBe(4);
  expect(auto.final).toEqual(direct.final);
});

test.each([1e10, 1e50, 1e99])("extreme steps and data (%d) never return NaN", async (size) => {
  for (const flux of ["upwind", "centered"] as const) {
    const outcome = await simulate({
      ...small,
      flux,
      initial: { f: `${size}*chi1*(x < 1)`, g: `${size}*chi2*(x > 2)` },
      // Small steps come first, so that there is a computed state to look at if the rest fail.
      time: { end: size, dt: size, saveAt: [0.1 / size, 1 / size] },
    }).catch((error) => error);
    if (outcome instanceof Error) expect(outcome).toBeInstanceOf(SolverError);
    const { final, snapshots, history, stats } = outcome.partial ?? outcome;
    expect(stats.steps).toBeGreaterThan(1);
    const states = [...snapshots, final].flatMap(({ f, g }) => [...f, ...g]);
    expect([...states, ...history.distance].every(Number.isFinite)).toBe(true);
  }
});

test("after a real trap the state can be read, and the next simulation works", async () => {
  const expected = await simulate(small);
  const config = { ...small, grid: { nx: 2000, nv: 32 }, solver: { method: "sparse-lu" } } as const;
  using victim = await createSimulation(config);
  const before = victim.state();
  // With no room left to grow, the allocations of the first step abort. The pages stay untouched.
  const { memory } = await loadCore();
  memory.grow(65_536 - memory.buffer.byteLength / 65_536);

  expect(() => victim.step()).toThrow(expect.objectContaining({ cause: "trap", t: 0 }));
  expect(victim.state()).toEqual(before);
  expect(await simulate(small)).toEqual(expected);
});
