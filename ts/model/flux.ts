/** The flux through a face is v (fᵢ₊₁ + fᵢ)/2 − a (fᵢ₊₁ − fᵢ), with the viscosity a. */
import type { ResolvedConfig } from "../config/resolve.js";
import { spaceOf } from "../config/space.js";
import { stepsOf } from "../config/time-methods.js";
import type { Grid } from "./grid.js";

export function viscosity({ flux, lambda }: ResolvedConfig, v: number): number {
  return flux === "lax-friedrichs" ? lambda : flux === "upwind" ? Math.abs(v) / 2 : 0;
}

export function isMonotone(config: ResolvedConfig, { v, nv }: Grid): boolean {
  return viscosity(config, v[nv - 1]) >= v[nv - 1] / 2;
}

/** Only the paper's scheme with a monotone flux keeps f and g from dipping below 0. */
export function keepsSign(config: ResolvedConfig, grid: Grid): boolean {
  const isPaperScheme = spaceOf(config).isPaperScheme && stepsOf(config.time).isPaperScheme;
  return isPaperScheme && isMonotone(config, grid);
}
