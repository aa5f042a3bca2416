/** What can be told of a problem before any run: where its formulas are rough, and its scales. */
import { wallsOf } from "../../config/boundary.js";
import { coefficientsOf, listRates } from "../../config/coefficients.js";
import { invalid } from "../../config/errors.js";
import type { ResolvedConfig } from "../../config/resolve.js";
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

export interface ProblemSurvey {
  /** f and g at t = 0. */
  initial: Formula[];
  /** The same along x, and the coefficients. */
  data: Trace[];
  rates: Trace[];
  /** Whether the ends of a torus fail to meet smoothly in these. */
  hasSeam: boolean;
  /** Whether the data are smooth all round the torus, as far as the accuracy can tell. */
  isSmooth: boolean;
  /** Whether there are walls, or breaks in x. Layers form there, and fronts set out. */
  hasEdges: boolean;
  /** The profiles, the data and the inflows along the speeds. */
  speeds: Trace[];
  /** The mean speeds of the two profiles, the lower first. */
  meanSpeeds: number[];
  /** About the largest R ρ + σ, over ε². */
  collisionRate: number;
  /** How far a slow particle flies between collisions, and how far it gets by the first time that is asked for. */
  freePath: number;
  firstReach: number;
}

/** Data that need panels below this share of the length would need a thousand Fourier nodes. */
const FINEST_PANEL = 1 / 100;
/** A break that is less than this above the accuracy needs a face, and no smaller cells. */
const MARGIN = 100;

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

/** About the largest density of an input, from a few positions. */
function largestDensity({ sample, domain }: Formula, speeds: Trace[], length: number): number {
  const x = new Float64Array(9).map((_, i) => (length * (i + 0.4)) / 9);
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
  const along = (axis: Axis, formulas: Formula[]): Trace[] =>
    formulas.flatMap((formula) => (variesAlong(formula, axis) ? resolvedTrace(formula, axis) : []));
  const sources = [...data, ...withRole("inflow")];
  const speeds = [
    ...withRole("profile").map((input) => resolvedTrace(input, "v")),
    ...along("v", sources),
  ];
  const rateTraces = along("x", rates);

  const varying = [...rateTraces];
  const [generation, recombination, ...scattering] = listRates(problem).map((rate) =>
    typeof rate === "number" ? rate : peakOf(varying.shift()?.panels ?? []),
  );
  const levels = wallsOf(problem).flatMap((wall) =>
    typeof wall === "string" ? [] : Object.values(wall),
  );
  const density = Math.max(
    ...sources.map((source) => largestDensity(source, speeds, grid.length)),
    ...levels.map((level) => (typeof level === "number" ? 2 * grid.vMax * level : 0)),
  );
  const { epsilon } = coefficientsOf(problem);
  const collisionRate =
    (recombination * density +
      2 * Math.sqrt(generation * recombination) +
      Math.max(...scattering)) /
    epsilon ** 2;
  const meanSpeeds = profiles.map(meanSpeed).sort((a, b) => a - b);
  const speed = meanSpeeds[0] / epsilon;
  const first = isSteady
    ? Infinity
    : (snapshotTimes(time).find((t) => t > 0) ?? time.end) || Infinity;
  // In a straight line at first, and then by diffusion.
  const firstReach = speed * Math.min(first, Math.sqrt(first / collisionRate));
  const dataTraces = along("x", data);
  const hasWalls = wallsOf(problem).length > 0;
  const traces = [...dataTraces, ...rateTraces];
  const areClosed = (tolerance: number): boolean =>
    traces.every((trace) => closes(trace, grid.length, tolerance));
  const areGentle = (tolerance: number): boolean =>
    traces.every((trace) => isGentle(trace, grid.length, tolerance));
  const fine = Math.max(accuracy, 1e-11);
  const coarse = Math.min(accuracy * MARGIN, 1e-5);
  const isSmooth = !hasWalls && areClosed(fine) && areGentle(fine);
  const hasSeam = !hasWalls && !isSmooth && !areClosed(coarse);
  const hasBreaks =
    !isSmooth &&
    traces.some(({ breaks, isOblique }) => isOblique || breaks.length > 0) &&
    !areGentle(coarse);
  const hasEdges = hasWalls || hasSeam || hasBreaks;
  return {
    initial: data,
    data: dataTraces,
    rates: rateTraces,
    hasSeam,
    isSmooth,
    hasEdges,
    speeds,
    meanSpeeds,
    collisionRate,
    freePath: speed / collisionRate,
    firstReach,
  };
}
