/** What can be told of a problem before any run: where its formulas are rough, and what is left of its fronts. */
import { inflowOf, isOpen, mostLost, speciesNames, wallsOf } from "../config/boundary.js";
import { invalid } from "../config/errors.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { dataFormulas } from "../model/initial-data.js";
import { type Axis, type Formula, variesAlong } from "../model/inputs/formula.js";
import { type Input, inputsOf, type Role } from "../model/inputs/list.js";
import { FIRST_PANELS, fitPanels, peakOf } from "../model/inputs/panels.js";
import { isUnresolved, type Trace, traceOf } from "../model/inputs/traces.js";
import { curveTimes } from "../simulation/curves/times.js";
import { bendsOf, breaksOf, featuresOf, type Focus, withBends } from "./mesh.js";
import { type Scales, scalesOf } from "./scales.js";

export interface ProblemSurvey extends Scales {
  /** f and g at t = 0. */
  initial: Formula[];
  /** The data, the coefficients and the observables along x; their breaks, and their narrow features. */
  traces: Trace[];
  breaks: number[];
  features: () => Focus[];
  /** Whether these are smooth all round the torus, as far as the accuracy can tell. */
  isSmooth: boolean;
  hasVaryingRates: boolean;
  /** The width of the thinnest source or absorber, or else the length. */
  thinnest: number;
  /** In a run, the walls and the breaks of the data and the coefficients. Fronts set out from there. */
  origins: number[];
  /** Whether more of a front than the accuracy allows is left at a time that is reported. */
  hasFronts: boolean;
  /** Those of the walls and the breaks that have a layer at such a time, and its size beside the densities at most. */
  layers: { place: number; strength: number }[];
  /** The longest free path, over the shortest length on which the densities then vary. */
  knudsen: number;
  /** The profiles, the data, the inflows and the observables along the speeds. */
  speeds: Trace[];
  /** Whether an observable counts speeds at which nothing else is. */
  needsAllSpeeds: boolean;
}

/** Data that need panels below this share of the length would need a thousand Fourier nodes. */
const FINEST_PANEL = 1 / 100;
/** A break that is less than this above the accuracy needs a face, and no smaller cells. */
const MARGIN = 100;

/** A table's row needs a face if it lies this many times the accuracy off the line between its neighbours. */
export const BEND = 10;

/** No grid could be chosen for a formula that even the survey cannot follow. */
function resolvedTrace(formula: Formula & { path?: string }, axis: Axis): Trace {
  const trace = traceOf(formula, axis);
  if (!isUnresolved(trace)) return trace;
  throw invalid(
    formula.path ?? "initial",
    `has more waves or jumps along ${axis} than its survey can follow, so no grid can be chosen ` +
      `for it; smooth it, or set space.method and the grid yourself, without an accuracy`,
  );
}

/** Whether a trace is smooth enough across the ends of a torus. */
function closes({ curve, panels }: Trace, length: number, tolerance: number): boolean {
  const reach = length / FIRST_PANELS;
  const peak = peakOf(panels);
  // The offset makes the tolerance a share of the whole trace, and not of its ends.
  const wrapped = (points: Float64Array): Float64Array =>
    curve(points.map((x) => (x < 0 ? x + length : x))).map((value) => value + 2 * peak);
  return fitPanels(wrapped, [-0.4 * reach, 0.6 * reach], tolerance / 3).panels.every(
    ({ from, to }) => to - from >= FINEST_PANEL * length,
  );
}

function isGentle({ curve, edges, panels }: Trace, length: number, tolerance: number): boolean {
  const areWide = (some: Trace["panels"]): boolean =>
    some.every(({ from, to }) => to - from >= FINEST_PANEL * length);
  return areWide(panels) || areWide(fitPanels(curve, edges, tolerance).panels);
}

/** The ends, if they are walls or fail to meet smoothly, and the breaks that matter at this accuracy. */
function findLayers(
  traces: Trace[],
  hasWalls: boolean,
  length: number,
  accuracy: number,
): number[] {
  const tolerance = Math.min(accuracy * MARGIN, 1e-5);
  const hasEnds = hasWalls || !traces.every((trace) => closes(trace, length, tolerance));
  const rough = traces.filter((trace) => !isGentle(trace, length, tolerance));
  return [...(hasEnds ? [0, length] : []), ...breaksOf(rough, length)];
}

/** A current feels each front that reaches its wall, at any time of the curves. An observable hardly does. */
function shareOfFronts(problem: ResolvedConfig, { firstAge, leastRate }: Scales): number {
  if (firstAge === Infinity) return 0;
  const ofCurrents = isOpen(problem) ? curveTimes(problem).find((t) => t > 0) : undefined;
  return Math.exp(-leastRate * Math.min(firstAge, ofCurrents ?? Infinity));
}

/** The layer at a wall is as strong as the current through it, and as the curvature of the densities over a free path. */
function strengthOfWalls(problem: ResolvedConfig, knudsen: number): number {
  const isDark = wallsOf(problem).every((wall) =>
    speciesNames.every((species) => inflowOf(wall, species) === 0),
  );
  const lost = Math.max(...speciesNames.map((species) => mostLost(problem, species)));
  return isDark ? lost + knudsen ** 2 : 1;
}

export function surveyProblem(
  problem: ResolvedConfig,
  accuracy: number,
  isSteady: boolean,
): ProblemSurvey {
  const { grid } = problem;
  const data = dataFormulas(problem) ?? [];
  const withRole = (wanted: Role): Input[] =>
    [...inputsOf(problem).values()].filter(({ role }) => role === wanted);
  const rates = withRole("coefficient");
  const observables = withRole("observable");
  const along = (axis: Axis, formulas: Formula[]): Trace[] =>
    formulas.flatMap((formula) => (variesAlong(formula, axis) ? resolvedTrace(formula, axis) : []));
  const sources = [...data, ...withRole("inflow")];
  const speeds = [
    ...withRole("profile").map((input) => resolvedTrace(input, "v")),
    ...along("v", [...sources, ...observables]),
  ];
  const rateTraces = along("x", rates);
  const scales = scalesOf(problem, sources, speeds, isSteady);

  const ofState = [...along("x", data), ...rateTraces];
  const traces = [...ofState, ...along("x", observables)];
  const hasWalls = wallsOf(problem).length > 0;
  const fine = Math.max(accuracy, 1e-11);
  const bends = bendsOf(traces, grid.length, BEND * accuracy);
  const isSmooth =
    !hasWalls &&
    bends.length === 0 &&
    traces.every((trace) => closes(trace, grid.length, fine) && isGentle(trace, grid.length, fine));
  const breaks = isSmooth ? [] : withBends(breaksOf(traces, grid.length), bends, grid.length);
  const origins = isSmooth ? [] : findLayers(ofState, hasWalls, grid.length, accuracy);
  const hasFronts = origins.length > 0 && shareOfFronts(problem, scales) > accuracy;
  const sourceWidths = featuresOf(rateTraces, breaks, accuracy).map(({ width }) => width);
  const thinnest = Math.min(grid.length, ...sourceWidths);
  const knudsen = scales.fasterSpeed / scales.leastRate / Math.min(thinnest, scales.firstReach);
  // Once its fronts have faded, a break of the data leaves no layer.
  const lasting =
    hasFronts || isSmooth ? origins : findLayers(rateTraces, hasWalls, grid.length, accuracy);
  const ofWalls = hasWalls ? Math.min(strengthOfWalls(problem, knudsen), 1) : 1;
  const layers = lasting.map((place) => ({
    place,
    strength: place > 0 && place < grid.length ? 1 : ofWalls,
  }));
  return {
    ...scales,
    initial: data,
    traces,
    breaks,
    features: () => featuresOf(traces, breaks, accuracy),
    isSmooth,
    hasVaryingRates: rateTraces.length > 0,
    thinnest,
    origins: scales.firstAge < Infinity ? origins : [],
    hasFronts,
    layers: layers.filter(({ strength }) => strength > accuracy),
    knudsen,
    speeds,
    needsAllSpeeds: observables.some((observable) => !variesAlong(observable, "v")),
  };
}
