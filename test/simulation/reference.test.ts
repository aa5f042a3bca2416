import { describe, expect, test } from "vitest";
import { diagnostics, simulate, spectrum, steadyState } from "../../ts/index.js";
import { generalReferences, references } from "../support/cases.js";
import { expectClose, expectCloseByVelocity, largest } from "../support/compare.js";

test("all the cases are there", () =>
  expect([references.length, generalReferences.length]).toEqual([18, 17]));

describe.each(["auto", "sparse-lu"])("%s", (method) => {
  test.each(references)("$name", async ({ config, expected, tolerance }) => {
    const { rhoInf, history, final, stats, v } = await simulate({ ...config, solver: { method } });
    expect(stats).toMatchObject({ steps: expected.steps, fallbacks: 0 });
    expect(stats.factorizations > 0).toBe(method === "sparse-lu");
    expectClose(rhoInf, expected.rhoInf, tolerance);
    expectClose(history.distance, expected.distance, tolerance);
    expectClose(final.rhoF, expected.rhoF, tolerance);
    expectClose(final.rhoG, expected.rhoG, tolerance);
    const density = largest([...expected.rhoF, ...expected.rhoG]);
    for (const mass of history.massDifference) {
      expectClose(mass, expected.massDifference, tolerance, density);
    }
    if (!expected.f) return;
    expectCloseByVelocity(final.f, expected.f, v.length, tolerance);
    expectCloseByVelocity(final.g, expected.g, v.length, tolerance);
  });

  test.each(generalReferences)("$name", async ({ config, expected }) => {
    const result = await simulate({ ...config, solver: { method } });
    expect(result.stats.fallbacks).toBe(0);
    for (const key of ["x", "xWeights", "v", "vWeights", "rhoInf"])
      expectClose(result[key], expected[key], 1e-9);
    expectClose(result.history.distance, expected.distance, 1e-9);
    for (const key of ["f", "g"])
      expectCloseByVelocity(result.final[key], expected.final[key], result.v.length, 1e-9);
  });

  test.each(generalReferences.filter(({ expected }) => expected.steady))(
    "the steady state of $name",
    async ({ config, expected }) => {
      const { state, currents, rhoInf, v } = await steadyState({ ...config, solver: { method } });
      expectClose(rhoInf, expected.rhoInf, 1e-9);
      for (const key of ["f", "g"]) {
        expectCloseByVelocity(state[key], expected.steady[key], v.length, 1e-9);
        for (const side of Object.keys(expected.currents ?? {}))
          expectClose(currents[side][key], expected.currents[side][key], 1e-9, 1);
      }
    },
  );
});

test.each(references)("the diagnostics of $name", async ({ config, expected, tolerance }) => {
  const modified = expected["modifiedEntropyAtDelta0.01"];
  const series = ["relativeEntropy", ...(modified === undefined ? [] : ["modifiedEntropy"])];
  const result = await simulate({ ...config, diagnostics: series, delta: 0.01 });
  const density = largest([...expected.rhoF, ...expected.rhoG]);
  const { currentH } = diagnostics.moments(result, result.final);
  expectClose(currentH, expected.currentH, tolerance, density);
  expectClose(result.history.relativeEntropy.at(-1), expected.relativeEntropy, tolerance);
  if (modified !== undefined)
    expectClose(result.history.modifiedEntropy.at(-1), modified, tolerance);
});

test.each(references)("the spectrum of $name", async ({ config, expected, tolerance }) => {
  const { rate, discreteRate, mode, discreteMode, warnings } = await spectrum(config);
  expectClose(rate, expected.spectrum.rate, tolerance);
  expectClose(discreteRate, expected.spectrum.discreteRate, tolerance);
  expect(expected.spectrum).toMatchObject({ mode, discreteMode });
  // Six velocities are too few for the oscillating profile, and 12 midpoints add 4.7% to a step.
  const ofData = config.initial.f === "chi1*(x < 1)" ? ["unresolved-data"] : [];
  expect(warnings.map(({ code }) => code)).toEqual(
    config.grid?.nv === 6 ? ["unresolved-profile"] : ofData,
  );
});
