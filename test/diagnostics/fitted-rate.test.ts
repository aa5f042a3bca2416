import { expect, test } from "vitest";
import { diagnostics, simulate } from "../../ts/index.js";
import { small } from "../support/cases.js";
import { expectClose } from "../support/compare.js";

const { fittedRate } = diagnostics;

test.each([
  [{}, 0.3031],
  [{ flux: "upwind" }, 0.307],
  [{ flux: "centered" }, 0.2842],
  [{ lambda: null }, 0.3536],
])("Test 1 with %j decays at %d between t = 30 and 50", async (change, rate) => {
  const result = await simulate({ preset: "test1", ...change });
  const fit = fittedRate(result, { from: 30, to: 50 });
  expect(fit).toMatchObject({ from: 30, to: 50, points: 201 });
  // The distance oscillates, so one point at an end moves the rate by 1e-4. The independent
  // figures are those of a window with one end left out.
  expectClose(fit.rate, rate, 1.5e-4, 1);
  expectClose(fittedRate(result, { from: 30, to: 49.95 }).rate, rate, 0.5e-4, 1);
});

/** A result with this distance in place of its own. */
async function withDistance(distance: (t: number) => number, end: number) {
  const result = await simulate({ ...small, time: { end, dt: end / 400 } });
  return { ...result, history: { ...result.history, distance: result.history.t.map(distance) } };
}

test("the transient and the round-off floor are left out", async () => {
  const distance = (t: number) => 1e3 * Math.exp(-3 * t) + 2 * Math.exp(-0.5 * t) + 1e-15;
  const fit = fittedRate(await withDistance(distance, 200));
  expectClose(fit.rate, 0.5, 1e-4);
  expectClose(fit.amplitude, 2, 1e-3);
  expect(fit.from).toBeGreaterThan(5);
  expect(fit.to).toBeLessThan(60);
  expect(fit.rSquared).toBeGreaterThan(0.999999);
});

test.each([{}, { solver: { tolerance: 1e-6 } }])(
  "a long run with %j fits above its floor",
  async (change) => {
    const result = await simulate({ preset: "test3", time: { end: 400 }, ...change });
    expectClose(fittedRate(result).rate, Math.log1p(0.3 / result.rhoInf) / 0.3, 1e-3);
  },
);

test.each([
  ["a constant", () => 1],
  ["growth", (t) => Math.exp(t / 10)],
  ["a power law", (t) => (1 + t) ** -4],
  ["a Gaussian", (t) => Math.exp((-t * t) / 200)],
  ["a plateau", (t) => Math.exp(-t) + 1e-3],
  ["a fall by less than e", (t) => Math.exp(-t / 100)],
  ["zero", () => 0],
])("%s has no rate", async (_name, distance) => {
  expect(fittedRate(await withDistance(distance, 50))).toBeNull();
});

test.each([
  { time: { end: 0 } },
  { time: { end: 100, dt: 100 } },
  { initial: { f: "2*chi1", g: "chi2/2" }, time: { end: 50, dt: 0.5 } },
])("a run with %j has no rate", async (change) => {
  expect(fittedRate(await simulate({ ...small, ...change }))).toBeNull();
});

test("a window must be one", async () => {
  const result = await simulate(small);
  expect(fittedRate(result, { from: 5 })).toBeNull();
  for (const window of [{ from: 1, to: 0 }, { from: NaN }, { start: 0 }, [0, 1]]) {
    expect(() => fittedRate(result, window)).toThrow("{ from: 30, to: 50 }");
  }
});

test("a flash that starts at F∞ has the rate of its late decay", async () => {
  const result = await simulate({ preset: "flash", parameters: { lifetime: 1, surface: 0 } });
  expect(result.history.distance[0]).toBe(0);
  expect(diagnostics.fittedRate(result).rate).toBeCloseTo(1, 1);
});
