/** The configurations among which a search moves: a rung in x, one in v and one in time. */
import { coefficientsOf } from "../../config/coefficients.js";
import type { ResolvedConfig } from "../../config/resolve.js";
import { isSpectral, spaceOf } from "../../config/space.js";
import { snapshotTimes } from "../../config/time.js";
import { density } from "../../diagnostics/moments.js";
import { gridFor } from "../../model/grid.js";
import type { Formula } from "../../model/inputs/formula.js";
import type { Curve } from "../../model/inputs/panels.js";
import type { Ladder } from "./ladder.js";
import { surveyProblem } from "./problem-survey.js";
import { type PositionChoice, positionLadder, relativeMisfit } from "./positions.js";
import { type VelocityChoice, velocityLadder } from "./velocities.js";

export const axes = ["x", "v", "time"] as const;
export type Axis = (typeof axes)[number];
export type RefinementLevels = Record<Axis, number>;

/** The first tolerance of the steps, as a multiple of the accuracy. */
const FIRST_TOLERANCES = { exponential: 1, esdirk4: 3 };
/** The first tolerance is never above this. */
const LOOSEST = 0.01;
/** Each rung divides the tolerance by 10, and so shortens the steps by about this factor. */
const SHORTER = 0.62;

export class RefinementPlan {
  /** Whether the data jump along a curve, which no grid follows. The error then falls slowly and unevenly. */
  readonly isRough: boolean;
  readonly hasFronts: boolean;
  private readonly initial: Formula[];
  private readonly breaks: number[];
  private readonly initialErrors: number[] = [];
  private readonly positions: Ladder<PositionChoice>;
  private readonly velocities: Ladder<VelocityChoice>;
  /** The longest step, for the rungs in time that lower it. */
  private readonly stepLimits: number[] = [];

  constructor(
    private readonly problem: ResolvedConfig,
    private readonly accuracy: number,
    isSteady: boolean,
  ) {
    const survey = surveyProblem(problem, accuracy, isSteady);
    this.positions = positionLadder(problem, survey, accuracy);
    this.velocities = velocityLadder(problem, survey, accuracy);
    this.initial = survey.initial;
    this.breaks = survey.data.flatMap(({ breaks }) => breaks);
    this.hasFronts = !isSteady && survey.hasEdges;
    this.isRough = [...survey.data, ...survey.speeds].some(({ isOblique }) => isOblique);
  }

  /**
   * The error of the densities at t = 0 between Fourier nodes, if that time is asked for. A slight kink in the data makes
   * it fall slowly, though free flight wipes the kink out at once. So it is measured against the data, and not by runs.
   */
  initialError(rung: number): number {
    return (this.initialErrors[rung] ??= this.measureInitialError(rung));
  }

  private measureInitialError(rung: number): number {
    const config = this.configAt({ x: rung, v: 0, time: 0 });
    const { time } = config;
    if (!isSpectral(config) || !(time.end === 0 || snapshotTimes(time).includes(0))) return 0;
    const grid = gridFor(config);
    const errors = this.initial.map(({ sample }) => {
      const densities: Curve = (x) => density(sample(x, grid.v), grid);
      const points = Float64Array.of(...grid.xFaces.subarray(0, -1), ...this.breaks);
      return relativeMisfit(spaceOf(config), grid, densities, points);
    });
    // The worst point may lie a little beside a face.
    return 1.1 * Math.max(...errors);
  }

  /** Makes the steps shorter than this one, from the rung on. */
  limitSteps(rung: number, step: number): void {
    this.stepLimits[rung] = Number((SHORTER * step).toPrecision(2));
  }

  configAt(rungs: RefinementLevels): ResolvedConfig {
    const { problem, accuracy } = this;
    const { space, cells } = this.positions(rungs.x);
    const method = isSpectral({ space }) ? "exponential" : "esdirk4";
    const first = Math.min(FIRST_TOLERANCES[method] * accuracy, LOOSEST);
    const tolerance = Number((first / 10 ** rungs.time).toPrecision(2));
    const dtMax =
      this.stepLimits
        .slice(0, rungs.time + 1)
        .filter(Boolean)
        .at(-1) ?? null;
    const steps = {
      method,
      tolerance,
      dt: Math.min(problem.time.dt, dtMax ?? Infinity),
      dtMax,
    } as const;
    // Without generation a density may die out, and its digits are wanted all the way down.
    const persists = coefficientsOf(problem).reaction.generation !== 0;
    return {
      ...problem,
      space,
      grid: { ...problem.grid, ...cells, ...this.velocities(rungs.v) },
      initial: { ...problem.initial, sampling: "midpoint" },
      time: { ...problem.time, ...steps, ...(persists && { absoluteTolerance: tolerance }) },
    };
  }
}
