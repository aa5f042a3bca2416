import { describe, expect, test } from "vitest";
import { ConfigError, simulate } from "../../ts/index.js";
import { small } from "../support/cases.js";

const rows = (count: number, length: number) =>
  Array.from({ length: count }, () => new Array(length).fill(1));
const withF = (f: unknown) => ({ initial: { f, g: 1 } });
const withTime = (time: object) => ({ time: { ...small.time, ...time } });
const withFaces = (faces: unknown) => ({ grid: { nx: 4, nv: 6, length: 4, faces } });
const throws = () => {
  throw new Error("oops");
};

test.each([
  // The change, the path of the error, and words from its message.
  [{ flxu: "upwind" }, "flxu", '"upwind"', 'did you mean "flux"'],
  [{ grid: { vmax: 3 } }, "grid.vmax", "3", 'did you mean "grid.vMax"'],
  [{ nx: 51 }, "nx", "51", 'did you mean "grid.nx"'],
  [{ "grid.nx": 51 }, "grid.nx", "51", "nested objects"],
  [JSON.parse('{ "__proto__": 1 }'), "__proto__", "unknown key", "the keys are"],
  [{ grid: new Map([["nx", 5]]) }, "grid", "a Map", "nx, nv"],
  [{ parameters: new Set() }, "parameters", "a Set", "{ k: 2 }"],
  [{ grid: 5 }, "grid", "5", "nx, nv"],
  [{ preset: "test5" }, "preset", '"test5"', '"test4"'],
  [{ flux: "up" }, "flux", '"up"', '"upwind"'],
  [{ grid: { nv: 31 } }, "grid.nv", "must be even, got 31", "30 or 32"],
  [{ grid: { nx: 2 } }, "grid.nx", "got 2", "from 3"],
  [{ grid: { nx: 10.5 } }, "grid.nx", "10.5", "integer"],
  [{ grid: { length: NaN } }, "grid.length", "NaN", "finite"],
  [{ grid: { vMax: Infinity } }, "grid.vMax", "Infinity", "finite"],
  [{ grid: { length: "1/0" } }, "grid.length", '"1/0", which is Infinity', "finite"],
  [{ grid: { length: "x" } }, "grid.length", '"x"', "position 1"],
  [withFaces([0, 1, 3, 2, 4]), "grid.faces", "face 3 is at 2 and face 2 is at 3", "to the right"],
  [withFaces([0, 1, 1, 2, 4]), "grid.faces", "face 2 is at 1", "must rise"],
  [withFaces([0, 1e-200, 1, 2, 4]), "grid.faces", "face 1 is at 1e-200", "at least"],
  [withFaces([0, 1, 2, 3, 5]), "grid.faces", "face 4 is at 5", "set grid.length to 5"],
  [withFaces([0.5, 1, 2, 3, 4]), "grid.faces", "face 0 is at 0.5", "start the list with 0"],
  [withFaces([0, 1, 2, 4]), "grid.faces", "5 positions", "set grid.nx to 3"],
  [withFaces([0, 1, NaN, 3, 4]), "grid.faces", "NaN (face 2)", "finite"],
  [withFaces("s + sin(2*pi*s)"), "grid.faces", "face 2 (s = 2/4)", "must rise"],
  [withFaces("4*s"), "grid.faces", "face 4 (s = 4/4) is at 16", "1 at s = 1"],
  [withFaces("s*log(s)"), "grid.faces", "face 0 (s = 0/4) is at NaN", "singularity"],
  [withFaces("x^2"), "grid.faces", '"x"', "use one of s"],
  [withFaces("unifrom"), "grid.faces", "unifrom", 'did you mean "uniform"'],
  [withFaces(3), "grid.faces", "got 3", "an expression in s"],
  [withFaces({ smallest: 2 }), "grid.faces.smallest", "got 2", "fewer cells"],
  [withFaces({ smallest: 1e-30 }), "grid.faces.smallest", "got 1e-30", "raise it"],
  [withFaces({ smalest: 1 }), "grid.faces.smalest", "1", 'did you mean "grid.faces.smallest"'],
  [{ ...withFaces("s^2"), parameters: { s: 1 } }, "grid.faces", "parameters.s", "rename"],
  [{ grid: { velocities: "hermite" } }, "grid.velocities", '"hermite"', '"gauss"'],
  [{ grid: { velocities: "gauss", nv: 10_000 } }, "grid.nv", "limit of 8,192", "fewer"],
  [
    { grid: { faces: "s^2" }, diagnostics: ["modifiedEntropy"] },
    "grid.faces",
    "modifiedEntropy",
    '"uniform"',
  ],
  [{ lambda: -1 }, "lambda", "-1", "0 or more"],
  [{ lambda: "dx/2*dt" }, "lambda", "dx/2*dt", 'did you mean "dx/2dt"'],
  [{ parameters: { k: NaN } }, "parameters.k", "NaN", "finite"],
  [{ parameters: { pi: 3 } }, "parameters.pi", "3", "another name"],
  [{ chi1: "exp(-(v - 1)^2)" }, "chi1", "must be even", "abs(v)"],
  [{ chi2: "1 - v^2" }, "chi2", "-5.25 at v = -2.5", "positive"],
  [{ chi2: [1, 1, 0, 0, 1, 1] }, "chi2", "0 at v = 0.5", "add a small constant"],
  [{ grid: { vMax: 50 } }, "chi1", "underflows", "lower grid.vMax"],
  [{ chi1: [1, 1] }, "chi1", "got 2", "6 values"],
  [{ chi1: "gausian" }, "chi1", "gausian", 'did you mean "gaussian"'],
  [{ initial: { f: 1 } }, "initial.g", "required", "expression"],
  [withF("chi1*cos(x)"), "initial.f", "cell i = 5, j = 0", "max(0"],
  [withF(-1), "initial.f", "-1 in cell i = 0, j = 0", "linearized"],
  [withF(NaN), "initial.f", "NaN", "finite"],
  [withF("sqrt(v)"), "initial.f", "NaN in cell i = 0, j = 0", "finite"],
  [withF("2x"), "initial.f", "position 2", "2*x"],
  [withF(rows(6, 9)), "initial.f", "6 rows of 9", "transposed"],
  [withF([...rows(8, 6), [1]]), "initial.f", "row 8", "9 rows"],
  [withF([1, 2, 3]), "initial.f", "3 values", "flat array of 54"],
  [withF(new Float64Array(54).fill(Infinity, 7)), "initial.f", "i = 1, j = 1", "finite"],
  [withF(() => "1"), "initial.f", '"1"', "must return a number"],
  [withF(throws), "initial.f", "oops", "whole grid"],
  [{ time: {} }, "time.end", "required", "final time"],
  [withTime({ dt: 0 }), "time.dt", "got 0", "positive"],
  [withTime({ dtMax: 0.1 }), "time.dtMax", "0.1", "raise it"],
  [withTime({ saveAt: [0.5, 2] }), "time.saveAt", "has 2", "end later"],
  [withTime({ saveAt: [NaN] }), "time.saveAt", "NaN", "finite"],
  [{ solver: { tolerance: 2 } }, "solver.tolerance", "got 2", "below 1"],
  [{ diagnostics: ["entropy"] }, "diagnostics", '"entropy"', '"relativeEntropy"'],
  [{ diagnostics: "macroNorm" }, "diagnostics", '"macroNorm"', "a list"],
  [{ diagnostics: ["modifiedEntropy"], grid: { nx: 10 } }, "diagnostics", "got 10", "checkerboard"],
  [
    { diagnostics: ["truncatedResidual"], model: "linearized" },
    "diagnostics",
    "nonlinear",
    "remove",
  ],
  [
    { diagnostics: ["maximumPrincipleMargin"], ...withF(0) },
    "diagnostics",
    "f is 0",
    "add a small",
  ],
  [{ delta: -1 }, "delta", "-1", "0 or more"],
  // Limits. The work behind any of these would outlast the test.
  [{ grid: { nx: 1e12 } }, "grid.nx", "1000000000000", "limit"],
  [{ grid: { nx: 1e6, nv: 1e6 } }, "grid.nx", "limit of 10,000,000", "coarser"],
  [withTime({ end: 1e30 }), "time.dt", "limit of 10,000,000", "larger steps"],
  [withTime({ saveAt: { every: 1e-12 } }), "time.saveAt", "2 GiB", "less often"],
  [
    { grid: { nx: 1e4, nv: 128 }, solver: { method: "sparse-lu" } },
    "solver.method",
    "limit",
    "auto",
  ],
])("%j is refused", async (change, path, value, cure) => {
  const error = await simulate({ ...small, ...change }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ConfigError);
  expect(error).toMatchObject({ name: "ConfigError", path });
  for (const words of [path, value, cure]) expect(error.message).toContain(words);
});

test.each([undefined, null, "test3", []])("%j is no configuration", async (config) => {
  await expect(simulate(config)).rejects.toThrow('such as { preset: "test3" }');
});

test.each([{ onstep() {} }, { onStep: 1 }, { signal: {} }])(
  "%j are no options",
  async (options) => {
    await expect(simulate(small, options)).rejects.toThrow(ConfigError);
  },
);

test("the linearized model takes negative data", async () => {
  const { history } = await simulate({ ...small, model: "linearized", ...withF("chi1*cos(2*x)") });
  expect(history.distance.at(-1)).toBeLessThan(history.distance[0]);
});

describe("warnings", () => {
  const even = { ...small.grid, nx: 10 };
  test.each([
    [{}, []],
    [{ flux: "upwind", lambda: 0, grid: even }, []],
    [{ delta: 1e-6 }, []],
    [{ delta: 0.1 }, ["inadmissible-delta"]],
    [{ lambda: 0.1 }, ["non-monotone-flux"]],
    [{ lambda: "dx/2dt" }, ["non-monotone-flux"]],
    [{ lambda: 0.1, model: "linearized" }, []],
    [{ flux: "centered" }, ["non-monotone-flux"]],
    [{ flux: "centered", grid: even }, ["non-monotone-flux", "checkerboard-mode"]],
    [{ flux: "centered", grid: even, model: "linearized" }, ["checkerboard-mode"]],
  ])("%j gives %j", async (change, codes) => {
    const { warnings } = await simulate({ ...small, ...change });
    expect(warnings.map(({ code }) => code)).toEqual(codes);
  });
});
