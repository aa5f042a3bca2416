// Speed is guarded by counts of work. Nothing here reads a clock.
import { expect, test } from "vitest";
import { runFourier, runTypeScript } from "../../bench/contenders/typescript/run.js";
import {
  contactByHand,
  earlySteps,
  hardCases,
  presets,
  shortRun,
  slabOn,
  smoothProblems,
  test3On,
} from "../../bench/suites/workloads.mjs";
import { simulate, steadyState } from "../../ts/index.js";
import { expectClose } from "../support/compare.js";

const workloads = Object.entries({ ...presets, earlySteps, ...hardCases });

// Node versions round exp and cos differently, which moves the counts by an iteration or two.
const expectCount = (count: number, pinned: number) =>
  expectClose(count, pinned, 0.02, pinned + 50);

test.each([
  ["test1", 500, 1002, 2010],
  ["test2", 500, 1007, 1975],
  ["test3", 344, 507, 735],
  ["test4", 175, 307, 554],
  ["earlySteps", 16, 58, 165],
  ["large-step", 1, 6, 21],
  ["dense-f", 6, 25, 62],
  ["long-torus", 10, 71, 312],
])(
  "%s takes %d steps, %d iterations and %d transport solves",
  async (name, steps, iterations, sweeps) => {
    const { stats } = await simulate(Object.fromEntries(workloads)[name]);
    expect(stats).toMatchObject({ steps, rejectedSteps: 0, fallbacks: 0 });
    expectCount(stats.newtonIterations, iterations);
    expectCount(stats.sweeps, sweeps);
  },
);

test("TR-BDF2 under error control needs little more than a transport solve a stage", async () => {
  const time = { end: 10, method: "tr-bdf2", tolerance: 2e-7 } as const;
  const { stats } = await simulate(test3On(101, 32, time));
  expectCount(stats.steps, 1549);
  expectCount(stats.rejectedSteps, 0);
  expectCount(stats.sweeps, 4059);
});

test("dg takes few transport solves for a contact, and for the steady state of a slab", async () => {
  const { stats } = await simulate(contactByHand);
  expect(stats).toMatchObject({ steps: 35, rejectedSteps: 0, fallbacks: 0 });
  expectCount(stats.newtonIterations, 438);
  expectCount(stats.sweeps, 795);
  const slab = await steadyState(slabOn(3, 4, 20));
  expectCount(slab.stats.sweeps, 8);
});

test("a short run of Fourier modes takes few steps", async () => {
  const { stats } = await simulate({
    ...shortRun,
    space: { method: "fourier" },
    grid: { ...shortRun.grid, nx: 24 },
    time: { ...shortRun.time, tolerance: 2e-6 },
  });
  expectCount(stats.steps, 19);
});

test("sparse-lu keeps its factors while the Jacobian stays put", async () => {
  const solver = { method: "sparse-lu" } as const;
  const nonlinear = await simulate({ ...test3On(21, 16), solver });
  expectCount(nonlinear.stats.factorizations, 205);
  const linearized = await simulate({
    preset: "test1",
    grid: { nx: 21 },
    time: { end: 1 },
    solver,
  });
  expectCount(linearized.stats.factorizations, 1);
});

test.each(workloads)("the TypeScript contender does the same work on %s", async (_name, config) => {
  const ours = await simulate(config);
  const theirs = runTypeScript(config);
  expectClose(theirs.history.distance, ours.history.distance, 1e-12);
  expectClose(theirs.transportSolves, ours.stats.sweeps, 0.05);
});

test.each([
  ["Test 3", 99],
  ["unequal profiles", 88],
] as const)(
  "exponential steps are few on %s, and the contender's are the same",
  async (name, steps) => {
    const { grid, time, ...rest } = smoothProblems[name];
    const config = {
      ...rest,
      space: { method: "fourier" },
      grid: { ...grid, nx: 32 },
      time: { ...time, tolerance: 3e-7 },
    } as const;
    const ours = await simulate(config);
    const theirs = runFourier(config);
    expectCount(ours.stats.steps, steps);
    expectClose(theirs.history.distance, ours.history.distance.subarray(1), 1e-9);
    expectClose(theirs.states[0].f, ours.final.f, 1e-12);
  },
);
