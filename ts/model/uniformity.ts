/** What needs a uniform grid or the paper's scheme, and the refusal elsewhere. */
import { departures, inhomogeneity, requirePaperEquations } from "../config/coefficients.js";
import { invalid, show } from "../config/errors.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { requireFiniteVolumes, spaceOf } from "../config/space.js";
import type { Grid } from "./grid.js";

/** Only on equal cells are the Fourier modes eigenvectors of transport. */
export function requireUniformMesh(grid: Grid, subject: string): void {
  if (grid.isUniform.x) return;
  if (grid.degree > 0) {
    const cure = 'set it to "fourier" or "finite-volume"';
    throw invalid("space.method", `is "dg", but ${subject} needs equally spaced nodes; ${cure}`);
  }
  const cure = 'set it to "uniform"';
  throw invalid("grid.faces", `gives unequal cells, but ${subject} needs a uniform mesh; ${cure}`);
}

/** The paper states its constants and theorems for its own equations, by finite volumes on equal cells in x and in v. */
export function isPaperSetting(config: ResolvedConfig, { isUniform }: Grid): boolean {
  const isPaperScheme = spaceOf(config).isPaperScheme && isUniform.x && isUniform.v;
  return isPaperScheme && departures(config).length === 0 && !inhomogeneity(config);
}

export function requirePaperSetting(config: ResolvedConfig, grid: Grid, subject: string): void {
  requireFiniteVolumes("space.method", subject, config);
  requirePaperEquations(subject, config);
  requireUniformMesh(grid, subject);
  if (grid.isUniform.v) return;
  const need = `${subject} needs the paper's uniform velocities`;
  const { velocities } = config.grid;
  const rule = typeof velocities === "string" ? show(velocities) : "a split Gauss rule";
  throw invalid("grid.velocities", `is ${rule}, but ${need}; set it to "uniform"`);
}
