/**
 * Ever shorter steps in time. Error control chooses those of the first run, and each later level has more of them, spread
 * in the same way. A tighter tolerance would not do: steps that the snapshots, a pulse or stability hold down do not heed
 * it, and two runs would then agree whatever their error.
 */
import type { ResolvedConfig } from "../config/resolve.js";
import { snapshotTimes } from "../config/time.js";
import { curveTimes } from "../simulation/curves/times.js";
import { LEAST_SHARE_OF_PEAK } from "./gap.js";
import type { ProblemSurvey } from "./problem-survey.js";
import type { Trial } from "./trial.js";

export type StepChoice = Pick<ResolvedConfig, "time" | "solver">;

/** A level has so many times the steps of the last. At order 4 that gains a digit, as a level in x or in v does. */
const STEP_GROWTH = 1.8;
/** Error control sees the fronts in f, which the densities hardly feel. So with fronts this tolerance will do for any accuracy. */
const WITH_FRONTS = 1e-3;
/** It would let the last steps grow far longer than a front takes to pass a wall, so there are at least so many. */
const FRONT_STEPS = 10;
/**
 * Over a long decay the error of ESDIRK4 comes to about so many times its tolerance. Once the steps are given, its
 * tolerance is looser by the same factor, so that it only guards them.
 */
const ACCUMULATION = 50;
/** A first run aims at no tighter accuracy than this, since it cannot be given up for another. */
const TIGHTEST = 1e-10;
/** If even that takes too many steps, it aims at this one. */
const ROUGHEST = 1e-2;
/** The first step is at most this share of the time to the first snapshot. */
const FIRST_STEP = 0.02;
/** Newton's iteration may leave this share of the error that is allowed, which spares a third of its work. */
const NEWTON_SHARE = 1e-3;
/** A curve that has fallen below this share may fall much further than the first run can tell. */
const DEEP = 0.01;

const twoDigits = (value: number): number => Number(value.toPrecision(2));

/** The ends of so many steps, which are spread as those between these times are. */
function redivide(times: Float64Array, count: number): number[] {
  return Array.from({ length: count }, (_, k) => {
    const place = ((k + 1) * (times.length - 1)) / count;
    const next = Math.ceil(place);
    return times[next] - (next - place) * (times[next] - times[next - 1]);
  });
}

export class StepLadder {
  /** Whether a curve has been found to fall deeply. */
  private isDeep = false;
  /** See `Trial`. */
  private depth = 1;
  /** The times of the steps of the first run. */
  private firstSteps: Float64Array | undefined;
  private readonly firstStep: number;
  /** The accuracy that the first run aims at. */
  private aim: number;

  constructor(
    private readonly problem: ResolvedConfig,
    private readonly survey: ProblemSurvey,
    private readonly accuracy: number,
  ) {
    const { time } = problem;
    this.aim = Math.max(accuracy, TIGHTEST);
    const firstOf = (times: number[]): number => times.find((t) => t > 0) ?? (time.end || 1);
    const ofSnapshots = FIRST_STEP * firstOf(snapshotTimes(time));
    this.firstStep = Math.min(ofSnapshots, firstOf(curveTimes(problem)));
  }

  /** Makes the first run as cheap as can be. */
  loosen(): void {
    this.aim = Math.max(this.aim, ROUGHEST);
  }

  /** Takes note of the first run. False if it must be taken again, since its steps have not followed a curve far enough down. */
  follow({ history, depth }: Trial): boolean {
    const isTooShallow = depth < DEEP && !this.isDeep;
    this.isDeep ||= isTooShallow;
    this.depth = isTooShallow ? LEAST_SHARE_OF_PEAK : depth;
    if (!isTooShallow) this.firstSteps = history.t;
    return !isTooShallow;
  }

  at(level: number, isSpectral: boolean): StepChoice {
    const { firstSteps, firstStep, accuracy, aim, depth } = this;
    const { time, solver } = this.problem;
    const { hasFronts, persists } = this.survey;
    const growth = STEP_GROWTH ** level;
    const stepAt = firstSteps && redivide(firstSteps, Math.ceil(growth * (firstSteps.length - 1)));
    const margin = isSpectral ? 1 : ACCUMULATION;
    const first = hasFronts ? WITH_FRONTS : Math.min(aim / margin, WITH_FRONTS);
    const tolerance = twoDigits(stepAt ? first * margin : first);
    const ofNewton = (NEWTON_SHARE * accuracy * depth) / growth ** 2;
    return {
      time: {
        ...time,
        method: isSpectral ? "exponential" : "esdirk4",
        tolerance,
        // A front starts as t log t, which the steps must follow ever more closely.
        dt: twoDigits(firstStep / (hasFronts ? growth ** 2 : 1)),
        dtMax: hasFronts ? twoDigits(time.end / FRONT_STEPS) : null,
        ...(stepAt?.length && { stepAt }),
        // An error of this share of the equilibrium shows in nothing that is reported.
        ...(persists && { absoluteTolerance: twoDigits(Math.min(aim * depth, tolerance)) }),
      },
      solver: {
        ...solver,
        tolerance: Math.max(solver.tolerance, twoDigits(ofNewton)),
      },
    };
  }
}
