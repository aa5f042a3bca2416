/** A configuration as plain numbers, for the contenders that are not JavaScript. They need equal cells. */
import { resolve } from "../../ts/config/resolve.js";
import type { Config } from "../../ts/config/schema.js";
import { viscosity } from "../../ts/model/flux.js";
import { discretize } from "../../ts/model/problem.js";

export function describe(given: Config): object {
  const { problem, unknowns } = discretize(resolve(given));
  const { config, grid, chi1, chi2, rhoInf } = problem;
  return {
    ...grid,
    ...unknowns,
    chi1,
    chi2,
    rhoInf,
    flux: config.flux,
    lambda: config.lambda,
    dx: grid.xWeights[0],
    dv: grid.vWeights[0],
    linearized: config.model === "linearized",
    viscosity: grid.v.map((v) => viscosity(config, v)),
    tolerance: config.solver.tolerance,
    end: config.time.end,
    epsilon: config.epsilon,
  };
}
