import { listCoefficients } from "../config/coefficients.js";
import { degreeOf, spaceMethod } from "../config/space.js";
import { equilibriumDensities } from "../model/equilibrium.js";
import type { Nodes } from "../model/grid.js";
import type { Setting } from "../model/problem.js";
import type * as wasm from "./generated/bindings.js";

/** Describes the equations to the core for the length of one call. */
export function withProblem<Value>(
  core: wasm.Bindings,
  setting: Setting & { grid: Nodes },
  use: (problem: wasm.Problem) => Value,
): Value {
  const { config, grid, chi1, chi2 } = setting;
  const { LaxFriedrichs, Upwind, Centered, Fourier, DiscontinuousGalerkin } = core.SpaceMethod;
  const fluxes = { "lax-friedrichs": LaxFriedrichs, upwind: Upwind, centered: Centered };
  const methods = {
    "finite-volume": fluxes[config.flux],
    fourier: Fourier,
    dg: DiscontinuousGalerkin,
  };
  const problem = new core.Problem(
    config.model === "linearized",
    methods[spaceMethod(config)],
    config.lambda,
    degreeOf(config),
    Float64Array.from(listCoefficients(config), ([, value]) => value),
    grid.xWeights,
    grid.v,
    grid.vWeights,
    chi1,
    chi2,
    ...equilibriumDensities(setting),
  );
  let hasTrapped = false;
  try {
    return use(problem);
  } catch (error) {
    hasTrapped = error instanceof WebAssembly.RuntimeError;
    throw error;
  } finally {
    // A trap leaves the object borrowed. It goes with its instance.
    if (!hasTrapped) problem.free();
  }
}
