import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  AbortError,
  type Config,
  ConfigError,
  diagnostics,
  simulate,
  spectrum,
} from "../../ts/index.js";
import { anyFlux, configs, fluxes, forAll, logUniform } from "../support/cases.js";
import { expectClose, sum } from "../support/compare.js";

/** The first mode, with this wavenumber, on a grid so fine that Δx no longer matters. */
async function firstMode(k: number, config: Config, rhoInf = 1) {
  const grid = {
    ...config.grid,
    nx: Math.min(1e6, Math.floor(1e7 / config.grid.nv)),
    length: (2 * Math.PI) / k,
  };
  return (await spectrum({ ...config, grid, flux: "centered" }, { rhoInf, modes: [1] })).rate;
}

describe("exact results", () => {
  test.each([
    [0.25, 0.0593005996],
    [0.5, 0.2140711558],
    [1, 0.6973691593],
  ])("the Gaussian BGK rate at k = %d", async (k, rate) => {
    // The sum over velocities converges as exp(−2π(1 − μ)/(k Δv)).
    expectClose(await firstMode(k, { grid: { nv: 180, vMax: 7 } }), rate, 1e-8);
  });

  test.each([0.01, 0.3, 0.49, 0.51, 4])("the Goldstein–Taylor rate at k = %d", async (k) => {
    const rate = k < 0.5 ? (1 - Math.sqrt(1 - 4 * k * k)) / 2 : 0.5;
    expectClose(await firstMode(k, { grid: { nv: 2, vMax: 2 } }), rate, 1e-9);
  });

  test.each([0.05, 1, 3])("long waves diffuse at ρ∞ = %d, with all their digits", async (rho) => {
    const config = { chi1: "heavy-tailed", chi2: "oscillating", grid: { nv: 10, vMax: 4 } };
    const run = await simulate({ ...config, initial: { f: 1, g: 1 }, time: { end: 0 } });
    const { d1, d2 } = diagnostics.constants(run);
    const k = 1e-8;
    const rate = (k * k * (rho ** 3 * d1 + d2 / rho)) / (rho * rho + 1);
    expectClose(await firstMode(k, config, rho), rate, 1e-10);
  });

  test.each([1e-9, 0.4, 7, 1e9])("mode 0 at ρ∞ = %d", async (rho) => {
    const config = { chi2: "oscillating", grid: { nv: 6 } };
    const { rate, modes } = await spectrum(config, { rhoInf: rho, modes: [0] });
    const slow = Math.min(rho, 1 / rho);
    const fast = Math.max(rho, 1 / rho);
    const exact = [0, ...new Array(5).fill(slow), ...new Array(5).fill(fast), slow + fast];
    exact.forEach((value, n) => expectClose(modes[0].re[n], -value, 1e-15));
    expectClose(modes[0].im, new Array(12).fill(0), 0);
    expectClose(rate, slow, 1e-15);
  });

  test("the centered flux leaves the checkerboard of an even grid undamped", async () => {
    const found = await spectrum({ flux: "centered", grid: { nx: 10 } }, { rhoInf: 2 });
    expect(found).toMatchObject({
      rate: 0,
      mode: 5,
      discreteRate: 0,
      discreteMode: 5,
      warnings: [],
    });
  });
});

test(
  "the eigenvalues have the traces of the operator and of its square",
  // From 75 rows on, faer changes its algorithm.
  forAll(
    fc.tuple(configs({ flux: anyFlux }), fc.constantFrom(2, 6, 14, 40), logUniform(0.01, 100)),
    async ([base, nv, rhoInf]) => {
      const config = { ...base, grid: { ...base.grid, nv } };
      const { nx, length, vMax } = config.grid;
      for (const { mode, re, im } of (await spectrum(config, { rhoInf })).modes) {
        const theta = (2 * Math.PI * mode) / nx;
        const dx = length / nx;
        let trace = 0;
        let squares = 2;
        let size = 2;
        for (let j = 0; j < nv; j++) {
          const v = vMax * ((2 * j + 1) / nv - 1);
          const a = { "lax-friedrichs": vMax / 2, upwind: Math.abs(v) / 2, centered: 0 }[
            config.flux
          ];
          for (const loss of [rhoInf, 1 / rhoInf]) {
            const decay = (4 * a * Math.sin(theta / 2) ** 2) / dx + loss;
            const frequency = (v * Math.sin(theta)) / dx;
            trace -= decay;
            squares += decay ** 2 - frequency ** 2;
            size += decay ** 2 + frequency ** 2;
          }
        }
        expectClose(sum(re), trace, 1e-13, Math.sqrt(nv * size));
        expectClose(sum(re.map((part, n) => part ** 2 - im[n] ** 2)), squares, 1e-13, size);
      }
    },
  ),
);

test.each(fluxes)(
  "the slowest eigenvector decays at discreteRate with the %s flux",
  async (flux) => {
    const config = { preset: "test2", flux, time: { end: 5, saveAt: null } } as const;
    const { rhoInf, dt, discreteRate, discreteMode, modes } = await spectrum(config);
    const { x, v, chi1, chi2, config: resolved } = await simulate({ ...config, time: { end: 0 } });
    const { re, im, wavenumber } = modes[discreteMode];
    const gains = [...re].map((part, n) => Math.hypot(1 - dt * part, dt * im[n]));
    const n = gains.indexOf(Math.min(...gains));

    // With ρ_g = 1, f = −f∞/(μ + τ + 1/ρ∞); and then g = −g∞ ρ_f/(μ + τ + ρ∞).
    const dx = x[1] - x[0];
    const theta = wavenumber * dx;
    const respond = (chi: Float64Array, own: number, [a, b]: number[]) =>
      [...v].map((speed, j) => {
        const viscosity = {
          "lax-friedrichs": resolved.lambda,
          upwind: Math.abs(speed) / 2,
          centered: 0,
        };
        const p = re[n] + (4 * viscosity[flux] * Math.sin(theta / 2) ** 2) / dx + 1 / own;
        const q = im[n] + (speed * Math.sin(theta)) / dx;
        return [a * p + b * q, b * p - a * q].map(
          (part) => (-own * chi[j] * part) / (p * p + q * q),
        );
      });
    const f = respond(chi1, rhoInf, [1, 0]);
    const rhoF = [0, 1].map((part) => (v[1] - v[0]) * sum(f.map((value) => value[part])));
    const wave = (shape: number[][], chi: Float64Array, own: number) =>
      [...x].map((at) =>
        shape.map(
          ([a, b], j) =>
            own * chi[j] + a * Math.cos(wavenumber * at) - b * Math.sin(wavenumber * at),
        ),
      );
    const initial = {
      f: wave(f, chi1, rhoInf),
      g: wave(respond(chi2, 1 / rhoInf, rhoF), chi2, 1 / rhoInf),
    };

    const result = await simulate({ ...config, initial });
    const { distance } = result.history;
    expectClose(Math.log(distance[0] / distance[1]) / dt, discreteRate, 1e-8);
    expectClose(Math.log(distance[0] / distance[50]) / 5, discreteRate, 1e-8);
    expectClose(diagnostics.fittedRate(result).rate, discreteRate, 1e-8);
  },
);

describe("spectrum", () => {
  test("takes dtMax, else dt, and keeps its digits for a tiny step", async () => {
    const at = (time: object) => spectrum({ time }, { rhoInf: 2, modes: [0] });
    expect(await at({ dt: 0.1, dtMax: 2 })).toMatchObject({ dt: 2, discreteRate: Math.log(2) / 2 });
    expectClose((await at({ dt: 1e-20, end: 1 })).discreteRate, 0.5, 1e-15);
  });

  test("reports progress, and when cancelled offers the modes so far", async () => {
    const controller = new AbortController();
    const seen = [];
    const onProgress = (update) => seen.push(update) === 2 && controller.abort();
    const options = { modes: [9, 2, 4, 2, 7], onProgress, signal: controller.signal };
    const error = await spectrum({ preset: "test1" }, options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(AbortError);
    expect(seen).toEqual([
      { mode: 2, progress: 0.25 },
      { mode: 4, progress: 0.5 },
    ]);
    expect(error.partial).toEqual(await spectrum({ preset: "test1" }, { modes: [2, 4] }));
  });

  test("lets a timer cancel it", async () => {
    const options = { rhoInf: 1, signal: AbortSignal.timeout(5) };
    await expect(spectrum({ grid: { nx: 300_000 } }, options)).rejects.toThrow(AbortError);
  });

  test("warns of a rate that rounding hides", async () => {
    const { warnings } = await spectrum({ flux: "centered", grid: { nx: 5 } }, { rhoInf: 1e9 });
    expect(warnings).toMatchObject([{ code: "unresolved-rate" }]);
  });

  test.each([
    [{}, {}, "initial.f"],
    [{}, { rhoInf: -1 }, "rhoInf"],
    [{}, { rhoInf: 1, modes: [] }, "modes"],
    [{}, { rhoInf: 1, modes: [0.5] }, "modes"],
    [{}, { rhoInf: 1, mode: 1 }, "mode"],
    [{ grid: { nv: 514 } }, { rhoInf: 1 }, "grid.nv"],
  ])("refuses %j with %j", async (config, options, path) => {
    for (const method of [{ space: { method: "finite-volume" } }, {}] as const) {
      const error = await spectrum({ ...config, ...method }, options).catch((thrown) => thrown);
      expect(error).toBeInstanceOf(ConfigError);
      expect(error.path).toBe(path);
    }
  });
});
