/** The method in x for a problem, and ever more nodes for it. */
import { wallsOf } from "../config/boundary.js";
import { inhomogeneity } from "../config/coefficients.js";
import type { ResolvedGrid } from "../config/grid.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { type SpaceMethod, spaceOf } from "../config/space.js";
import { STABILITY_LIMIT } from "../config/time.js";
import { type Grid, gridFor } from "../model/grid.js";
import { type Curve, peakOf } from "../model/inputs/panels.js";
import { probesOf, type Trace } from "../model/inputs/traces.js";
import { misfit } from "../model/interpolation.js";
import { firstLevel, GAIN, GROWTH, type Ladder, polynomialLevel } from "./ladder.js";
import type { ProblemSurvey } from "./problem-survey.js";
import { divide, type Focus, GRADING } from "./mesh.js";

export interface PositionChoice {
  space: NonNullable<ResolvedConfig["space"]>;
  cells: Required<Pick<ResolvedGrid, "nx" | "faces">>;
}

export interface PositionLadder extends Ladder<PositionChoice> {
  /** The distance of two nodes at the start, away from layers. A source that they follow has no shorter wave. */
  spacing: number;
}

const FIRST_MODES = 11;
/** The first level need follow the formulas no closer than this. */
const SEEN = 1e-5;
/** The equal cells of the whole domain, at a fineness of 1. */
const PLAIN_CELLS = 3;
/** For the formulas' sake they shrink by `GROWTH` up to so many times. Beyond that a higher degree is cheaper. */
const MOST_SHRINKING = 4;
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
  const grid = gridFor({ ...problem, space, grid: { ...problem.grid, ...cells } });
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

/** At level 0 the first cell takes this share of a layer's depth. The error at a wall is then that of the other cells. */
const FIRST_CELL = 0.01;
/** Cells may widen by this share of the way that fronts have gone. */
const FRONT_SLOPE = 0.6;

/** Cells shrink towards each layer, and stay small where fronts go. */
function layerFoci(survey: ProblemSurvey, level: number): Focus[] {
  const { layers, origins, slowerSpeed, largestRate, firstAge, firstReach, thinnest } = survey;
  const depth = Math.min(slowerSpeed / largestRate, slowerSpeed * firstAge, thinnest);
  // A faint layer needs less, but a cell within it, or no gap would show it.
  const widthAt = (strength: number): number =>
    (Math.min(FIRST_CELL / strength, 1) * depth) / GAIN ** level;
  return [
    ...layers.map(({ place, strength }) => ({ place, width: widthAt(strength), slope: GRADING })),
    ...origins.map((place) => ({ place, width: firstReach, slope: FRONT_SLOPE })),
  ];
}

/** @param found The places where runs have disagreed or failed. The list may grow. */
export function positionLadder(
  problem: ResolvedConfig,
  survey: ProblemSurvey,
  accuracy: number,
  found: readonly Focus[],
): PositionLadder {
  const { traces, breaks, isSmooth, largestRate } = survey;
  const { length } = problem.grid;
  const isStiff = (problem.time.end * largestRate) / STABILITY_LIMIT > MOST_STABLE_STEPS;
  const isSpectral = isSmooth && !isStiff && !inhomogeneity(problem);
  const features = isSpectral ? [] : survey.features();
  const byModes = (level: number): PositionChoice => ({
    space: { method: "fourier" },
    cells: { nx: Math.round(FIRST_MODES * GROWTH ** level), faces: "uniform" },
  });
  /** @param closeness The factor by which the cells shrink for the formulas' sake. */
  const byPolynomials = (level: number, closeness: number): PositionChoice => {
    const { degree, fineness } = polynomialLevel(level);
    const ofFeatures = features.map(({ place, width, slope }) => ({
      place,
      width: width / closeness,
      slope: slope / closeness,
    }));
    const foci = [...layerFoci(survey, level), ...ofFeatures, ...found];
    // On a torus a place near one end is near the other too.
    const images =
      wallsOf(problem).length > 0
        ? []
        : foci.flatMap((focus) => [
            { ...focus, place: focus.place - length },
            { ...focus, place: focus.place + length },
          ]);
    const plain = { place: 0, width: (0.999 * length) / PLAIN_CELLS / closeness, slope: 0 };
    const faces = divide([0, ...breaks, length], [plain, ...foci, ...images], fineness);
    // On the same equal cells, one more degree may add nothing to what is symmetric, and two runs would agree.
    const equal = { nx: Math.max(faces.length - 1, PLAIN_CELLS + 1 + level), faces: "uniform" };
    return {
      space: { method: "dg", degree },
      cells: foci.length + breaks.length === 0 ? equal : { nx: faces.length - 1, faces },
    };
  };
  const seen = Math.min(Math.max(30 * accuracy, SEEN), 0.01);
  const sees = (choice: PositionChoice): boolean => follows(problem, choice, traces, seen);
  // A higher level would follow the layers further too, and take more velocities. So with those the cells shrink first.
  const closeness =
    GROWTH **
    (isSmooth ? 0 : firstLevel((n) => sees(byPolynomials(0, GROWTH ** n)), MOST_SHRINKING));
  const at = isSpectral ? byModes : (level: number) => byPolynomials(level, closeness);
  const start = firstLevel((level) => sees(at(level)));
  const { degree, fineness } = polynomialLevel(start);
  const widest = Math.min(length / PLAIN_CELLS, survey.thinnest) / closeness / fineness;
  return { at, start, spacing: widest / (degree + 1) };
}
