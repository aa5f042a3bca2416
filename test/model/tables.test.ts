/** Measured curves in expressions. */
import { describe, expect, test } from "vitest";
import { ConfigError, diagnostics, simulate, steadyState } from "../../ts/index.js";
import { solve, sweep } from "../../ts/studies/index.js";
import { expectClose } from "../support/compare.js";

const tent = [
  [0, 0],
  [1, 2],
  [3, 0],
  [4, 0],
];
const written = (u) => `max(0, min(2*${u}, 3 - ${u}))`;
const base = {
  grid: { nx: 7, nv: 8, vMax: 4, length: 4 },
  tables: { tent },
  initial: { f: "chi1", g: "chi2" },
  time: { end: 2, dt: 0.4, method: "esdirk4" },
};
const sampled = (count, end, curve) =>
  Array.from({ length: count + 1 }, (_, k) => [(end * k) / count, curve((end * k) / count)]);

test.each([
  ["the generation", (at) => ({ reaction: { generation: `${at("t")}*${at("x")}` } })],
  ["a coefficient", (at) => ({ absorption: { f: at("x"), g: `1 + ${at("(x/2)^2")}` } })],
  ["an inflow", (at) => ({ boundary: { f: `${at("abs(v)")}*${at("t")}` } })],
  ["a profile", (at) => ({ chi1: `0.1 + ${at("abs(v)")}` })],
  ["averaged data", (at) => ({ initial: { f: `chi1*${at("x")}`, g: `${at("(x + abs(v))/2")}` } })],
  ["a number", (at) => ({ parameters: { k: at("0.25") }, epsilon: `k + ${at("2")}` })],
  ["the faces", (at) => ({ grid: { ...base.grid, faces: `${at("s")}^2/4` } })],
  ["an observable", (at) => ({ observables: { weighed: `${at("x")}*${at("rhoG/2")}*f` } })],
])("a table in %s is the function through its rows", async (_, keys) => {
  const called = await simulate({ ...base, ...keys((u) => `tent(${u})`) });
  const plain = await simulate({ ...base, ...keys((u) => written(`(${u})`)) });
  expect(called.stats.steps).toBe(plain.stats.steps);
  expectClose(called.final.f, plain.final.f, 1e-9);
  expectClose(called.history.weighed ?? 0, plain.history.weighed ?? 0, 1e-12);
  expect((await simulate(called.config)).final).toEqual(called.final);
});

test("a pulse of 5000 noisy rows gives its exact dose", async () => {
  const pulse = sampled(5000, 2, (t) => Math.exp(-t) * (1.5 + Math.sin(1e6 * t * t)));
  const exact = pulse.slice(1).reduce((sum, [, value], k) => sum + (value + pulse[k][1]) / 5000, 0);
  const { final, stats } = await simulate({
    ...base,
    tables: { pulse },
    reaction: { generation: "pulse(t)", recombination: 0 },
    initial: { f: 0, g: 0 },
    time: { end: 2, method: "esdirk4", tolerance: 1e-6 },
  });
  expectClose(final.rhoF[0], exact, 1e-11);
  expect(stats.steps).toBeLessThan(5100);
});

describe("solve", () => {
  const slab = {
    grid: { length: 4, vMax: 6 },
    boundary: { diffuse: 0.5 },
    scattering: { f: 1, g: 1 },
  };
  const densities = (steady) => diagnostics.sample(steady, steady.state, [0, 0.5, 1, 2, 3, 4]).rhoF;
  const lit = (generation, tables, accuracy) =>
    solve({ ...slab, tables, reaction: { generation } }, { steady: true, accuracy });

  test("puts faces at the rows of a table", async () => {
    const called = await lit("tent(x)", { tent }, 1e-7);
    expect(called.warnings).toEqual([]);
    expect(called.config.grid.faces).toEqual(expect.arrayContaining([1, 3]));
    expectClose(densities(called), densities(await lit(written("x"), {}, 1e-7)), 2e-7);
  });

  test("but not at thousands that hardly bend", async () => {
    const called = await lit("light(x)", { light: sampled(4000, 4, (x) => Math.exp(-x)) }, 1e-5);
    expect(called.warnings).toEqual([]);
    expect(called.config.grid.nx).toBeLessThan(100);
    expectClose(densities(called), densities(await lit("exp(-x)", {}, 1e-7)), 1e-5);
  });

  test("finds a line three rows wide among them", async () => {
    const light = sampled(4000, 4, (x) => (x === 1.5 ? 1000 : 0));
    const called = await lit("light(x)", { light }, 1e-5);
    expectClose(
      densities(called),
      densities(await lit("1000*max(0, 1 - 1000*abs(x - 1.5))", {}, 1e-6)),
      1e-5,
    );
  });
});

test("a grid that misses such a line says so", async () => {
  const light = sampled(4000, 4, (x) => (x === 1.5 ? 1000 : 0.01));
  const { warnings } = await steadyState({
    ...base,
    boundary: "vacuum",
    tables: { light },
    reaction: { generation: "light(x)" },
  });
  expect(warnings.map(({ code }) => code)).toContain("unresolved-coefficient");
});

test("a sweep may vary a table", async () => {
  const curves = [1, 4].map((level) => [
    [0, level],
    [4, level],
  ]);
  const { rows } = await sweep(
    { ...base, reaction: { generation: "tent(x)" } },
    { vary: { "tables.tent": curves }, jobs: 1 },
  );
  expectClose(
    rows.map(({ rhoInf }) => rhoInf),
    [1, 2],
    1e-14,
  );
});

test("a condition masks a call outside the range", async () => {
  const run = (generation) =>
    simulate({ ...base, reaction: { generation }, time: { end: 6, dt: 1 } });
  expectClose((await run("(t <= 4)*tent(t)")).final.f, (await run(written("t"))).final.f, 1e-11);
});

test.each(
  [
    [
      { reaction: { generation: "tent(3*t)" } },
      "reaction.generation",
      /calls tent\(6\), but tables\.tent has values from 0 to 4 alone; add rows/,
    ],
    [{ scattering: { f: "tent(x - 1) > 1" } }, "scattering.f", /calls tent\(-0\.7.*mask the call/],
    [{ initial: { f: "tent(x + 0.01)", g: 0 } }, "initial.f", /calls tent\(4\.0/],
    [{ chi1: "1 + tent(v)" }, "chi1", /calls tent\(-3\.5\)/],
    [{ epsilon: "tent(5)" }, "epsilon", /calls tent\(5\)/],
    [{ epsilon: "tent" }, "epsilon", /tent is a table; write tent\(\.\.\.\)/],
    [{ epsilon: "tant(1)" }, "epsilon", /did you mean t/],
    [
      {
        tables: {
          a: [
            [0, 1],
            [2, 1],
            [1, 1],
          ],
        },
      },
      "tables.a",
      /row 2: the argument 1 follows 2.*sort the rows/,
    ],
    [
      {
        tables: {
          a: [
            [2, 1],
            [1, 1],
          ],
        },
      },
      "tables.a",
      /reverse the order/,
    ],
    [
      {
        tables: {
          a: [
            [1, 0],
            [1, 1],
          ],
        },
      },
      "tables.a",
      /for a jump move the second/,
    ],
    [{ tables: { a: [[0, 1]] } }, "tables.a", /2 rows or more/],
    [
      {
        tables: {
          a: [
            [0, 1],
            [1, NaN],
          ],
        },
      },
      "tables.a",
      /\[1, NaN\] in row 1/,
    ],
    [{ tables: { a: [0, 1, 2] } }, "tables.a", /\[argument, value\]/],
    [
      { tables: { a: sampled(50_000, 1, Math.sin) } },
      "tables.a",
      /limit of 50,000 rows.*thin it out/,
    ],
    [{ tables: { exp: tent } }, "tables.exp", /hide the built-in exp/],
    [{ parameters: { tent: 1 } }, "tables.tent", /name of parameters\.tent/],
    [{ tables: { a: { file: "a.csv" } } }, "tables.a", /only the command line reads files/],
    [{ grid: { faces: "faces.csv" } }, "grid.faces", /only the command line reads files/],
    [
      { reaction: { generation: { file: "g.csv" } } },
      "reaction.generation",
      /takes no file.*set tables\.curve/,
    ],
    [{ absorption: { f: "a.csv" } }, "absorption.f", /takes no file/],
    [{ boundary: { f: { file: "in.csv" } } }, "boundary.f", /takes no file/],
  ].map(([keys, ...rest]) => [...rest, keys]),
)("a fault of %s is named: %s", async (path, message, keys) => {
  const error = await simulate({ ...base, ...keys }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ConfigError);
  expect([error.path, error.message]).toEqual([path, expect.stringMatching(message)]);
});
