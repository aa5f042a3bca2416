// TR-BDF2 and error control.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  type Config,
  createSimulation,
  diagnostics,
  restoreSimulation,
  type Result,
  saveSimulation,
  simulate,
  spectrum,
} from "../../ts/index.js";
import { plotDecay } from "../../ts/plot/index.js";
import {
  anyFlux,
  configs,
  forAll,
  logUniform,
  fluxes,
  oddCells,
  small,
  smallMesh,
  uniform,
  withMeshes,
} from "../support/cases.js";
import { expectClose, expectCloseByVelocity } from "../support/compare.js";

const method = "tr-bdf2";
const models = fc.constantFrom("nonlinear", "linearized");
const timed = (config: Config, time: Config["time"]): Config => ({
  ...config,
  time: { ...config.time, ...time },
});

type Pair = { f: Float64Array; g: Float64Array };

function combine(a: Pair, factor: number, b: Pair): Pair {
  const [f, g] = (["f", "g"] as const).map((s) => a[s].map((x, k) => x + factor * b[s][k]));
  return { f, g };
}

/** ∂F/∂t, written out from the scheme. */
function derivative(run: Result, state: Pair): Pair {
  const { flux, lambda, grid, model } = run.config;
  const { nv } = grid;
  const collide = model === "nonlinear" ? diagnostics.collision : diagnostics.linearCollision;
  const [f, g] = [state.f, state.g].map((u) =>
    u.map((here, k) => {
      const v = run.v[k % nv];
      const a = { "lax-friedrichs": lambda, upwind: Math.abs(v) / 2, centered: 0 }[flux];
      const behind = u.at(k - nv);
      const ahead = u[(k + nv) % u.length];
      const inflow = a * (ahead - 2 * here + behind) - (v / 2) * (ahead - behind);
      return inflow / run.xWeights[Math.floor(k / nv)];
    }),
  );
  return combine({ f, g }, 1, collide(run, state));
}

/** Each step between the snapshots solves the trapezoidal rule, and then BDF2. */
function expectBothStages(result: Result) {
  expect(result.stats.rejectedSteps).toBe(0);
  const gamma = 2 - Math.SQRT2;
  const h = (gamma * result.config.time.dt) / 2;
  const states = result.snapshots.map((state) => state.perturbation ?? state);
  for (const [n, next] of states.slice(1).entries()) {
    const y = states[n];
    const base = combine(next, -h, derivative(result, next));
    const z = combine(y, gamma * (2 - gamma), combine(base, -1, y));
    const left = combine(z, -h, derivative(result, z));
    const right = combine(y, h, derivative(result, y));
    expectCloseByVelocity(left.f, right.f, result.v.length, 1e-11);
    expectCloseByVelocity(left.g, right.g, result.v.length, 1e-11);
  }
}

function relativeError(run: Result, exact: Result): number {
  return diagnostics.norm(run, combine(run.final, -1, exact.final)) / exact.history.distance.at(-1);
}

describe.each(["structured", "sparse-lu"] as const)("TR-BDF2 on %s", (solver) => {
  const run = (config: Config) =>
    simulate({ ...timed(config, { method }), solver: { method: solver } });

  const smooth = configs({
    flux: anyFlux,
    dt: logUniform(1e-3, 0.03),
    floor: uniform(2, 3),
    level: uniform(0.3, 3),
  });
  test(
    "solves the trapezoidal rule and BDF2",
    forAll(fc.tuple(smooth, models), async ([config, model]) => {
      expectBothStages(await run({ ...config, model }));
    }),
  );

  test("does so on a mesh, where it keeps the mass difference too", async () => {
    for (const model of ["nonlinear", "linearized"]) {
      for (const flux of fluxes) {
        const time = { end: 0.1, dt: 0.02, saveAt: { every: 0.02 } };
        const result = await run({ ...smallMesh, model, flux, time });
        expectBothStages(result);
        expect(result.massDrift).toBeLessThan(1e-14);
      }
    }
  });

  const rules = fc.constantFrom({}, { dtMax: 1e8 }, { tolerance: 0.01 });
  test(
    "keeps the mass difference and positivity with a monotone flux at any step",
    forAll(
      fc.tuple(withMeshes(configs({ dt: logUniform(1e-6, 1e8), nx: oddCells })), rules),
      async ([config, rule]) => {
        const { snapshots, massDrift } = await run(timed(config, rule));
        expect(massDrift).toBeLessThan(1e-12);
        for (const { f, g } of snapshots) expect(Math.min(...f, ...g)).toBeGreaterThanOrEqual(0);
      },
    ),
  );

  test(
    "keeps the mass difference of the linearized model, and never redoes a step of it",
    forAll(configs({ flux: anyFlux, nx: oddCells }), async (config) => {
      const { massDrift, stats } = await run({ ...config, model: "linearized" });
      expect(massDrift).toBeLessThan(1e-12);
      expect(stats.rejectedSteps).toBe(0);
    }),
  );
});

describe("a step of TR-BDF2 that loses positivity", () => {
  const front = {
    grid: { nx: 41, nv: 4, vMax: 4 },
    flux: "upwind",
    initial: { f: "100*chi1*(x < 0.5)", g: "0" },
    time: { method, end: 0.5, dt: 0.5 },
  } satisfies Config;

  test("is redone by backward Euler if the step is fixed", async () => {
    const { stats, final } = await simulate(front);
    expect(stats).toMatchObject({ steps: 1, rejectedSteps: 1, positivityRedos: 1 });
    expectClose(final.f, (await simulate(timed(front, { method: null }))).final.f, 1e-14);
  });

  test("is redone smaller if the step may vary, and the count survives a checkpoint", async () => {
    using simulation = await createSimulation(timed(front, { dtMax: 0.5 }));
    const { dt } = simulation.step();
    const { stats, final } = simulation.result();
    expect(stats.positivityRedos).toBeGreaterThan(0);
    expect(dt).toBe(0.5 / 2 ** stats.positivityRedos);
    expect(Math.min(...final.f, ...final.g)).toBeGreaterThanOrEqual(0);
    using restored = await restoreSimulation(saveSimulation(simulation));
    expect(restored.result().stats).toEqual(stats);
  });

  test("stands with the centered flux, which promises none", async () => {
    const { stats, final } = await simulate({ ...front, flux: "centered" });
    expect(stats.positivityRedos).toBe(0);
    expect(Math.min(...final.f)).toBeLessThan(0);
  });
});

describe("error control", () => {
  const test3: Config = { preset: "test3", time: { end: 10 } };
  const converged = simulate(timed(test3, { method, tolerance: 1e-11 }));

  // A local tolerance leaves a global error in its power p / (p + 1).
  test.each([
    ["tr-bdf2", 2 / 3, 2e-6],
    ["backward-euler", 1 / 2, 2e-4],
  ] as const)("brings the error of %s down steadily on Test 3", async (method, power, last) => {
    const errors = [];
    for (const tolerance of [1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8]) {
      const result = await simulate(timed(test3, { method, tolerance }));
      expect(result.massDrift).toBeLessThan(1e-13);
      errors.push(relativeError(result, await converged));
    }
    const gains = errors.slice(1).map((error, n) => Math.log10(errors[n] / error));
    expect(Math.min(...gains)).toBeGreaterThan(0.4);
    expectClose(gains.slice(2), [power, power, power], 0.05);
    expect(errors.at(-1)).toBeLessThan(last);
  });

  test.each([
    ["backward-euler", small],
    ["tr-bdf2", small],
    ["backward-euler", smallMesh],
    ["tr-bdf2", smallMesh],
  ] as const)(
    "takes steps of %s whose true error is just within the tolerance (%#)",
    async (method, config) => {
      const tolerance = 1e-5;
      using simulation = await createSimulation(timed(config, { method, tolerance, end: 100 }));
      simulation.advanceTo(0.5);
      for (let n = 0; n < 3; n++) simulation.step();
      const { f, g } = simulation.state();
      const { dt } = simulation.step();
      const time = { method: "tr-bdf2", end: dt, dt: dt / 100 } as const;
      const exact = await simulate({ ...config, initial: { f, g }, time });
      const share = relativeError(simulation.result(), exact) / tolerance;
      expect(share).toBeGreaterThan(0.4);
      expect(share).toBeLessThan(1);
    },
  );

  test.each(["test1", "test3", "test4"] as const)(
    "gets the rate of %s right, and takes long steps once at round-off",
    async (preset) => {
      const time = { method, tolerance: 1e-6, end: 1e6, dtMax: null } as const;
      const result = await simulate({ preset, time });
      const { t, distance } = result.history;
      expectClose(diagnostics.fittedRate(result).rate, (await spectrum({ preset })).rate, 2e-3);
      expect(distance.at(-1)).toBeLessThan(1e-13);
      expect(t.filter((_, n) => distance[n] < 1e-13).length).toBeLessThan(100);
    },
  );

  test("lets the steps grow at round-off, however the last bits fall", async () => {
    for (let nx = 11; nx < 50; nx++) {
      const time = { method, tolerance: 1e-4, end: 1e6, dtMax: null } as const;
      const { t, distance } = (await simulate({ preset: "test3", grid: { nx }, time })).history;
      expect(t.filter((_, n) => distance[n] < 1e-13).length, `nx = ${nx}`).toBeLessThan(40);
    }
  });

  test("lands on snapshots, however close, and keeps to dtMax", async () => {
    const saveAt = [0.3, 0.3 + 1e-13, 0.30001, 2];
    const config = timed(small, { method, tolerance: 1e-4, end: 20, dtMax: 0.4 });
    const plain = await simulate(config);
    const { snapshots, history, stats, massDrift } = await simulate(timed(config, { saveAt }));
    expect(snapshots.map(({ t }) => t)).toEqual(saveAt);
    expect(Math.max(...history.t.slice(1).map((t, n) => t - history.t[n]))).toBeLessThan(0.4001);
    expect(stats.steps).toBeLessThan(plain.stats.steps + 8);
    expect(massDrift).toBeLessThan(1e-14);
  });

  test("shrinks a first step that is far too large", async () => {
    const config = timed(small, { method, tolerance: 1e-7, end: 2 });
    const [bold, careful] = await Promise.all(
      [2, 1e-6].map((dt) => simulate(timed(config, { dt }))),
    );
    expect(bold.stats.rejectedSteps).toBeGreaterThan(0);
    expect(relativeError(bold, careful)).toBeLessThan(1e-5);
  });

  test("gives a configuration that runs again to the same bits, also when extended", async () => {
    using first = await createSimulation({ ...small, time: { method, tolerance: 1e-5, end: 1 } });
    expect(first.config.time).toMatchObject({ dt: 0.001, dtMax: null });
    await first.run();
    using second = await restoreSimulation(saveSimulation(first), { time: { end: 3 } });
    const { history, config } = await second.run();
    expect((await simulate(config)).history).toEqual(history);
  });

  test("stops where the centered flux blows up", async () => {
    const failure = simulate({
      flux: "centered",
      chi2: "oscillating",
      grid: { nx: 13, nv: 4, length: 7, vMax: 5.5 },
      initial: { f: "exp(-(v-2)^2)*(x > 2)", g: "7000*chi2*(x < 1)" },
      time: { method, tolerance: 1e-3, end: 800 },
    });
    await expect(failure).rejects.toMatchObject({ name: "SolverError", cause: "tolerance" });
  });
});

test("the mass difference holds over 100,000 tiny steps", async () => {
  const { massDrift } = await simulate({
    preset: "test3",
    grid: { nx: 21 },
    time: { end: 5, dt: 5e-5, dtMax: null },
  });
  expect(massDrift).toBeLessThan(2e-14);
});

describe("the diagnostics", () => {
  test.each([1.5, 4])("have the rate of TR-BDF2 at Δt = %d", async (dt) => {
    const config = {
      model: "linearized",
      grid: { nx: 9, nv: 6, vMax: 3, length: 100 },
      initial: { f: "random", g: "random" },
      time: { method, dt, end: 600 },
    } satisfies Config;
    const ours = await spectrum(config);
    const euler = await spectrum(timed(config, { method: null }));
    const fitted = diagnostics.fittedRate(await simulate(config), { from: 300 }).rate;
    expectClose(fitted, ours.discreteRate, 1e-4);
    expect(Math.abs(fitted / euler.discreteRate - 1)).toBeGreaterThan(0.02);
    expect(ours.rate).toBe(euler.rate);
  });

  test("keep the digits of that rate at a tiny step, and its sign at a huge one", async () => {
    const tiny = await spectrum(timed(small, { method, dt: 1e-12 }));
    expectClose(tiny.discreteRate, tiny.rate, 1e-13);
    expect((await spectrum(timed(small, { method, dt: 1e12 }))).discreteRate).toBeGreaterThan(0);
  });

  test.each(["modifiedEntropy", "truncatedResidual"] as const)(
    "say that %s belongs to backward Euler",
    async (name) => {
      const config = timed(small, { method, saveAt: [0, 0.25] });
      const message = new RegExp(`${name} belongs to the steps of backward Euler.*tr-bdf2`);
      await expect(simulate({ ...config, diagnostics: [name] })).rejects.toThrow(message);
      const run = await simulate(config);
      expect(() => diagnostics[name](run, run.snapshots[1], run.snapshots[0])).toThrow(message);
    },
  );

  test("claim no theorem and no bound outside the paper's steps", async () => {
    const config = { ...small, model: "linearized" } as const;
    const runs = [{}, { method }, { tolerance: 0.1 }].map((time) => simulate(timed(config, time)));
    const verdicts = (await Promise.all(runs)).map((run) => [
      diagnostics.theorems(run).linearDecay.applies,
      diagnostics.constants(run).rateBound !== null,
    ]);
    expect(verdicts.flat()).toEqual([true, true, false, false, false, false]);
  });

  test("show the rate of the equations beside an error-controlled run", async () => {
    const config = timed({ preset: "test3" }, { tolerance: 1e-3 });
    expect(plotDecay(await simulate(config), await spectrum(config))).toContain(
      "exact rate 0.3412",
    );
  });
});

test.each([
  [{ tolerance: 0 }, "time.tolerance", /positive number, got 0/],
  [{ tolerance: 2 }, "time.tolerance", /below 1, got 2; try 1e-6/],
  [{ method: "bdf2" }, "time.method", /"tr-bdf2", "esdirk4", "exponential", got "bdf2"/],
])("%j is refused", async (time, path, message) => {
  const refusal = { name: "ConfigError", path, message: expect.stringMatching(message) };
  await expect(simulate(timed(small, time))).rejects.toMatchObject(refusal);
});

test("an absolute tolerance spares the late decay, and the fit stays above it", async () => {
  const config = (time) => ({
    preset: "test3",
    time: { method: "esdirk4", tolerance: 1e-6, dtMax: null, ...time },
  });
  const plain = await simulate(config({}));
  const spared = await simulate(config({ absoluteTolerance: 1e-8 }));
  expect(spared.stats.steps).toBeLessThan(0.9 * plain.stats.steps);
  expect(diagnostics.fittedRate(spared).to).toBeLessThan(45);
  expect(diagnostics.fittedRate(spared).rate).toBeCloseTo(diagnostics.fittedRate(plain).rate, 2);
  await expect(simulate(config({ tolerance: null, absoluteTolerance: 1e-8 }))).rejects.toThrow(
    /adds to time.tolerance, which is not set/,
  );
});
