/** The velocities for a problem: their rule, and ever more of them. */
import type { ResolvedGrid, Velocities } from "../../config/grid.js";
import type { ResolvedConfig } from "../../config/resolve.js";
import { createVelocities } from "../../model/grid.js";
import { integralOf, type Panel, peakOf } from "../../model/inputs/panels.js";
import type { Trace } from "../../model/inputs/traces.js";
import { profileFunction } from "../../model/profiles.js";
import { firstLevel, GROWTH, type Ladder, levelBelow, polynomialLevel } from "./ladder.js";
import { bendsOf, breaksOf, divide, featuresOf, type Focus, GRADING, withBends } from "./mesh.js";
import { FRONT_CELLS } from "./positions.js";
import { BEND, type ProblemSurvey } from "./problem-survey.js";

export type VelocityChoice = Required<Pick<ResolvedGrid, "nv" | "vMax" | "velocities">>;

/** The first level has so many speeds in each interval. */
const FIRST_SPEEDS = 6;
const MOST_BREAKS = 16;
/** With more, a second level would pass the limit on Gauss velocities. */
const MOST_BENDS = 256;
/** A profile gets an interval of its own if the other's mean speed is this many times its own. */
const COLDER = 6;
/** The length of that interval, in mean speeds of the colder profile. */
const COLD_REACH = 8;
/** vMax is lowered until each profile stays above this. */
const LEAST_PROFILE = 1e-280;
/** What is cut off by lowering it must be below this share of its peak. */
const NEGLIGIBLE = 1e-18;

/**
 * The speeds in a graded panel, for each node of a cell. Each speed carries a front of its own, and with
 * fewer the cells would tell the fronts apart: the densities would have steps, called ray effects. With 1.8 they
 * are tenfold, and their share grows with the level so that they fall as the other errors do.
 */
const SPEEDS_PER_NODE = { withFronts: 2.2, perLevel: 0.1, without: 1.2 };
/** The first panel may end at this many times a layer's depth, since its own Gauss nodes crowd towards 0. */
const FIRST_PANEL = 4;
/** Further out, a panel's fronts are spread over this many cells. With 2.3 the ray effects stop falling at 1e-6. */
const CELLS_PER_PANEL = 2.1;

function beyond(speed: number, { panels }: Trace): Panel[] {
  return panels.filter(({ to }) => to > speed);
}

/** vMax; or less, if a profile underflows there and nothing else reaches that far. */
function reachOf(problem: ResolvedConfig, speeds: Trace[]): number {
  const { vMax } = problem.grid;
  const profiles = (["chi1", "chi2"] as const).flatMap(
    (key) => profileFunction(key, problem) ?? [],
  );
  const underflows = (speed: number): boolean =>
    profiles.some((profile) => profile(Float64Array.of(speed * (1 - 1e-9)))[0] < LEAST_PROFILE);
  let reach = vMax;
  while (underflows(reach) && reach > 1e-6 * vMax) reach = Number((0.9 * reach).toPrecision(2));
  const isEmpty = speeds.every(
    (trace) => peakOf(beyond(reach, trace)) <= NEGLIGIBLE * peakOf(trace.panels),
  );
  return isEmpty ? reach : vMax;
}

/** The breaks of the formulas, and one beyond the colder profile if the two differ much. */
function speedBreaks(
  { speeds, meanSpeeds }: ProblemSurvey,
  vMax: number,
  accuracy: number,
): number[] {
  const breaks = breaksOf(speeds, vMax).filter((speed) => speed < vMax * (1 - 1e-6));
  const cold = Number((COLD_REACH * meanSpeeds[0]).toPrecision(2));
  const isApart = [...breaks, vMax].every((speed) => Math.abs(speed - cold) > 1e-6 * vMax);
  if (meanSpeeds[1] > COLDER * meanSpeeds[0] && cold < vMax && isApart) breaks.push(cold);
  const bends = bendsOf(speeds, vMax, BEND * accuracy).slice(0, MOST_BENDS);
  return withBends(breaks.sort((a, b) => a - b).slice(0, MOST_BREAKS), bends, vMax);
}

/** Equal cells are the best rule for what is smooth and has faded by vMax. Else Gauss rules take the ends and the breaks in their stride. */
function plainRule(
  { speeds, hasVaryingRates }: ProblemSurvey,
  breaks: number[],
  vMax: number,
  accuracy: number,
): Velocities {
  if (breaks.length > 0) return { breaks, grading: 1 };
  // A steady state that is not uniform varies fastest at the slowest speeds, where Gauss nodes crowd.
  if (hasVaryingRates) return "gauss";
  const fades = speeds.every(
    (trace) => peakOf(beyond(0.97 * vMax, trace)) <= (accuracy / 10) * peakOf(trace.panels),
  );
  const isFit = (nv: number): boolean =>
    integrates({ nv, vMax, velocities: "uniform" }, speeds, accuracy / 100);
  return fades && [128, 1024].some(isFit) ? "uniform" : "gauss";
}

/** Whether the velocities find the integral of each trace. */
function integrates(choice: VelocityChoice, speeds: Trace[], tolerance: number): boolean {
  const { v, vWeights } = createVelocities(choice);
  const [positive, weights] = [v, vWeights].map((values) => values.subarray(choice.nv / 2));
  return speeds.every(({ curve, panels, isOblique }) => {
    const sum = curve(positive).reduce((total, value, j) => total + weights[j] * value, 0);
    const size = integralOf(
      panels.map((panel) => ({ ...panel, values: panel.values.map(Math.abs) })),
    );
    return Math.abs(sum - integralOf(panels)) <= Math.max(tolerance, isOblique ? 0.02 : 0) * size;
  });
}

/**
 * Two fronts that are Δv apart in speed lie Δv t apart, which must be less than the cells that they have passed. Those
 * grow along the way, but only up to the middle between two layers. The last time asks for most.
 */
function bulkFoci({ fronts, layers, meanSpeeds: [speed] }: ProblemSurvey): Focus[] {
  const { share, slope } = FRONT_CELLS;
  const widest = CELLS_PER_PANEL * share * speed;
  if (!fronts) return [{ place: 0, width: widest, slope: 0 }];
  const places = [...layers].sort((a, b) => a - b);
  const nearest = Math.min(...places.slice(1).map((place, n) => place - places[n]));
  const first = widest * fronts.firstShare;
  const ofMiddle = (CELLS_PER_PANEL * slope * nearest) / 2 / fronts.lastTime;
  return [
    { place: 0, width: first, slope: CELLS_PER_PANEL * slope },
    { place: 0, width: Math.max(first, Math.min(ofMiddle, widest)), slope: 0 },
  ];
}

/**
 * A layer in x goes with one around v = 0. So these panels shrink towards 0 as the cells do towards a layer,
 * and further out they are as fine as the cells that their fronts reach.
 */
function gradedChoice(
  survey: ProblemSurvey,
  edges: number[],
  features: Focus[],
  level: number,
): VelocityChoice {
  const { fronts, meanSpeeds, layerWidth, flight } = survey;
  const { degree, fineness, depth } = polynomialLevel(level);
  const perNode = fronts
    ? SPEEDS_PER_NODE.withFronts + SPEEDS_PER_NODE.perLevel * level
    : SPEEDS_PER_NODE.without;
  const speed = meanSpeeds[0];
  const layer = {
    place: 0,
    width: (FIRST_PANEL * depth * speed * layerWidth) / flight,
    slope: GRADING,
  };
  const faces = divide(edges, [layer, ...bulkFoci(survey), ...features], fineness);
  return {
    nv: 2 * (faces.length - 1) * Math.round(perNode * (degree + 1)),
    vMax: edges[edges.length - 1],
    velocities: { breaks: faces.slice(1, -1), grading: 1 },
  };
}

export function velocityLadder(
  problem: ResolvedConfig,
  survey: ProblemSurvey,
  accuracy: number,
): Ladder<VelocityChoice> {
  const { speeds, layers } = survey;
  const vMax = survey.needsAllSpeeds ? problem.grid.vMax : reachOf(problem, speeds);
  const breaks = speedBreaks(survey, vMax, accuracy);
  const ladder = (at: Ladder<VelocityChoice>["at"], lowest: number): Ladder<VelocityChoice> => ({
    at,
    start: firstLevel(
      (level) => integrates(at(level), speeds, Math.min(10 * accuracy, 0.01)),
      lowest,
    ),
  });
  if (layers.length > 0) {
    const features = featuresOf(speeds, breaks, accuracy);
    return ladder(
      (level) => gradedChoice(survey, [0, ...breaks, vMax], features, level),
      levelBelow(accuracy),
    );
  }
  const velocities = plainRule(survey, breaks, vMax, accuracy);
  const count = (level: number): number =>
    2 * (breaks.length + 1) * Math.round(FIRST_SPEEDS * GROWTH ** level);
  return ladder((level) => ({ nv: count(level), vMax, velocities }), 0);
}
