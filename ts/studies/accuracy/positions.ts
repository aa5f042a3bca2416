/** The method in x for a problem, and ever more nodes for it. */
import { wallsOf } from "../../config/boundary.js";
import { inhomogeneity } from "../../config/coefficients.js";
import type { ResolvedGrid } from "../../config/grid.js";
import type { ResolvedConfig } from "../../config/resolve.js";
import { type SpaceMethod, spaceOf } from "../../config/space.js";
import { STABILITY_LIMIT } from "../../config/time.js";
import { type Grid, gridFor } from "../../model/grid.js";
import { type Curve, peakOf } from "../../model/inputs/panels.js";
import { probesOf, type Trace } from "../../model/inputs/traces.js";
import { misfit } from "../../model/interpolation.js";
import { firstLevel, GROWTH, type Ladder, levelBelow, polynomialLevel } from "./ladder.js";
import type { ProblemSurvey } from "./problem-survey.js";
import { divide, type Focus, GRADING } from "./mesh.js";

export interface PositionChoice {
  space: NonNullable<ResolvedConfig["space"]>;
  cells: Required<Pick<ResolvedGrid, "nx" | "faces">>;
}

const FIRST_MODES = 11;
/** The first level need follow the formulas no closer than this. */
const SEEN = 1e-5;
/** The equal cells of the whole domain, at a fineness of 1. */
const PLAIN_CELLS = 3;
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
  return traces.every((trace) => {
    const { curve, panels, isOblique } = trace;
    const points = probesOf(trace);
    return (
      isOblique ||
      misfit(method, grid, curve(grid.x), points, curve(points)) <= tolerance * peakOf(panels)
    );
  });
}

/** The cells that fronts need: this share of the way that they have gone by the first time, and this slope beyond. */
export const FRONT_CELLS = { share: 0.7, slope: 0.17 };
/** With the first cell at this share of a layer's depth, the error at a wall is that of the other cells. */
const FIRST_CELL = 0.3;

/** Cells shrink towards each layer, and stay small where fronts go. */
function layerFoci(
  { layers, layerWidth, origins, firstReach }: ProblemSurvey,
  depth: number,
): Focus[] {
  return [
    ...layers.map((place) => ({ place, width: FIRST_CELL * depth * layerWidth, slope: GRADING })),
    ...origins.flatMap((place) => [
      { place, width: FIRST_CELL * FRONT_CELLS.share * firstReach, slope: GRADING },
      { place, width: FRONT_CELLS.share * firstReach, slope: FRONT_CELLS.slope },
    ]),
  ];
}

/** @param found The places where runs have disagreed or failed. The list may grow. */
export function positionLadder(
  problem: ResolvedConfig,
  survey: ProblemSurvey,
  accuracy: number,
  found: readonly Focus[],
): Ladder<PositionChoice> {
  const { traces, breaks, layers, isSmooth, collisionRate } = survey;
  const { length } = problem.grid;
  const isStiff = (problem.time.end * collisionRate) / STABILITY_LIMIT > MOST_STABLE_STEPS;
  const isSpectral = isSmooth && !isStiff && !inhomogeneity(problem);
  const features = isSpectral ? [] : survey.features();
  const byModes = (level: number): PositionChoice => ({
    space: { method: "fourier" },
    cells: { nx: Math.round(FIRST_MODES * GROWTH ** level), faces: "uniform" },
  });
  const byPolynomials = (level: number): PositionChoice => {
    const { degree, fineness, depth } = polynomialLevel(level);
    const foci = [...layerFoci(survey, depth), ...features, ...found];
    // On a torus a place near one end is near the other too.
    const images =
      wallsOf(problem).length > 0
        ? []
        : foci.flatMap((focus) => [
            { ...focus, place: focus.place - length },
            { ...focus, place: focus.place + length },
          ]);
    const plain = { place: 0, width: (0.999 * length) / PLAIN_CELLS, slope: 0 };
    const faces = divide([0, ...breaks, length], [plain, ...foci, ...images], fineness);
    return {
      space: { method: "dg", degree },
      cells: { nx: faces.length - 1, faces: foci.length + breaks.length === 0 ? "uniform" : faces },
    };
  };
  const at = isSpectral ? byModes : byPolynomials;
  const seen = Math.min(Math.max(30 * accuracy, SEEN), 0.01);
  const lowest = layers.length > 0 ? levelBelow(accuracy) : 0;
  return { at, start: firstLevel((level) => follows(problem, at(level), traces, seen), lowest) };
}
