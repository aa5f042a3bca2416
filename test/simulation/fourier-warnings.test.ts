import { type Config, createSimulation, simulate } from "../../ts/index.js";
import { describe, expect, test } from "vitest";
import { smooth } from "../support/cases.js";

async function warningsOf(changes: Config): Promise<Record<string, string>> {
  const { warnings } = await simulate(smooth(changes));
  return Object.fromEntries(warnings.map(({ code, message }) => [code, message]));
}

describe("the configuration", () => {
  test("has defaults of its own, and ignores the flux", async () => {
    const plain = await simulate(smooth());
    expect(plain.config).toMatchObject({
      initial: { sampling: "midpoint" },
      time: { method: "exponential", tolerance: 1e-8, dtMax: null },
    });
    const centered = await simulate(smooth({ flux: "centered", lambda: 0 }));
    expect([centered.final, centered.warnings]).toEqual([plain.final, []]);
  });

  test("gives up error control only for a fixed step", async () => {
    const toleranceOf = async (time: Config["time"]) =>
      (await simulate(smooth({ time: { end: 0, ...time } }))).config.time.tolerance;
    expect(await toleranceOf({ dt: 0.1 })).toBe(1e-8);
    expect(await toleranceOf({ tolerance: null })).toBe(1e-8);
    expect(await toleranceOf({ dt: 0.1, dtMax: 1, tolerance: null })).toBe(1e-8);
    expect(await toleranceOf({ dt: 0.1, tolerance: null })).toBe(null);
  });

  test.each([
    [{ time: { method: "tr-bdf2" } }, "time.method", /"tr-bdf2".*"fourier"; leave it out/],
    [
      { space: null, time: { method: "exponential" } },
      "time.method",
      /set space.method to "fourier"/,
    ],
    [{ space: { method: "spectral" } }, "space.method", /"finite-volume", "fourier".*"spectral"/],
    [{ grid: { faces: "s^2" } }, "grid.faces", /"fourier" needs a uniform mesh/],
    [{ diagnostics: ["modifiedEntropy"] }, "diagnostics", /paper's finite volumes/],
    [{ diagnostics: ["truncatedResidual"] }, "diagnostics", /paper's finite volumes/],
  ] as [Config, string, RegExp][])("refuses %j", async (changes, path, message) => {
    await expect(simulate(smooth(changes))).rejects.toMatchObject({
      name: "ConfigError",
      path,
      message: expect.stringMatching(message),
    });
  });
});

describe("too few modes", () => {
  test("show once the reaction has filled them, and the cure works", async () => {
    using simulation = await createSimulation(smooth({ grid: { nx: 16 } }));
    expect(simulation.warnings).toEqual([]);
    await simulation.run();
    expect(simulation.warnings).toEqual([
      { code: "unresolved-modes", message: expect.stringContaining("raise grid.nx to 32") },
    ]);
    expect(await warningsOf({ grid: { nx: 32 } })).toEqual({});
  });

  test.each([
    ["a jump", "chi1*(1 + (x < 2))"],
    ["data that are not periodic", "chi1*(1 + x)"],
    ["a wave that looks level at the nodes", "chi1*(2 + cos(32*x))"],
    ["a wave that looks long", "chi1*(2 + cos(31*x))"],
    ["a wave that is odd in v", "chi1*(2 + cos(31*x)*tanh(v))"],
    ["the mode that is dropped", "chi1*(2 + sin(16*x))"],
    ["a spike between two nodes", "chi1*(1 + exp(-((x - pi)/0.02)^2))"],
    ["a faint jump", "chi1*(1 + 1e-7*(x < 2))"],
    ["a function", (x: number, v: number) => Math.exp(-v * v) * Math.abs(x - 3)],
  ])("show for %s, in both models", async (_, f) => {
    for (const model of ["nonlinear", "linearized"] as const) {
      const warnings = await warningsOf({ model, initial: { f }, time: { end: 0.1 } });
      expect(warnings["unresolved-data"]).toMatch(/initial\.f.*raise grid\.nx.*not smooth/);
    }
  });

  test("show for values, which cannot be sampled again", async () => {
    const warnings = await warningsOf({
      model: "linearized",
      grid: { nx: 31 },
      initial: { f: "random" },
    });
    expect(Object.keys(warnings)).toEqual(["unresolved-modes", "recurrence"]);
    const f = Array.from({ length: 32 }, (_, i) => Array(16).fill(i % 2));
    expect(await warningsOf({ initial: { f } })).toHaveProperty("unresolved-data");
  });

  test("are not blamed for level data, round-off, or a last mode that stands alone", async () => {
    expect(await warningsOf({ initial: { f: "3*chi1", g: "chi2" }, time: { end: 300 } })).toEqual(
      {},
    );
    expect(await warningsOf({ initial: { f: "chi1", g: "chi2" } })).toEqual({});
    expect(await warningsOf({ model: "linearized", grid: { nx: 5 } })).toEqual({});
  });

  test("are not blamed for what cell averages do", async () => {
    const warnings = await warningsOf({ initial: { sampling: "average" } });
    expect(warnings["unresolved-data"]).toContain('set initial.sampling to "midpoint"');
  });
});

describe("a stiff reaction", () => {
  const cure = /stiff.*space\.method to "dg"/;

  test("is foreseen at equilibrium, and takes stable steps", async () => {
    using simulation = await createSimulation(smooth({ initial: { f: "1000*chi1*(2 + cos(x))" } }));
    expect(simulation.warnings).toEqual([
      { code: "stiff-reaction", message: expect.stringMatching(cure) },
    ]);
    const { stats } = await simulation.run();
    expect(stats.steps).toBeGreaterThan(2000);
    expect(stats.rejectedSteps).toBeLessThan(10);
  });

  test("is noticed where the species lie apart", async () => {
    const initial = { f: "100*chi1*(1 + cos(x))", g: "100*chi2*(1 - cos(x))" };
    const warnings = await warningsOf({
      grid: { nx: 128, vMax: 0.2 },
      initial,
      time: { end: 3, tolerance: 1e-4 },
    });
    expect(warnings["stiff-reaction"]).toMatch(cure);
  });

  test("is not reported when it passes at once", async () => {
    const result = await simulate(
      smooth({ initial: { f: "1e6*chi1", g: "1e6*chi2" }, time: { end: 1 } }),
    );
    // ρ′ = 1 − ρ².
    expect(result.final.rhoF[0]).toBeCloseTo(1 / Math.tanh(1 + Math.atanh(1e-6)), 7);
    expect(result.warnings).toEqual([]);
  });
});

describe("fixed steps", () => {
  test("warn if they are too long", async () => {
    const at = (dt: number) => warningsOf({ time: { dt, tolerance: null } });
    expect((await at(0.3))["long-steps"]).toMatch(/time\.dt = 0\.3.*time\.tolerance/);
    expect(await at(0.02)).toEqual({});
  });

  test("fail with the cure if they are unstable", async () => {
    const config = smooth({
      initial: { f: "100*chi1" },
      time: { end: 300, dt: 1, tolerance: null },
    });
    const error = await simulate(config).catch((cause) => cause);
    expect([error.name, error.cause]).toEqual(["SolverError", "non-finite"]);
    expect(error.message).toContain("set time.tolerance");
    expect(error.partial.final.f.every(Number.isFinite)).toBe(true);
  });
});
