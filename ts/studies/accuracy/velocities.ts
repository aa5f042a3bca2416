/** The velocities for a problem: their rule, and ever more of them. */
import type { ResolvedGrid, Velocities } from "../../config/grid.js";
import type { ResolvedConfig } from "../../config/resolve.js";
import { createVelocities } from "../../model/grid.js";
import { integralOf, type Panel, peakOf } from "../../model/inputs/panels.js";
import type { Trace } from "../../model/inputs/traces.js";
import { profileFunction } from "../../model/profiles.js";
import { fromFirst, GROWTH, type Ladder } from "./ladder.js";
import type { ProblemSurvey } from "./problem-survey.js";

export type VelocityChoice = Required<Pick<ResolvedGrid, "nv" | "vMax" | "velocities">>;

/** The first rung has so many speeds in each interval. */
const FIRST_SPEEDS = 6;
const MOST_BREAKS = 16;
/** A profile gets an interval of its own if the other's mean speed is this many times its own. */
const COLDER = 6;
/** The length of that interval, in mean speeds of the colder profile. */
const COLD_REACH = 8;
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

/**
 * Equal cells are the best rule for what is smooth and has faded by vMax. Else Gauss rules take the ends and the
 * breaks in their stride. Next to a wall or a jump, a layer in x goes with one around v = 0, which needs grading.
 */
function ruleFor(
  problem: ResolvedConfig,
  survey: ProblemSurvey,
  vMax: number,
  accuracy: number,
): Velocities {
  const { speeds, hasEdges, meanSpeeds } = survey;
  const found = speeds.flatMap((trace) => trace.breaks);
  if (meanSpeeds[1] > COLDER * meanSpeeds[0])
    found.push(Number((COLD_REACH * meanSpeeds[0]).toPrecision(2)));
  const breaks = found
    .sort((a, b) => a - b)
    .filter((speed, n) => speed < vMax * (1 - 1e-6) && speed - (found[n - 1] ?? 0) > 1e-8 * vMax)
    .slice(0, MOST_BREAKS);
  const grading = hasEdges ? (accuracy < 1e-5 ? 3 : 2) : 1;
  if (breaks.length > 0 || grading > 1) return { breaks, grading };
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

export function velocityLadder(
  problem: ResolvedConfig,
  survey: ProblemSurvey,
  accuracy: number,
): Ladder<VelocityChoice> {
  const vMax = reachOf(problem, survey.speeds);
  const velocities = ruleFor(problem, survey, vMax, accuracy);
  const intervals = typeof velocities === "string" ? 1 : velocities.breaks.length + 1;
  return fromFirst(
    (rung) => ({ nv: 2 * intervals * Math.round(FIRST_SPEEDS * GROWTH ** rung), vMax, velocities }),
    (choice) => integrates(choice, survey.speeds, Math.min(10 * accuracy, 0.01)),
  );
}
