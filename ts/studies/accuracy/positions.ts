/** The method in x for a problem, and ever more nodes for it. */
import { inhomogeneity } from "../../config/coefficients.js";
import type { ResolvedGrid } from "../../config/grid.js";
import { limits } from "../../config/limits.js";
import type { ResolvedConfig } from "../../config/resolve.js";
import { type SpaceMethod, spaceOf } from "../../config/space.js";
import { STABILITY_LIMIT } from "../../config/time.js";
import { type Grid, gridFor } from "../../model/grid.js";
import { interpolate, stencilAt } from "../../model/interpolation.js";
import type { Curve } from "../../model/survey/panels.js";
import type { Trace } from "../../model/survey/traces.js";
import { fromFirst, GROWTH, type Ladder } from "./ladder.js";
import type { Landscape } from "./landscape.js";
import { facesOf, planMesh } from "./mesh.js";

export interface PositionChoice {
  space: NonNullable<ResolvedConfig["space"]>;
  cells: Required<Pick<ResolvedGrid, "nx" | "faces">>;
}

const FIRST_MODES = 11;
/** The first rung need follow the formulas no closer than this. */
const SEEN = 1e-5;
/** With more explicit steps than this, implicit ones are quicker. */
const MOST_STABLE_STEPS = 5000;

/** How far the interpolant through the nodes is from a curve at some points, as a share of the curve's peak. */
export function misfit(
  method: SpaceMethod,
  grid: Grid,
  curve: Curve,
  points: Float64Array,
): number {
  const atNodes = curve(grid.x);
  const exact = curve(points);
  const found = new Float64Array(1);
  let gap = 0;
  let peak = 0;
  points.forEach((x, k) => {
    interpolate(stencilAt(method, grid, x), atNodes, found);
    gap = Math.max(gap, Math.abs(found[0] - exact[k]));
    peak = Math.max(peak, Math.abs(exact[k]));
  });
  return gap && gap / peak;
}

/** Whether the interpolant follows each trace between the nodes. */
function follows(
  problem: ResolvedConfig,
  { space, cells }: PositionChoice,
  traces: Trace[],
  tolerance: number,
): boolean {
  const grid = gridFor({ space, grid: { ...problem.grid, ...cells } });
  return traces.every(({ curve, panels, isOblique }) => {
    // Panels that close in on a break may lie on either side of its face.
    const wide = panels.filter(({ from, to }) => to - from > 1e-7 * grid.length);
    const points = Float64Array.from(wide.flatMap((panel) => [panel.points[5], panel.points[11]]));
    return isOblique || misfit(spaceOf({ space }), grid, curve, points) <= tolerance;
  });
}

export function positionLadder(
  problem: ResolvedConfig,
  landscape: Landscape,
  accuracy: number,
): Ladder<PositionChoice> {
  const { data, rates, isSmooth, collisionRate } = landscape;
  const isStiff = (problem.time.end * collisionRate) / STABILITY_LIMIT > MOST_STABLE_STEPS;
  const isFineEnough = (choice: PositionChoice): boolean =>
    follows(problem, choice, [...data, ...rates], Math.min(Math.max(30 * accuracy, SEEN), 0.01));
  if (isSmooth && !isStiff && !inhomogeneity(problem)) {
    const nodes = (rung: number): number => Math.round(FIRST_MODES * GROWTH ** rung);
    return fromFirst(
      (rung) => ({ space: { method: "fourier" }, cells: { nx: nodes(rung), faces: "uniform" } }),
      isFineEnough,
    );
  }
  const degree = Math.max(3, Math.min(Math.round(-Math.log10(accuracy)), limits.degree));
  const plan = planMesh(problem, landscape, accuracy);
  return fromFirst((rung): PositionChoice => {
    const faces = facesOf(plan, GROWTH ** rung);
    return {
      space: { method: "dg", degree },
      cells: { nx: faces.length - 1, faces: plan.isUniform ? "uniform" : faces },
    };
  }, isFineEnough);
}
