/** The configurations of a convergence study: the same equations, finer each time. */
import { ConfigError, invalid, show } from "../config/errors.js";
import type { ResolvedGrid } from "../config/grid.js";
import { limits } from "../config/limits.js";
import { isGridData } from "../config/method.js";
import { resolve, type ResolvedConfig } from "../config/resolve.js";
import { sampledPaths } from "../config/schema.js";
import { degreeOf, isSpectral, spaceOf } from "../config/space.js";
import { stepsOf } from "../config/time-methods.js";
import { largestStep } from "../config/time.js";
import { valueAt } from "../config/validate.js";
import { viscosity } from "../model/flux.js";
import { gridFor } from "../model/grid.js";
import type { Order } from "./extrapolation.js";

export const directions = ["dt", "nx", "nv", "degree"] as const;
export type Direction = (typeof directions)[number];

export interface Level {
  /** Δt, nx, nv or the degree. */
  size: number;
  /** In proportion to the step or to the width of a cell. */
  spacing: number;
  config: ResolvedConfig;
}

/** Error control sets no step to start from, so the run is first cut into this many. */
const UNLIMITED_STEPS = 100;

/** By default the finest level has at most this many cells times steps: a second or two. */
const BUDGET = 1e8;
const LEAST_LEVELS = 4;
const MOST_LEVELS = 8;

/** The order that the scheme has. In v it depends on the profiles. */
export function expectedOrder(config: ResolvedConfig, direction: Direction): Order {
  const { order, isExplicit } = stepsOf(config.time);
  if (direction === "dt") return { power: order, mayBeHigher: isExplicit };
  if (direction === "nv") return { power: null };
  if (direction === "degree" || isSpectral(config)) return { power: null, isSpectral: true };
  if (spaceOf(config).isHighOrder) return { power: degreeOf(config) + 1, mayBeHigher: true };
  return { power: viscosity(config, config.grid.vMax) === 0 ? 2 : 1 };
}

/** Values on one grid say nothing of the next. */
function requireFormulas(config: ResolvedConfig, direction: Direction): void {
  for (const path of sampledPaths) {
    const axes = /^(chi|boundary)/.test(path) ? "v" : path.startsWith("initial") ? "xv" : "x";
    if (direction === "dt" || !axes.includes(direction === "nv" ? "v" : "x")) continue;
    const value = valueAt(config, path);
    if (!isGridData(value)) continue;
    const cure = "give an expression, or refine dt";
    throw invalid(path, `is ${show(value)}, which has no values on a finer ${direction}; ${cure}`);
  }
}

/** A mesh of the same shape, with about `factor` times as many cells. */
function refineMesh(base: ResolvedConfig, factor: number): ResolvedGrid {
  const { grid } = base;
  const { faces = "uniform" } = grid;
  if (Array.isArray(faces)) {
    const nx = grid.nx * factor;
    // Past the limit, `resolve` refuses the level without a look at its faces.
    const split = Array.from({ length: Math.min(nx, limits.nx) + 1 }, (_, k) => {
      const i = Math.floor(k / factor);
      const share = (k % factor) / factor;
      return share === 0 ? faces[i] : faces[i] + share * (faces[i + 1] - faces[i]);
    });
    return { ...grid, nx, faces: split };
  }
  // An odd nx stays odd, or the centered flux would gain a mode that never decays.
  const odd = spaceOf(base).isPaperScheme ? grid.nx % 2 : 0;
  const nx = (grid.nx - odd) * factor + odd;
  if (typeof faces === "string") return { ...grid, nx };
  return { ...grid, nx, faces: { smallest: faces.smallest * (grid.nx / nx) } };
}

function refine(
  base: ResolvedConfig,
  direction: Exclude<Direction, "degree">,
  factor: number,
): Level {
  const { grid, time } = base;
  if (direction === "dt") {
    // Equal steps, which no snapshot cuts short: any other would blur the order.
    const largest = largestStep(time);
    const first = largest < Infinity ? largest : Math.max(time.dt, time.end / UNLIMITED_STEPS);
    const dt = time.end / Math.ceil((time.end / first) * (1 - 1e-12)) / factor;
    const fixed = { ...time, dt, dtMax: null, tolerance: null, stepAt: [], saveAt: [] };
    delete fixed.absoluteTolerance;
    return { size: dt, spacing: dt, config: { ...base, time: fixed } };
  }
  const finer = direction === "nx" ? refineMesh(base, factor) : { ...grid, nv: grid.nv * factor };
  const size = finer[direction];
  return { size, spacing: 1 / size, config: { ...base, grid: finer } };
}

/** Degrees in a row, from that of `base`, or from a lower one if they would pass the limit. */
function raiseDegree(base: ResolvedConfig, n: number, count: number): Level {
  const own = degreeOf(base);
  const method = spaceOf(base).name;
  if (own === 0) {
    const cure = 'set it to "dg", or refine nx';
    throw invalid("space.method", `= ${show(method)} has no degree to refine; ${cure}`);
  }
  if (count > limits.degree) {
    throw invalid(
      "levels",
      `= ${count} is over the ${limits.degree} degrees that there are; ask for fewer`,
    );
  }
  const degree = Math.min(own, limits.degree + 1 - count) + n;
  return {
    size: degree,
    spacing: 1 / (degree + 1),
    config: { ...base, space: { method, degree } },
  };
}

export function affordableLevels(base: ResolvedConfig, direction: Direction): number {
  // A spectrum costs nv³, and the error of a high order is soon down to round-off.
  if (direction === "nv" || spaceOf(base).isHighOrder) return LEAST_LEVELS;
  const { grid, time } = base;
  const steps =
    direction === "nx" && time.tolerance !== null
      ? Infinity
      : time.end / refine(base, "dt", 1).size;
  const levels =
    1 + Math.floor(Math.log2(BUDGET / (Math.max(grid.nx * grid.nv, 100) * Math.max(steps, 100))));
  return Math.max(LEAST_LEVELS, Math.min(levels, MOST_LEVELS) || 0);
}

/** `base` is resolved, so `"dx/2dt"` has become a number and λ is the same on every level. */
export function refinements(base: ResolvedConfig, direction: Direction, count: number): Level[] {
  if (base.time.end === 0) throw invalid("time.end", "is 0, so nothing converges; end later");
  requireFormulas(base, direction);
  // A fault in the faces as they were given is not one of refinement.
  gridFor(base);
  return Array.from({ length: count }, (_, n) => {
    const plain = { ...base, diagnostics: [] };
    const level =
      direction === "degree" ? raiseDegree(plain, n, count) : refine(plain, direction, 2 ** n);
    try {
      gridFor(resolve(level.config));
    } catch (cause) {
      if (!(cause instanceof ConfigError)) throw cause;
      const message = `level ${n + 1} of ${count} is too fine, so ask for fewer levels: ${cause.message}`;
      throw new ConfigError(cause.path, message, { cause });
    }
    return level;
  });
}
