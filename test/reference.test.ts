import { describe, expect, test } from "vitest";
import { simulate } from "../ts/index.js";
import { references } from "./support/cases.js";
import { expectClose, expectCloseByVelocity, largest } from "./support/compare.js";

test("all the cases are there", () => expect(references).toHaveLength(18));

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
});
