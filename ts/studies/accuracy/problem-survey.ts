/** What can be told of a problem before any run: where its formulas are rough, and its scales. */
import { inflowOf, speciesNames, wallsOf } from "../../config/boundary.js";
import { coefficientsOf, listRates } from "../../config/coefficients.js";
import { invalid } from "../../config/errors.js";
import type { ResolvedConfig } from "../../config/resolve.js";
import { ratePaths } from "../../config/schema.js";
import { hasVaryingSources } from "../../config/sources.js";
import { snapshotTimes } from "../../config/time.js";
import { exactProfile } from "../../diagnostics/dispersion/profile.js";
import { dataFormulas } from "../../model/initial-data.js";
import { type Axis, type Formula, profileKeys, variesAlong } from "../../model/inputs/formula.js";
import { type Input, inputsOf, type Role } from "../../model/inputs/list.js";
import {
  FIRST_PANELS,
  fitPanels,
  integralOf,
  type Panel,
  panelRule,
  peakOf,
} from "../../model/inputs/panels.js";
import { isUnresolved, type Trace, traceOf } from "../../model/inputs/traces.js";
import { Timeline } from "../../model/sources/timeline.js";
import { bendsOf, breaksOf, featuresOf, type Focus, withBends } from "./mesh.js";

export interface ProblemSurvey {
  /** f and g at t = 0. */
  initial: Formula[];
  /** The data, the coefficients and the observables along x; their breaks, and their narrow features. */
  traces: Trace[];
  breaks: number[];
  features: () => Focus[];
  /** Whether these are smooth all round the torus, as far as the accuracy can tell. */
  isSmooth: boolean;
  hasVaryingRates: boolean;
  /** In a run, the walls and the breaks of the data and the coefficients. Fronts set out from there. */
  origins: number[];
  /** How far a slow particle gets by the first time that is asked for. */
  firstReach: number;
  /** Those of the walls and the breaks that have a layer at such a time. */
  layers: number[];
  /** How far a slow particle flies: between collisions, by the first time that is asked for, or across the domain. */
  flight: number;
  /** That, or the width of a source or an absorber that is thinner. */
  layerWidth: number;
  /** Absent if no front lives to a time that is asked for. */
  fronts?: {
    /** The share of the first such time in the last. */
    firstShare: number;
    /** The last, over ε: how far a speed of 1 gets by then. */
    lastTime: number;
  };
  /** The profiles, the data, the inflows and the observables along the speeds. */
  speeds: Trace[];
  /** Whether an observable counts speeds at which nothing else is. */
  needsAllSpeeds: boolean;
  /** The mean speeds of the two profiles, the lower first. */
  meanSpeeds: number[];
  /** About the largest R ρ + σ + a, over ε². */
  collisionRate: number;
}

/** Data that need panels below this share of the length would need a thousand Fourier nodes. */
const FINEST_PANEL = 1 / 100;
/** A break that is less than this above the accuracy needs a face, and no smaller cells. */
const MARGIN = 100;

/** A table's row needs a face if it lies this many times the accuracy off the line between its neighbours. */
export const BEND = 10;

/** After so many collisions at the largest rate, a front has faded even where the rate is a tenth of that. */
const FRONT_LIFE = 200;

function meanSpeed(profile: Panel[]): number {
  const timesSpeed = (panel: Panel): Panel => ({
    ...panel,
    values: panel.values.map((chi, k) => chi * panel.points[k]),
  });
  return 2 * integralOf(profile.map(timesSpeed));
}

/** No grid could be chosen for a formula that even the survey cannot follow. */
function resolvedTrace(formula: Formula & { path?: string }, axis: Axis): Trace {
  const trace = traceOf(formula, axis);
  if (!isUnresolved(trace)) return trace;
  throw invalid(
    formula.path ?? "initial",
    `has more waves or jumps along ${axis} than its survey can follow, so no grid can be chosen ` +
      `for it; smooth it, or run it as it is, without an accuracy`,
  );
}

/** About the largest density of an input, from a few positions or times. */
function largestDensity({ sample, domain }: Formula, speeds: Trace[]): number {
  const x = new Float64Array(9).map((_, i) => (domain.x[1] * (i + 0.4)) / 9);
  const { panels } = speeds.reduce((a, b) => (b.panels.length > a.panels.length ? b : a));
  const middles = panels.map(({ points }) => points[panelRule.offsets.length >> 1]);
  // An inflow has values for one sign alone, and stands for the same at both.
  const [low, high] = domain.v;
  const velocities = [high > 0 ? 1 : -1, low < 0 ? -1 : 1].flatMap((sign) =>
    middles.map((speed) => sign * speed),
  );
  const values = sample(x, Float64Array.from(velocities));
  const size = 2 * panels.length;
  const densities = Array.from({ length: values.length / size }, (_, i) =>
    values.subarray(i * size, (i + 1) * size).reduce((sum, value, j) => {
      const { from, to } = panels[j % panels.length];
      return sum + (to - from) * Math.abs(value);
    }, 0),
  );
  return Math.max(0, ...densities.filter(Number.isFinite));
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

/** The least time from the start, or from a jump of the sources, to a time that is asked for. Fronts set out at each. */
function youngestAge(problem: ResolvedConfig): number {
  const timeline = hasVaryingSources(problem) ? new Timeline(problem) : undefined;
  return [...snapshotTimes(problem.time), problem.time.end]
    .filter((t) => t > 0)
    .reduce((least, t) => Math.min(least, t - (timeline?.jumpBefore(t) ?? 0)), Infinity);
}

export function surveyProblem(
  problem: ResolvedConfig,
  accuracy: number,
  isSteady: boolean,
): ProblemSurvey {
  const { grid, time } = problem;
  const profiles = profileKeys.map((key) => exactProfile(key, problem));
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

  const [generation, recombination, ...losses] = listRates(problem).map((rate, n) => {
    const input = inputsOf(problem).get(ratePaths[n]);
    return input ? peakOf(traceOf(input, "x").panels) : Number(rate);
  });
  const levels = wallsOf(problem).flatMap((wall) =>
    speciesNames.map((species) => inflowOf(wall, species)),
  );
  const density = Math.max(
    ...sources.map((source) => largestDensity(source, speeds)),
    ...levels.map((level) => (typeof level === "number" ? 2 * grid.vMax * level : 0)),
  );
  const { epsilon } = coefficientsOf(problem);
  const collisionRate =
    (recombination * density + 2 * Math.sqrt(generation * recombination) + Math.max(...losses)) /
    epsilon ** 2;
  const meanSpeeds = profiles.map(meanSpeed).sort((a, b) => a - b);
  const speed = meanSpeeds[0] / epsilon;
  const first = isSteady ? Infinity : youngestAge(problem);
  // In a straight line at first, and then by diffusion.
  const firstReach = speed * Math.min(first, Math.sqrt(first / collisionRate));
  const flight = Math.min(speed / collisionRate, speed * first, grid.length);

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
  const hasFronts = origins.length > 0 && first * collisionRate < FRONT_LIFE && first < Infinity;
  // Once its fronts have faded, a break of the data leaves no layer.
  const layers =
    hasFronts || isSmooth ? origins : findLayers(rateTraces, hasWalls, grid.length, accuracy);
  const sourceWidths = featuresOf(rateTraces, breaks, accuracy).map(({ width }) => width);
  const last = Math.min(time.end, Math.max(first, FRONT_LIFE / 10 / collisionRate));
  return {
    initial: data,
    traces,
    breaks,
    features: () => featuresOf(traces, breaks, accuracy),
    isSmooth,
    hasVaryingRates: rateTraces.length > 0,
    origins: first < Infinity ? origins : [],
    firstReach,
    layers,
    flight,
    layerWidth: Math.min(flight, ...sourceWidths),
    ...(hasFronts && { fronts: { firstShare: first / last, lastTime: last / epsilon } }),
    speeds,
    needsAllSpeeds: observables.some((observable) => !variesAlong(observable, "v")),
    meanSpeeds,
    collisionRate,
  };
}
