/** The method in x for a problem, and ever more nodes for it. */
import { inhomogeneity } from "../../config/coefficients.js";
import type { ResolvedGrid } from "../../config/grid.js";
import { limits } from "../../config/limits.js";
import type { ResolvedConfig } from "../../config/resolve.js";
import { type SpaceMethod, spaceOf } from "../../config/space.js";
import { STABILITY_LIMIT } from "../../config/time.js";
import { type Grid, gridFor } from "../../model/grid.js";
import type { Curve } from "../../model/inputs/panels.js";
import { probesOf, type Trace } from "../../model/inputs/traces.js";
import { misfit } from "../../model/interpolation.js";
import { fromFirst, GROWTH, type Ladder } from "./ladder.js";
import type { ProblemSurvey } from "./problem-survey.js";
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
export function relativeMisfit(
  method: SpaceMethod,
  grid: Grid,
  curve: Curve,
  points: Float64Array,
): number {
  const exact = curve(points);
  const gap = misfit(method, grid, curve(grid.x), points, exact);
  return gap && gap / exact.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
}

/** Whether the interpolant follows each trace between the nodes. */
function follows(
  problem: ResolvedConfig,
  { space, cells }: PositionChoice,
  traces: Trace[],
  tolerance: number,
): boolean {
  const grid = gridFor({ space, grid: { ...problem.grid, ...cells } });
  const method = spaceOf({ space });
  return traces.every(
    (trace) =>
      trace.isOblique || relativeMisfit(method, grid, trace.curve, probesOf(trace)) <= tolerance,
  );
}

export function positionLadder(
  problem: ResolvedConfig,
  survey: ProblemSurvey,
  accuracy: number,
): Ladder<PositionChoice> {
  const { data, rates, isSmooth, collisionRate } = survey;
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
  const plan = planMesh(problem, survey, accuracy);
  return fromFirst((rung): PositionChoice => {
    const faces = facesOf(plan, GROWTH ** rung);
    return {
      space: { method: "dg", degree },
      cells: { nx: faces.length - 1, faces: plan.isUniform ? "uniform" : faces },
    };
  }, isFineEnough);
}
