// `solve` on films and slabs, on its curves, and on scales that two coarse runs could both miss.
import { describe, expect, test } from "vitest";
import * as kinreact from "../../ts/index.js";
import { solve } from "../../ts/studies/index.js";
import { curveError, examine, hidden } from "../support/accuracy-problems.mjs";
import { expectClose, largest } from "../support/compare.js";
import { everydayProblem } from "../support/everyday-problems.mjs";
import { fixture, solvedCases } from "../support/fixtures.js";

const { diagnostics } = kinreact;
const library = { ...kinreact, solve };

describe("against an independent solver", () => {
  describe.each(solvedCases)("%s", (name) => {
    test.each([1e-3, 1e-4])("is within %s", async (accuracy) => {
      const { config, expected } = fixture(name);
      const answer = await solve(config, { accuracy });
      expect(answer.warnings).toEqual([]);
      for (const [n, state] of [...answer.snapshots, answer.final].entries()) {
        const found = diagnostics.sample(answer, state, expected.x);
        for (const key of ["rhoF", "rhoG"]) {
          const exact = expected.states[n][key];
          const misfit = largest(exact.map((value, i) => value - found[key][i]));
          expect(misfit).toBeLessThan(accuracy * largest(exact));
        }
      }
    });
  });

  test.each(["film", "box", "film-in-si"])("the light of %s is within 1e-3", async (name) => {
    const { config, expected } = fixture(`everyday/${name}`);
    const time = { ...config.time, curveAt: expected.curve.t };
    const { curves } = await solve({ ...config, time }, { accuracy: 1e-3 });
    expect(Array.from(curves.t)).toEqual(expected.curve.t);
    expect(curveError(curves.light, expected.curve.light)).toBeLessThan(1e-3);
  });
});

test("a diffusive sample takes the rule of its profile, with few velocities", async () => {
  const { config } = await solve(fixture("everyday/film-in-si").config, { accuracy: 1e-3 });
  expect(config.grid.velocities).toBe("profile");
  expect(config.grid.nv).toBeLessThanOrEqual(8);
});

test("the curve of a wave is right between two snapshots", async () => {
  const { curves } = await solve(fixture("faults/between-snapshots"), { accuracy: 1e-6 });
  const exact = curves.t.map((t) => Math.exp(-((2 * Math.PI * t) ** 2) / 2));
  expect(curves.t).toHaveLength(201);
  expectClose(curves.amp, exact, 1e-6);
});

describe("no scale is missed", () => {
  // The slow particles stay where they were made: the wave is √(π/2) erfcx(a/(k√2))/k.
  test.each([
    [6e-4, 0.199456],
    [1e-4, 0.199469],
    [3e-3, 0.199395],
  ])("an absorption of %s leaves a wave of %s", async (rate, wave) => {
    const config = { ...fixture("faults/false-accuracy"), absorption: { f: rate, g: rate } };
    const answer = await solve(config, { accuracy: 1e-6, steady: true });
    expect(answer.warnings).toEqual([]);
    const { rhoF } = diagnostics.sample(answer, answer.state, [0, 0.5]);
    expect(Math.abs((rhoF[0] - rhoF[1]) / 2 - wave)).toBeLessThan(1e-6 / rate);
  });

  test.each([
    "a short wave, slowly absorbed",
    "weak recombination",
    "weak scattering in a slab",
    "weak collisions in a box",
    "a fed wave, late",
    "a wave that mixes away",
    "a diffusive film",
  ])("%s", async (name) => {
    const [share] = await examine(library, hidden[name], [1e-3]);
    expect(share ?? NaN).toBeLessThan(1);
  });
});

test("a closed sample in SI units starts from the dark", async () => {
  const [share] = await examine(library, everydayProblem(169), [1e-3]);
  expect(share ?? NaN).toBeLessThan(1);
});
