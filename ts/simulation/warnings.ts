/** Configurations that run, but outside what the paper proves. */
import { brief } from "../config/errors.js";
import type { Problem } from "../model/problem.js";
import type { Warning } from "./result.js";

export function findWarnings({ config, grid }: Problem): Warning[] {
  const { flux, lambda, model } = config;
  const warnings: Warning[] = [];
  const monotoneLambda = grid.v[grid.nv - 1] / 2;
  const isMonotone = flux === "upwind" || (flux === "lax-friedrichs" && lambda >= monotoneLambda);
  if (model === "nonlinear" && !isMonotone) {
    const [subject, cure] =
      flux === "centered"
        ? ['flux "centered"', 'use "lax-friedrichs" or "upwind"']
        : [`the flux with lambda = ${brief(lambda)}`, `raise lambda to ${brief(grid.vMax / 2)}`];
    warnings.push({
      code: "non-monotone-flux",
      message: `${subject} is not monotone, so f and g may turn negative; ${cure}`,
    });
  }
  const isCentered = flux === "centered" || (flux === "lax-friedrichs" && lambda === 0);
  if (isCentered && grid.nx % 2 === 0) {
    warnings.push({
      code: "checkerboard-mode",
      message:
        `the centered flux does not damp the checkerboard mode of an even grid.nx = ${grid.nx}, ` +
        `so the run may never reach equilibrium; use an odd nx such as ${grid.nx + 1}`,
    });
  }
  return warnings;
}
