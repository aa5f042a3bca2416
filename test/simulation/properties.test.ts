import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { type Config, type Result, simulate } from "../../ts/index.js";
import {
  anyFlux,
  configs,
  forAll,
  gridKinds,
  logUniform,
  oddCells,
  riccati,
  uniform,
} from "../support/cases.js";
import { expectClose, expectCloseByVelocity, mass, sum } from "../support/compare.js";

const linearized = configs({ flux: anyFlux, nx: oddCells }).map((config): Config => ({
  ...config,
  model: "linearized",
}));
const gentle = configs({ flux: anyFlux, dt: logUniform(1e-3, 0.3), floor: uniform(1, 2) });
const solvable = fc.oneof(configs(), linearized, gentle);

/** f/χ₁ and χ₂/g, which the maximum principle confines to one interval. */
function ratios({ chi1, chi2 }: Result, { f, g }: Result["final"]): number[] {
  const nv = chi1.length;
  return [
    ...f.map((value, k) => value / chi1[k % nv]),
    ...g.map((value, k) => chi2[k % nv] / value),
  ];
}

describe.each(gridKinds)("on %s", (_kind, on) => {
  describe.each(["structured", "sparse-lu"] as const)("%s", (method) => {
    const run = (config: Config) => simulate({ ...config, solver: { method } });

    test(
      "conserves the mass difference",
      forAll(on(solvable), async (config) => {
        const result = await run(config);
        const { snapshots, final, massDrift } = result;
        const [first, last] = [snapshots[0], final].map(({ f, g }) => [
          mass(result, f),
          mass(result, g),
        ]);
        const total = Math.max(sum(first), sum(last));
        expectClose(last[0] - last[1], first[0] - first[1], 1e-12, total);
        expect(massDrift).toBeLessThan(1e-12);
      }),
    );

    test(
      "keeps positivity with a monotone flux at any step",
      forAll(on(configs({ dt: logUniform(1e-6, 1e8) })), async (config) => {
        for (const { f, g } of (await run(config)).snapshots.slice(1)) {
          expect(Math.min(...f, ...g)).toBeGreaterThan(0);
        }
      }),
    );

    test(
      "obeys the maximum principle with a monotone flux at any step",
      forAll(
        on(configs({ dt: logUniform(1e-6, 1e8), floor: logUniform(1e-3, 10) })),
        async (config) => {
          const result = await run(config);
          const [initial, ...later] = result.snapshots.map((state) => ratios(result, state));
          expect(Math.min(...later.flat())).toBeGreaterThan(Math.min(...initial) * (1 - 1e-12));
          expect(Math.max(...later.flat())).toBeLessThan(Math.max(...initial) * (1 + 1e-12));
        },
      ),
    );

    test(
      "does not increase the Boltzmann entropy with a monotone flux",
      forAll(on(configs()), async (config) => {
        const { history, rhoInf } = await run({ ...config, diagnostics: ["relativeEntropy"] });
        const h = history.relativeEntropy;
        // Rounding f to ε leaves an entropy of ε² times the mass.
        const floor = 1e-28 * config.grid.length * (rhoInf + 1 / rhoInf);
        for (const n of [1, 2, 3]) expect(h[n]).toBeLessThanOrEqual(h[n - 1] + floor);
      }),
    );

    test(
      "leaves an equilibrium where it is",
      forAll(on(fc.oneof(configs({ flux: anyFlux, nx: oddCells }), linearized)), async (config) => {
        const result = await run({ ...config, initial: { f: "a*chi1", g: "chi2/a" } });
        const { a } = result.config.parameters;
        expectClose(result.rhoInf, a, 1e-14);
        for (const ratio of ratios(result, result.final)) expectClose(ratio, a, 1e-13);
      }),
    );
  });

  test(
    "the two solvers agree",
    forAll(on(solvable), async (config) => {
      const a = await simulate({ ...config, solver: { method: "structured" } });
      const b = await simulate({ ...config, solver: { method: "sparse-lu" } });
      expectCloseByVelocity(a.final.f, b.final.f, a.v.length, 1e-10);
      expectCloseByVelocity(a.final.g, b.final.g, a.v.length, 1e-10);
    }),
  );
});

describe.each([
  ["backward-euler", 1],
  ["tr-bdf2", 2],
] as const)("%s converges at order %d", (method, order) => {
  test.each([
    [3, 0.5],
    [0.1, 2],
    [0, 0],
  ])("to the Riccati solution from homogeneous data (%d, %d)", async (f, g) => {
    const errors = [];
    for (const dt of [0.01, 0.005, 0.0025]) {
      const { final } = await simulate({
        grid: { nx: 3, nv: 4, vMax: 3 },
        initial: { f: `${f}*chi1`, g: `${g}*chi2` },
        time: { end: 1, dt, method },
      });
      errors.push(final.rhoF[0] - riccati(f, g, 1));
    }
    const orders = [Math.log2(errors[0] / errors[1]), Math.log2(errors[1] / errors[2])];
    expectClose(orders, [order, order], 0.05);
  });
});
