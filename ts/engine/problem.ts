import { sharesOf, sides, speciesNames, wallsOf } from "../config/boundary.js";
import { coefficientsOf } from "../config/coefficients.js";
import { degreeOf, spaceOf } from "../config/space.js";
import { equilibriumDensities, typicalDensity } from "../model/equilibrium.js";
import { rateAt } from "../model/rates.js";
import type { Equations, Setting } from "../model/setting.js";
import type * as wasm from "./generated/bindings.js";

/** The rates one after another, each with as many values as the longest. */
function packRates({ rates }: Equations): Float64Array {
  const size = Math.max(...rates.map(({ length }) => length));
  return new Float64Array(rates.length * size).map((_, k) =>
    rateAt(rates[Math.floor(k / size)], k % size),
  );
}

/** Nothing of a perturbation enters through an open wall. */
function addWalls(problem: wasm.Problem, { config, grid, inflows }: Equations): void {
  wallsOf(config).forEach((wall, n) => {
    const nothing = new Float64Array(grid.nv);
    const { f = nothing, g = nothing } = (config.model === "nonlinear" && inflows[sides[n]]) || {};
    const [ofF, ofG] = speciesNames.map((species) => sharesOf(wall, species));
    problem.addWall(ofF.specular, ofG.specular, ofF.diffuse, ofG.diffuse, f, g);
  });
}

/** Describes the equations to the core for the length of one call. */
export function withProblem<Value>(
  core: wasm.Bindings,
  setting: Setting & Equations,
  use: (problem: wasm.Problem) => Value,
  hasVaryingSources = false,
): Value {
  const { config, grid, chi1, chi2, steady, negligible } = setting;
  const { LaxFriedrichs, Upwind, Centered, Fourier, DiscontinuousGalerkin } = core.SpaceMethod;
  const fluxes = { "lax-friedrichs": LaxFriedrichs, upwind: Upwind, centered: Centered };
  const methods = {
    "finite-volume": fluxes[config.flux],
    fourier: Fourier,
    dg: DiscontinuousGalerkin,
  };
  const problem = new core.Problem(
    config.model === "linearized",
    methods[spaceOf(config).name],
    config.lambda,
    degreeOf(config),
    coefficientsOf(config).epsilon,
    packRates(setting),
    grid.xWeights,
    grid.v,
    grid.vWeights,
    chi1,
    chi2,
    ...equilibriumDensities(setting),
    typicalDensity(setting),
  );
  let hasTrapped = false;
  try {
    addWalls(problem, setting);
    if (negligible) problem.neglect(negligible.includes("f"), negligible.includes("g"));
    if (steady) problem.setSteady(steady.f, steady.g, hasVaryingSources);
    return use(problem);
  } catch (error) {
    hasTrapped = error instanceof WebAssembly.RuntimeError;
    throw error;
  } finally {
    // A trap leaves the object borrowed. It goes with its instance.
    if (!hasTrapped) problem.free();
  }
}
