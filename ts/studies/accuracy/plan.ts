/** The configurations among which a search moves: a level in x, one in v and one in time. */
import { coefficientsOf } from "../../config/coefficients.js";
import { layoutOf, nodeCount } from "../../config/grid.js";
import type { ResolvedConfig } from "../../config/resolve.js";
import { hasVaryingSources } from "../../config/sources.js";
import { isSpectral, spaceOf } from "../../config/space.js";
import { snapshotTimes } from "../../config/time.js";
import { density } from "../../diagnostics/moments.js";
import { gridFor } from "../../model/grid.js";
import type { Curve } from "../../model/inputs/panels.js";
import { cellAt } from "../../model/interpolation.js";
import type { Regularity } from "./estimate.js";
import { type Ladder, polynomialLevel } from "./ladder.js";
import { type Focus, GRADING } from "./mesh.js";
import { type ProblemSurvey, surveyProblem } from "./problem-survey.js";
import { type PositionChoice, positionLadder, relativeMisfit } from "./positions.js";
import { StepLadder } from "./steps.js";
import { type VelocityChoice, velocityLadder } from "./velocities.js";

export const axes = ["x", "v", "time"] as const;
export type Axis = (typeof axes)[number];
export type Levels = Record<Axis, number>;

/** Where cells are wanted, they get this share of the width that they had. */
const FOCUSING = 1 / 3;

/** No plan for a rougher accuracy starts lower than one for this. */
const ROUGHEST = 1e-2;

export function nodesOf(config: ResolvedConfig): number {
  return nodeCount(layoutOf(config)) * config.grid.nv;
}

export class RefinementPlan {
  readonly regularity: Regularity;
  readonly start: Levels;
  /** The directions that are refined together. */
  readonly groups: Axis[][];
  readonly steps: StepLadder;
  private readonly survey: ProblemSurvey;
  private readonly foci: Focus[] = [];
  private readonly initialErrors: number[] = [];
  private readonly positions: Ladder<PositionChoice>;
  private readonly velocities: Ladder<VelocityChoice>;

  constructor(
    private readonly problem: ResolvedConfig,
    private readonly accuracy: number,
    private readonly isSteady: boolean,
  ) {
    const survey = (this.survey = surveyProblem(problem, accuracy, isSteady));
    this.positions = positionLadder(problem, survey, accuracy, this.foci);
    this.velocities = velocityLadder(problem, survey, accuracy);
    const isRough = [...survey.traces, ...survey.speeds].some(({ isOblique }) => isOblique);
    this.regularity = isRough ? "rough" : survey.fronts ? "fronts" : "smooth";
    const { space } = this.positions.at(0);
    const kind = isSpectral({ space }) ? "exponential" : survey.fronts ? "fronts" : "esdirk4";
    // Without steady generation a density may die out, and its digits are wanted all the way down.
    const persists =
      coefficientsOf(problem).reaction.generation !== 0 && !hasVaryingSources(problem);
    this.steps = new StepLadder(problem.time, kind, accuracy, persists);
    // A layer in x goes with one in v, and a front with the steps that carry it.
    const inSpace: Axis[][] = survey.layers.length > 0 ? [["x", "v"]] : [["v"], ["x"]];
    this.groups = isSteady ? inSpace : survey.fronts ? [[...axes]] : [...inSpace, ["time"]];
    const x = this.positions.start;
    // Cells that are ahead of the velocities would tell their fronts apart.
    this.start = { x, v: Math.max(this.velocities.start, survey.fronts ? x : 0), time: 0 };
  }

  /** A plan that starts lower, unless this is the roughest. */
  rougher(): RefinementPlan | undefined {
    return this.accuracy < ROUGHEST
      ? new RefinementPlan(this.problem, ROUGHEST, this.isSteady)
      : undefined;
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
    const { time, newtonTolerance } = this.steps.at(levels.time);
    return {
      ...problem,
      space,
      grid: { ...problem.grid, ...cells, ...this.velocities.at(levels.v) },
      initial: { ...problem.initial, sampling: "midpoint" },
      time,
      solver: { ...problem.solver, tolerance: Math.max(problem.solver.tolerance, newtonTolerance) },
    };
  }
}
