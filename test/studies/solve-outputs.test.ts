import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { erf } from "../../ts/config/expression/erf.js";
import { parseConfig } from "../../ts/formats/index.js";
import { ConfigError, decayModes, diagnostics, simulate } from "../../ts/index.js";
import { accuracyLevels, knownPart } from "../../ts/plot/known.js";
import { plotDecay } from "../../ts/plot/index.js";
import { solve, sweep } from "../../ts/studies/index.js";
import { expectClose, largest } from "../support/compare.js";

const codes = ({ warnings }) => warnings.map(({ code }) => code);
const total = ({ error }) => error.x + error.v + error.time;
const fixture = (path) => JSON.parse(readFileSync(`test/fixtures/${path}.json`, "utf8"));
const slab = parseConfig(readFileSync("examples/lit-slab.toml"));

describe("fronts", () => {
  const fronts = ["contact", "draining", "two-halves", "flash"];

  test.each(fronts)("%s is within 1e-6", { timeout: 600_000 }, async (name) => {
    const { config, expected } = fixture(`fronts/${name}`);
    const answer = await solve(config, { accuracy: 1e-6 });
    expect(total(answer)).toBeLessThanOrEqual(1e-6);
    // Most runs of a search are coarse, so the last one stands for its cost.
    expect(answer.config.space.degree).toBeLessThanOrEqual(7);
    expect(answer.config.grid.nv).toBeLessThanOrEqual(600);
    expect(answer.warnings).toEqual([]);
    for (const [n, state] of [...answer.snapshots, answer.final].entries()) {
      const found = diagnostics.sample(answer, state, expected.x);
      for (const key of ["rhoF", "rhoG"]) expectClose(found[key], expected.states[n][key], 1e-6);
      const { currents } = expected.states[n];
      if (!answer.history.massInflow) continue;
      const step = answer.history.t.indexOf(state.t);
      const names = ["leftCurrentF", "leftCurrentG", "rightCurrentF", "rightCurrentG"];
      expectClose(
        names.map((series) => answer.history[series][step]),
        [currents.left.f, currents.left.g, currents.right.f, currents.right.g],
        1e-6,
      );
    }
  });

  const distances = [0, 1e-8, 1e-6, 1e-4, ...Array.from({ length: 80 }, (_, k) => (k + 1) / 20)];
  const free = { reaction: { generation: 0, recombination: 0 }, time: { end: 1 } };

  test.each([
    ["a wall", 0, { boundary: { left: { f: "chi1" }, right: "vacuum" }, initial: { f: 0, g: 0 } }],
    ["a jump", 10, { initial: { f: "chi1*(x < 10)", g: "chi2" } }],
  ])("free flight from %s is within 1e-7 of the error function", async (_, place, keys) => {
    const grid = { length: 4 + 1.6 * place, vMax: 8 };
    const answer = await solve({ ...free, ...keys, grid }, { accuracy: 1e-7 });
    expect(total(answer)).toBeLessThanOrEqual(1e-7);
    const positions = distances.map((distance) => place + distance);
    expectClose(
      diagnostics.sample(answer, answer.final, positions).rhoF,
      distances.map((distance) => (1 - erf(distance / Math.SQRT2)) / 2),
      1e-7,
    );
  });

  test("the config of an answer reruns it to the same bits", async () => {
    const answer = await solve(fixture("fronts/contact").config, { accuracy: 1e-3 });
    const again = await simulate(JSON.parse(JSON.stringify(answer.config)));
    expect([again.final, again.history]).toEqual([answer.final, answer.history]);
  });
});

describe("observables", () => {
  test("of a region have their digits", async () => {
    const answer = await solve(fixture("faults/observable-region"), { accuracy: 1e-8 });
    expect(codes(answer)).toEqual([]);
    const right = { strip: 0.02, fast: (1 - erf(Math.SQRT2)) / 2, probe: 1 };
    for (const [name, value] of Object.entries(right))
      expectClose(answer.history[name].at(-1), value, 1e-8);
  });

  const waves = {
    grid: { length: "2*pi", vMax: 8 },
    reaction: { generation: 0, recombination: 0 },
    initial: { f: "chi1*(2 + cos(x))", g: "chi2" },
    time: { end: 1 },
  };

  test("one that does not close round the torus is right, and one that is 0 is no obstacle", async () => {
    const observables = { moment: "x^2*f", momentum: "v*f" };
    const answer = await solve({ ...waves, observables }, { accuracy: 1e-7 });
    expect(codes(answer)).toEqual([]);
    const moment = (16 * Math.PI ** 3) / 3 + 4 * Math.PI * Math.exp(-1 / 2);
    expectClose(answer.history.moment.at(-1), moment, 1e-7);
    expect(Math.abs(answer.history.momentum.at(-1))).toBeLessThan(1e-9);
  });

  test("one that no grid follows is not claimed", async () => {
    const observables = { corner: "(x + v < 2)*f" };
    const answer = await solve({ ...waves, observables }, { accuracy: 1e-7, budget: 1e6 });
    expect(codes(answer)).toEqual(["accuracy-not-met"]);
  });
});

describe("cells go where they are needed", () => {
  test("a source of width 1e-7", async () => {
    const { currents, warnings } = await solve(fixture("faults/thin-source"), {
      accuracy: 1e-4,
      steady: true,
    });
    expect(warnings).toEqual([]);
    expectClose(currents.right.f - currents.left.f, 1, 1e-4);
  });

  test("the front within a biased slab", async () => {
    const biased = { ...slab, parameters: { ...slab.parameters, bias: 8 } };
    const answer = await solve(biased, { accuracy: 1e-4, steady: true });
    expect(codes(answer)).toEqual([]);
    const { rhoF, rhoG } = answer.state;
    const front = rhoF.findIndex((rho, i) => rho < rhoG[i]);
    expect(answer.xWeights[front]).toBeLessThan(1e-3);
    expectClose(answer.currents.left.f, 1092.71168, 1e-4);
  });
});

describe("the budget binds the first run", () => {
  test("which starts lower if it must", async () => {
    const answer = await solve({ preset: "test3" }, { accuracy: 1e-14, budget: 1e4 });
    expect(codes(answer)).toEqual(["accuracy-not-met"]);
    expect(answer.final.f.length * answer.stats.steps).toBeLessThan(3e6);
  });

  test("or is refused", async () => {
    const config = { initial: { f: "chi1*floor(20*x)", g: "chi2" }, time: { end: 1 } };
    const error = await solve(config, { accuracy: 1e-3, budget: 1e5 }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ConfigError);
    expect(error).toMatchObject({ path: "budget", message: expect.stringMatching(/raise it/) });
  });
});

describe("the figure of the decay", () => {
  test("marks the accuracy, and has no echo", async () => {
    const answer = await solve({ preset: "test1" }, { accuracy: 1e-5 });
    expect(plotDecay(answer)).toContain("accuracy 1e-5");
    const { t, rhoFDistance } = answer.history;
    const late = (values) => values.filter((value, n) => t[n] > 12 && t[n] < 20 && value > 0);
    // The grid's echoes rise above the accuracy, between the times that were asked for.
    expect(largest(late(rhoFDistance))).toBeGreaterThan(accuracyLevels(answer).densities);
    const shown = knownPart(answer, "rhoFDistance");
    expect(late(shown).filter((value) => value > 3e-8)).toHaveLength(0);
    expect(t[shown.findIndex(Number.isNaN)]).toBeGreaterThan(2);
  });

  test("shows no accuracy that was not met", async () => {
    const answer = await solve({ preset: "test3" }, { accuracy: 1e-8, budget: 3e6 });
    expect(codes(answer)).toEqual(["accuracy-not-met"]);
    expect(plotDecay(answer)).not.toContain("accuracy 1e-8");
  });
});

describe("a sweep to an accuracy", () => {
  const vary = { "reaction.generation": [1, 2] };
  const config = {
    boundary: "vacuum",
    reaction: { recombination: 0 },
    grid: { length: 3, vMax: 7 },
    scattering: { f: 1, g: 1 },
  };

  test("has the error of each row", async () => {
    const { rows } = await sweep(config, { vary, steady: true, accuracy: 1e-6, jobs: 1 });
    expectClose(
      rows.map((row) => row.rightCurrentF),
      [1.5, 3],
      1e-6,
    );
    for (const { error } of rows) expect(error).toBeLessThanOrEqual(1e-6);
  });

  test("has the equation's rate with spectrumOnly", async () => {
    const { rows } = await sweep(config, { vary, accuracy: 1e-3, spectrumOnly: true, jobs: 1 });
    // Without recombination the equations are linear, so the generation does not move the rate.
    const { rate } = await decayModes({ ...config, accuracy: 1e-5 });
    expect(rows).toHaveLength(2);
    for (const row of rows) {
      expectClose(row.rate, rate, 1e-3);
      expect(row.equationRate).toBe(row.rate);
    }
  });

  test.each([
    [{ accuracy: 3, steady: true }, "accuracy"],
    [{ budget: 1e6, steady: true }, "budget"],
  ])("refuses %j", async (options, path) => {
    await expect(
      sweep({ ...config, space: { method: "finite-volume" } }, { vary, ...options }),
    ).rejects.toMatchObject({ path });
  });
});
