// The library's `sweep`. The command is in cli/sweep.test.ts.
import { describe, expect, test } from "vitest";
import { formatCsv, sweepColumns } from "../../ts/formats/index.js";
import {
  AbortError,
  decayModes,
  diagnostics,
  equationRate,
  simulate,
  spectrum,
} from "../../ts/index.js";
import { plotSweep } from "../../ts/plot/index.js";
import { sweep } from "../../ts/studies/index.js";
import { small } from "../support/cases.js";
import { expectClose } from "../support/compare.js";

const base = {
  ...small,
  parameters: { a: 2, b: "2*a" },
  initial: { f: "chi1*(b + sin(2*x))", g: "chi2" },
  time: { end: 40, dt: 0.25 },
};

test("each row is what simulate and spectrum give, and the last key changes fastest", async () => {
  const vary = { a: Float64Array.of(1, 3), flux: ["upwind", "centered", "lax-friedrichs"] };
  const shares = [];
  const { keys, rows } = await sweep(base, {
    vary,
    jobs: 2,
    onProgress: ({ progress }) => shares.push(6 * progress),
  });
  expect([keys, shares]).toEqual([
    ["a", "flux"],
    [1, 2, 3, 4, 5, 6],
  ]);
  const expected = [];
  for (const a of vary.a) {
    for (const flux of vary.flux) {
      const config = { ...base, flux, parameters: { ...base.parameters, a } };
      const result = await simulate(config);
      const { rate, discreteRate, mode } = await spectrum(config);
      expected.push({
        values: { a, flux },
        rhoInf: result.rhoInf,
        distance: result.history.distance.at(-1),
        fittedRate: diagnostics.fittedRate(result).rate,
        rate,
        discreteRate,
        mode,
        equationRate: (await equationRate(config, { rhoInf: result.rhoInf })).rate,
        status: "ok",
        reason: null,
        warnings: result.warnings,
      });
    }
  }
  expect(rows).toEqual(expected);
});

test.each([
  ["lambda", { from: 0.1, to: 0.5, count: 5 }, [0.1, 0.2, 0.3, 0.4, 0.5]],
  ["parameters.c", { from: 0.1, to: -0.2, count: 4 }, [0.1, 0, -0.1, -0.2]],
  ["grid.length", { from: 1e-2, to: 100, count: 5, scale: "log" }, [0.01, 0.1, 1, 10, 100]],
  ["grid.length", { from: "pi", to: "2*pi", count: 2 }, [Math.PI, 2 * Math.PI]],
  ["grid.nx", { from: 3, to: 30, count: 4, scale: "log" }, [3, 6, 14, 30]],
  ["grid.nv", { from: 2, to: 6, count: 9 }, [2, 4, 6]],
])("%s in the range %j takes %j", async (key, range, values) => {
  const config = { ...base, parameters: { ...base.parameters, c: 0 }, chi2: "1 + c^2*v^2" };
  const { rows } = await sweep(config, { vary: { [key]: range }, spectrumOnly: true });
  expect(rows.map((row) => [row.values[key], row.status])).toEqual(values.map((x) => [x, "ok"]));
});

test("a failed run is a row with its reason and what it did find, and the others go on", async () => {
  const { rows } = await sweep(base, {
    vary: { "grid.nv": [5, 6], "solver.maxIterations": [1, 60] },
  });
  expect(rows.map(({ status }) => status)).toEqual(["failed", "failed", "failed", "ok"]);
  expect(rows[0]).toMatchObject({
    rhoInf: null,
    reason: "grid.nv must be even, got 5; use 4 or 6",
  });
  const reason = expect.stringMatching(/Newton did not converge/);
  expect(rows[2]).toMatchObject({
    distance: null,
    rhoInf: rows[3].rhoInf,
    rate: rows[3].rate,
    reason,
  });
});

test("the spectrum alone needs no end, and shows the diffusive and the reaction-limited rate", async () => {
  const config = { flux: "centered", initial: { f: "rho*chi1", g: "chi2/rho" } } as const;
  const vary = { "grid.length": [1000], "parameters.rho": [0.5, 3] };
  const [long, flat] = [[1], [0]].map((modes) =>
    sweep(config, { vary, spectrumOnly: true, modes }),
  );
  for (const [n, rho] of vary["parameters.rho"].entries()) {
    const diffusion = (((2 * Math.PI) / 1000) ** 2 * (rho ** 3 + 1 / rho)) / (rho ** 2 + 1);
    expectClose((await long).rows[n].rate, diffusion, 3e-3);
    expectClose((await flat).rows[n].rate, Math.min(rho, 1 / rho), 1e-13);
    expect((await long).rows[n]).toMatchObject({ distance: null, fittedRate: null });
  }
});

test("a grid too fine for a spectrum still runs", async () => {
  const { rows } = await sweep(small, { vary: { "grid.nv": [514] } });
  expect(rows).toMatchObject([{ status: "ok", rate: null, warnings: [{ code: "no-spectrum" }] }]);
});

test("a mesh is varied like any key, and has the rate of its slowest mode", async () => {
  const config = { ...base, grid: { ...base.grid, faces: "s + (a - 2)*sin(2*pi*s)/10" } };
  const { rows } = await sweep(config, { vary: { a: [2, 3] } });
  const { rate } = await decayModes({ ...config, parameters: { ...base.parameters, a: 3 } });
  const onMesh = { status: "ok", rate: expect.closeTo(rate, 12), mode: null, warnings: [] };
  expect(rows).toMatchObject([
    { status: "ok", rate: (await spectrum(base)).rate, warnings: [] },
    { ...onMesh, fittedRate: expect.any(Number) },
  ]);
  const withoutSteps = await sweep(config, { vary: { a: [3] }, spectrumOnly: true });
  expect(withoutSteps.rows).toMatchObject([
    { ...onMesh, fittedRate: null, warnings: [{ code: "grid-mode" }] },
  ]);
});

test("functions work, though they cannot go to a worker", async () => {
  const wave = (x: number, v: number) => 2 + Math.sin(2 * x + v);
  const { rows } = await sweep(base, { vary: { "initial.f": [wave, "2 + sin(2*x + v)"] } });
  expectClose(rows[0].rhoInf, rows[1].rhoInf, 1e-13);
});

test.each([
  ["workers", base],
  ["this thread", { ...base, chi1: (v: number) => 1 + v * v }],
])("a sweep on %s stops in mid-run when cancelled, and keeps its rows", async (_, config) => {
  const controller = new AbortController();
  const options = {
    vary: { "grid.nx": [101], "time.end": [1, 2e6, 2e6, 2e6] },
    signal: controller.signal,
    onProgress: () => setTimeout(() => controller.abort("enough"), 20),
  };
  const error = await sweep(config, options).catch((error) => error);
  expect(error).toBeInstanceOf(AbortError);
  expect(error).toMatchObject({ cause: "enough", partial: { rows: [{ status: "ok" }] } });
  await expect(sweep(config, options)).rejects.toMatchObject({ partial: { rows: [] } });
});

test("a preset's parameter is varied by its name alone", async () => {
  const config = { preset: "lit-slab" };
  const options = { steady: true, jobs: 1 };
  const short = await sweep(config, { ...options, vary: { light: [1, 5] } });
  const long = await sweep(config, { ...options, vary: { "parameters.light": [1, 5] } });
  expect(short.rows.map(({ rhoInf }) => rhoInf)).toEqual(long.rows.map(({ rhoInf }) => rhoInf));
  expect(short.rows[1].rhoInf).toBeGreaterThan(short.rows[0].rhoInf);
});

test("an error in onProgress ends the sweep", async () => {
  const onProgress = () => JSON.parse("{");
  await expect(sweep(base, { vary: { a: [1, 2, 3, 4, 5] }, onProgress })).rejects.toThrow(
    SyntaxError,
  );
});

test.each([
  [undefined, "vary", /must hold keys/],
  [{ vary: { "grid.lenght": [1] } }, "grid.lenght", /did you mean "grid.length"/],
  [{ vary: { kappa: [1] } }, "kappa", /write parameters.kappa/],
  [{ vary: { "__proto__.x": [1] } }, "__proto__", /unknown key/],
  [{ vary: { "parameters.amp": [1, 2] } }, "parameters.amp", /no key uses it/],
  [{ vary: { a: [] } }, "a", /no values/],
  [{ vary: { a: "1,2" } }, "a", /no values/],
  [{ vary: { a: [1], "parameters.a": [2] } }, "parameters.a", /varied twice/],
  [{ vary: { a: { from: 0, to: 1, count: 3, scale: "log" } } }, "a.from", /positive/],
  [{ vary: { a: { from: 0, to: 1, step: 0.1 } } }, "a", /the key "step"/],
  [
    { vary: { a: { from: 0, to: 1, count: 2000 }, b: { from: 0, to: 1, count: 2000 } } },
    "vary",
    /4,000,000 runs/,
  ],
  [{ vary: { flux: ["up", "down"] } }, "flux", /got "up"/],
  [{ vary: { a: [1] }, jobs: 0 }, "jobs", /from 1 to/],
  [{ vary: { a: [1] }, modes: [7] }, "modes", /from 0 to grid.nx\/2 = 4/],
])("%j is refused before any work", async (options, path, message) => {
  const refusal = { name: "ConfigError", path, message: expect.stringMatching(message) };
  await expect(sweep(base, options)).rejects.toMatchObject(refusal);
});

describe("as a table and a figure", () => {
  test("users' text stays text, and no column is lost", async () => {
    const vary = { rate: [-1], chi1: ["-v^2 + 10", "<b>=1"], "time.saveAt": [[0, 1]] };
    const found = await sweep({ ...small, parameters: { rate: 1 }, chi2: "rate^2" }, { vary });
    const [header, first] = formatCsv(sweepColumns(found)).split("\n");
    expect(header).toBe(
      "parameters.rate,chi1,time.saveAt,rhoInf,distance,fittedRate,rate,discreteRate,mode,status,reason,warnings,equationRate",
    );
    expect(first).toMatch(/^-1,"'-v\^2 \+ 10","\[0,1\]",/);
    expect(plotSweep(found)).toContain("&lt;b&gt;=1");
  });

  test("a large sweep gives a small figure, and one of failures a whole one", async () => {
    const vary = {
      a: { from: 1, to: 2, count: 30 },
      "grid.length": { from: 1, to: 100, count: 50, scale: "log" },
    } as const;
    const large = plotSweep(await sweep(base, { vary, spectrumOnly: true }));
    expect(large).toMatch(/Decay rates against grid.length.*10 of 30 lines/s);
    expect(large.length).toBeLessThan(50_000);
    const { keys, rows } = await sweep(base, { vary: { "grid.nv": [5, 6] } });
    for (const some of [[], [rows[0]]])
      expect(plotSweep({ keys, rows: some })).not.toMatch(/NaN|Infinity/);
  });
});

test("`epsilon` varies a parameter of that name, and otherwise the Knudsen number", async () => {
  const options = { vary: { epsilon: [0.5, 2] }, jobs: 1 };
  const initial = { f: "(1 + epsilon)*chi1", g: "chi2/(1 + epsilon)" };
  const own = await sweep({ ...small, parameters: { epsilon: 1 }, initial }, options);
  expect(own.rows.map(({ rhoInf }) => rhoInf)).toEqual([
    expect.closeTo(1.5, 12),
    expect.closeTo(3, 12),
  ]);
  const { rows } = await sweep(small, options);
  expect(rows[0].distance).toBe(
    (await simulate({ ...small, epsilon: 0.5 })).history.distance.at(-1),
  );
});
