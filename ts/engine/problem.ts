import { isFourier } from "../config/space.js";
import type { Nodes } from "../model/grid.js";
import type { Setting } from "../model/problem.js";
import type * as wasm from "./generated/bindings.js";

/** Describes the equations to the core for the length of one call. */
export function withProblem<Value>(
  core: wasm.Bindings,
  { config, grid, chi1, chi2, rhoInf }: Setting & { grid: Nodes },
  use: (problem: wasm.Problem) => Value,
): Value {
  const { LaxFriedrichs, Upwind, Centered, Fourier } = core.SpaceMethod;
  const fluxes = { "lax-friedrichs": LaxFriedrichs, upwind: Upwind, centered: Centered };
  const problem = new core.Problem(
    config.model === "linearized",
    isFourier(config) ? Fourier : fluxes[config.flux],
    config.lambda,
    grid.xWeights,
    grid.v,
    grid.vWeights,
    chi1,
    chi2,
    rhoInf,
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
