/**
 * The velocities for a problem: their rule, and ever more of them.
 *
 * 1. A diffusive sample takes the Gauss rule of its profile, as long as few speeds will do.
 * 2. What is smooth, has faded by vMax, and is fed by no wall or source that varies in x, takes equal cells.
 * 3. All else takes Gauss rules between its breaks, which crowd towards 0 as much as its layers and its peak need.
 *
 * Where a wave of the length 1/k is fed, f has a *peak* at v = 0 whose width is the collision rate over k. Rules without
 * a speed in it all miss it, and agree. So the first level has such a speed, and also finds the integral of each formula.
 */
import { coefficientsOf } from "../config/coefficients.js";
import { MOST_GRADING, type ResolvedGrid, type Velocities } from "../config/grid.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { createVelocities } from "../model/grid.js";
import { integralOf, type Panel, peakOf } from "../model/inputs/panels.js";
import type { Trace } from "../model/inputs/traces.js";
import { profileFunction } from "../model/profiles.js";
import { firstLevel, GROWTH, type Ladder } from "./ladder.js";
import { bendsOf, breaksOf, divide, featuresOf, withBends } from "./mesh.js";
import { SMALL } from "./outputs.js";
import { BEND, type ProblemSurvey } from "./problem-survey.js";

export type VelocityChoice = Required<Pick<ResolvedGrid, "nv" | "vMax" | "velocities">>;

/**
 * The speeds of level 0, and their growth. Each speed carries a front of its own, and with too few the cells tell
 * the fronts apart: the densities then have steps, called ray effects. These keep pace with the cells.
 */
const PACES = {
  diffusive: { first: 2, growth: 2 },
  smooth: { first: 6, growth: GROWTH },
  layers: { first: 12, growth: GROWTH },
  fronts: { first: 16, growth: 1.6 },
};
/** A problem is diffusive if its Knudsen number is below this. */
const DIFFUSIVE = 0.03;
/** With more velocities than this, a graded rule follows a layer better than the profile's own. */
const MOST_OF_PROFILE = 32;
const MOST_BREAKS = 16;
/** With more, a second level would pass the limit on Gauss velocities. */
const MOST_BENDS = 256;
/** vMax is lowered until each profile stays above this. */
const LEAST_PROFILE = 1e-280;
/** What is cut off by lowering it must be below this share of its peak. */
const NEGLIGIBLE = 1e-18;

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

/** The breaks of the formulas, and more around their narrow features, such as a beam or a cold profile. */
function speedBreaks(speeds: Trace[], vMax: number, accuracy: number): number[] {
  const jumps = breaksOf(speeds, vMax).filter((speed) => speed < vMax * (1 - 1e-6));
  const bends = bendsOf(speeds, vMax, BEND * accuracy).slice(0, MOST_BENDS);
  const breaks = withBends(jumps.slice(0, MOST_BREAKS), bends, vMax);
  const features = featuresOf(speeds, breaks, accuracy);
  return features.length > 0 ? divide([0, ...breaks, vMax], features, 1 / 2).slice(1, -1) : breaks;
}

/** The positive velocities, and their weights. */
function speedsOf(choice: VelocityChoice, profiles: ResolvedConfig): Float64Array[] {
  const { v, vWeights } = createVelocities({ ...choice, profiles });
  return [v, vWeights].map((values) => values.subarray(choice.nv / 2));
}

/** Whether some speeds find the integral of each trace. */
function integrates([nodes, weights]: Float64Array[], traces: Trace[], tolerance: number): boolean {
  return traces.every(({ curve, panels, isOblique }) => {
    const sum = curve(nodes).reduce((total, value, j) => total + weights[j] * value, 0);
    const size = integralOf(
      panels.map((panel) => ({ ...panel, values: panel.values.map(Math.abs) })),
    );
    return Math.abs(sum - integralOf(panels)) <= Math.max(tolerance, isOblique ? 0.02 : 0) * size;
  });
}

/**
 * @param spacing That of the first nodes in x, which stands for 1/k.
 * @param isForModes A mode has such a peak too, and it is the narrower the closer its rate is to the collision rate.
 */
export function velocityLadder(
  problem: ResolvedConfig,
  survey: ProblemSurvey,
  accuracy: number,
  spacing: number,
  isForModes: boolean,
): Ladder<VelocityChoice> {
  const { speeds: traces, needsAllSpeeds, hasFronts } = survey;
  const vMax = needsAllSpeeds ? problem.grid.vMax : reachOf(problem, traces);
  const breaks = speedBreaks(traces, vMax, accuracy);
  const speeds = (nv: number, velocities: Velocities): Float64Array[] =>
    speedsOf({ nv, vMax, velocities }, problem);
  // A rate is one number, on which two rough rules may agree by chance.
  const seen = Math.min((isForModes ? 1 : 10) * accuracy, 0.01);
  const { epsilon } = coefficientsOf(problem);
  const hasLayers = survey.layers.length > 0 || isForModes;
  const isFed = hasLayers || survey.hasVaryingRates;
  // A narrower peak than the second of these holds too little to show in anything.
  const peak = Math.max(survey.leastRate * spacing, SMALL * accuracy * survey.slowerSpeed);
  const seesPeak = ([nodes]: Float64Array[]): boolean => !isFed || nodes[0] <= epsilon * peak;

  const isDiffusive =
    survey.knudsen < DIFFUSIVE &&
    breaks.length === 0 &&
    !needsAllSpeeds &&
    // The rule could not be stored in a checkpoint, or sent to a worker.
    [problem.chi1, problem.chi2].every((profile) => typeof profile !== "function") &&
    integrates(speeds(MOST_OF_PROFILE / 2, "profile"), traces, seen);
  const fades = (trace: Trace): boolean =>
    peakOf(beyond(0.97 * vMax, trace)) <= (accuracy / 10) * peakOf(trace.panels);
  const isUniform =
    !isDiffusive &&
    !isFed &&
    breaks.length === 0 &&
    traces.every(fades) &&
    [128, 1024].some((nv) => integrates(speeds(nv, "uniform"), traces, accuracy / 100));

  const kind = isDiffusive ? "diffusive" : hasFronts ? "fronts" : hasLayers ? "layers" : "smooth";
  const { growth } = PACES[kind];
  // A graded rule spreads its speeds as about this root of its reach, and ray effects depend on their spacing.
  const reach = kind === "fronts" ? Math.cbrt(vMax / epsilon / survey.slowerSpeed) : 1;
  const first = PACES[kind].first * reach;
  const intervals = breaks.length + 1;
  const inEach = Math.max(first / Math.sqrt(intervals), Math.min(first, PACES.smooth.first));
  const gauss = (grading: number): Velocities =>
    grading === 1 && breaks.length === 0 ? "gauss" : { breaks, grading };
  const few = 2 * intervals * Math.round(Math.max(inEach, PACES.layers.first));
  let forPeak = 1;
  while (forPeak < MOST_GRADING && !seesPeak(speeds(few, gauss(forPeak)))) forPeak++;

  const at = (level: number): VelocityChoice => {
    // The speeds follow the cells into a layer, further at each level.
    const grading = Math.min(Math.max(forPeak, hasLayers ? 2 + level : 1), MOST_GRADING);
    const spread = kind === "fronts" ? Math.cbrt(grading / 2) : 1;
    const nv = 2 * intervals * Math.round(inEach * spread * growth ** level);
    if (isDiffusive && nv <= MOST_OF_PROFILE) return { nv, vMax, velocities: "profile" };
    return { nv, vMax, velocities: isUniform ? "uniform" : gauss(grading) };
  };
  const start = firstLevel((level) => {
    const rule = speedsOf(at(level), problem);
    return seesPeak(rule) && integrates(rule, traces, seen);
  });
  return { at, start };
}
