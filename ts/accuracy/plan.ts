/** The configurations among which a search moves: a level in x, one in v and one in time. */
import type { ResolvedConfig } from "../config/resolve.js";
import { isSpectral, spaceOf } from "../config/space.js";
import { snapshotTimes } from "../config/time.js";
import { density } from "../diagnostics/moments.js";
import { gridFor } from "../model/grid.js";
import type { Curve } from "../model/inputs/panels.js";
import { cellAt } from "../model/interpolation.js";
import type { Regularity } from "./estimate.js";
import { type Ladder, polynomialLevel } from "./ladder.js";
import { type Focus, GRADING } from "./mesh.js";
import { type ProblemSurvey, surveyProblem } from "./problem-survey.js";
import { type PositionLadder, positionLadder, relativeMisfit } from "./positions.js";
import { StepLadder } from "./steps.js";
import type { Question } from "./trial.js";
import { type VelocityChoice, velocityLadder } from "./velocities.js";

export type Axis = "x" | "v" | "time";
export type Levels = Record<Axis, number>;

/** Where cells are wanted, they get this share of the width that they had. */
const FOCUSING = 1 / 3;

/** Level −1 is there only to show the pace of the first two. */
export function moved(levels: Levels, directions: Axis[], by: number): Levels {
  const level = (axis: Axis): number =>
    Math.max(levels[axis] + (directions.includes(axis) ? by : 0), -1);
  return { x: level("x"), v: level("v"), time: level("time") };
}

export class RefinementPlan {
  readonly regularity: Regularity;
  readonly start: Levels;
  readonly steps: StepLadder;
  private readonly isSteady: boolean;
  private readonly survey: ProblemSurvey;
  private readonly foci: Focus[] = [];
  private readonly initialErrors: number[] = [];
  private readonly positions: PositionLadder;
  private readonly velocities: Ladder<VelocityChoice>;

  constructor(
    private readonly problem: ResolvedConfig,
    accuracy: number,
    kind: Question<unknown>["kind"],
  ) {
    const isSteady = (this.isSteady = kind !== "run");
    const survey = (this.survey = surveyProblem(problem, accuracy, isSteady));
    this.positions = positionLadder(problem, survey, accuracy, this.foci);
    const { spacing } = this.positions;
    this.velocities = velocityLadder(problem, survey, accuracy, spacing, kind === "modes");
    this.steps = new StepLadder(problem, survey, accuracy);
    const isRough = [...survey.traces, ...survey.speeds].some(({ isOblique }) => isOblique);
    this.regularity = isRough ? "rough" : survey.hasFronts ? "fronts" : "smooth";
    const x = this.positions.start;
    // Cells that are ahead of the velocities would tell their fronts apart.
    this.start = { x, v: Math.max(this.velocities.start, survey.hasFronts ? x : 0), time: 0 };
  }

  /** The directions that have errors, in the order in which a run is made coarser. */
  get axes(): Axis[] {
    return this.isSteady ? ["x", "v"] : ["time", "x", "v"];
  }

  /** Changes whenever the same levels come to mean another run. */
  get revision(): number {
    return this.foci.length;
  }

  /** Gives later runs smaller cells at this place than the run at these levels had. */
  focusOn(place: number, config: ResolvedConfig, level: number): void {
    const grid = gridFor(config);
    const cell = cellAt(grid, place);
    const width = grid.cellFaces[cell + 1] - grid.cellFaces[cell];
    this.foci.push({
      place,
      width: FOCUSING * width * polynomialLevel(level).fineness,
      slope: GRADING / 2,
    });
  }

  /**
   * The error of the densities at t = 0 between Fourier nodes, if that time is asked for. A slight kink in the data makes
   * it fall slowly, though free flight wipes the kink out at once. So it is measured against the data, and not by runs.
   */
  initialError(level: number): number {
    return (this.initialErrors[level] ??= this.measureInitialError(level));
  }

  private measureInitialError(level: number): number {
    const config = this.configAt({ ...this.start, x: level });
    const { time } = config;
    if (!isSpectral(config) || !(time.end === 0 || snapshotTimes(time).includes(0))) return 0;
    const grid = gridFor(config);
    const breaks = this.survey.traces.flatMap((trace) => trace.breaks);
    const errors = this.survey.initial.map(({ sample }) => {
      const densities: Curve = (x) => density(sample(x, grid.v), grid);
      const points = Float64Array.of(...grid.xFaces.subarray(0, -1), ...breaks);
      return relativeMisfit(spaceOf(config), grid, densities, points);
    });
    // The worst point may lie a little beside a face.
    return 1.1 * Math.max(...errors);
  }

  configAt(levels: Levels): ResolvedConfig {
    const { problem } = this;
    const { space, cells } = this.positions.at(levels.x);
    const { time, solver } = this.steps.at(levels.time, isSpectral({ space }));
    return {
      ...problem,
      space,
      grid: { ...problem.grid, ...cells, ...this.velocities.at(levels.v) },
      initial: { ...problem.initial, sampling: "midpoint" },
      time,
      // A steady state takes no steps, and is solved to round-off.
      solver: this.isSteady ? problem.solver : solver,
    };
  }
}
