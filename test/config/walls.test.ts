import { expect, test } from "vitest";
import { ConfigError, simulate, spectrum, steadyState } from "../../ts/index.js";
import { converge } from "../../ts/studies/index.js";
import { small } from "../support/cases.js";

const fourier = { space: { method: "fourier" } };

test.each([
  [{ boundary: "vacum" }, "boundary", /got "vacum"; did you mean "vacuum"/],
  [{ boundary: { left: 3, right: "vacuum" } }, "boundary.left", /or an inflow such as.*got 3/],
  [
    { boundary: { left: { f: [1] }, right: "vacuum" } },
    "boundary.left.f",
    /a number or an expression in v/,
  ],
  [{ boundary: { f: 1, right: "vacuum" } }, "boundary.f", /move it into one of them/],
  [
    { boundary: { left: { rho: 1 }, right: "vacuum" } },
    "boundary.left.rho",
    /the keys of boundary.left are f, g/,
  ],
  [{ boundary: { left: "periodic", right: "vacuum" } }, "boundary.left", /give it a wall too/],
  [
    { boundary: { left: "diffuse" } },
    "boundary.right",
    /is not set, and so periodic.*give it a wall too/,
  ],
  [{ boundary: { g: -1 } }, "boundary.g", /0 or more, got -1/],
  [
    { boundary: { f: "v*chi1" } },
    "boundary.right.f",
    /not be negative, got -.* at v = -2.5; .*abs\(v\)/,
  ],
  [{ boundary: { f: "x" } }, "boundary.f", /unknown name "x"; use one of v, chi1, chi2/],
  [{ boundary: { f: "1/(v - 0.5)^2" } }, "boundary.left.f", /be finite.*at v = 0.5/],
  [
    { reaction: { generation: "cos(x)" } },
    "reaction.generation",
    /not be negative, got -.* at x = .*max\(0/,
  ],
  [{ scattering: { f: (x) => -x } }, "scattering.f", /not be negative/],
  [{ scattering: { f: () => "1" } }, "scattering.f", /must return a number, got "1" at x = /],
  [{ scattering: { g: [1, 2] } }, "scattering.g", /grid.nx = 9 values.*got 2/],
  [{ scattering: { g: "v" } }, "scattering.g", /unknown name "v"/],
  [
    { reaction: { recombination: 0 }, boundary: "diffuse" },
    "reaction.recombination",
    /no steady state; .*"vacuum"/,
  ],
  [
    { reaction: { generation: "x", recombination: "x > 9" } },
    "reaction.recombination",
    /no steady state/,
  ],
  [{ ...fourier, boundary: "specular" }, "boundary", /needs a torus; .*set space.method to "dg"/],
  [{ ...fourier, scattering: { f: "x" } }, "scattering.f", /needs constant coefficients; .*"dg"/],
  [
    { model: "linearized", boundary: "vacuum" },
    "model",
    /needs a uniform steady state.*"nonlinear"/,
  ],
  [{ model: "linearized", reaction: { generation: "x" } }, "model", /depends on x/],
])("%j is refused with its cure", async (changes, path, message) => {
  for (const solve of [simulate, steadyState]) {
    const error = await solve({ ...small, ...changes }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ConfigError);
    expect(error.path).toBe(path);
    expect(error.message).toMatch(message);
  }
});

test("what needs a torus, constant coefficients or data says so", async () => {
  await expect(spectrum({ ...small, boundary: "specular" })).rejects.toThrow(
    /the spectrum needs a torus/,
  );
  for (const method of [{ space: { method: "finite-volume" } }, {}] as const) {
    await expect(spectrum({ ...method, scattering: { f: "x" } }, { rhoInf: 1 })).rejects.toThrow(
      /needs constant coefficients/,
    );
    await expect(
      spectrum({ ...method, reaction: { recombination: 0 } }, { rhoInf: 1 }),
    ).rejects.toThrow(/no steady state/);
    await expect(steadyState({ ...method, boundary: "diffuse" })).rejects.toThrow(
      /initial is required: no wall is open/,
    );
  }
  await expect(
    simulate({ ...small, boundary: "diffuse", diagnostics: ["modifiedEntropy"] }),
  ).rejects.toThrow(/needs a torus/);
  await expect(
    converge({ ...small, scattering: { f: Array(9).fill(1) } }, { in: "nx" }),
  ).rejects.toThrow(/scattering.f .*no values on a finer nx/);
});

test("the spellings of a torus and of a vacuum agree, and only entering velocities count", async () => {
  const final = async (boundary) => (await simulate({ ...small, boundary })).final;
  for (const torus of ["periodic", {}, { left: "periodic", right: "periodic" }])
    expect(await final(torus)).toEqual(await final(null));
  for (const vacuum of [{ f: 0 }, { left: { f: "min(v, 0)" }, right: {} }])
    expect(await final(vacuum)).toEqual(await final("vacuum"));
});
