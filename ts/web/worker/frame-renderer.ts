/**
 * Makes the frames of a live simulation, in the worker. The steps are the configuration's own, so the result is that of
 * `simulate`; a frame between two steps is blended from them.
 */
import { largestStep } from "../../config/time.js";
import { density } from "../../diagnostics/moments.js";
import type { Config, ResolvedConfig, Result, Simulation, Warning } from "../../index.js";
import { createSimulation } from "../../index.js";
import type { Densities } from "../../model/equilibrium.js";
import { gridFor, type Grid, meanDensity } from "../../model/grid.js";
import { createEquations } from "../../model/problem.js";
import { createResampling, type Resampling } from "../../model/resampling.js";
import type { Pair } from "../../model/state.js";
import { guessSteadyState } from "../../model/steady-guess.js";
import { createRaster, type HeatMap, heatMap, type Raster } from "../../plot/heat-map.js";
import { extent, type Point, thinLine } from "../../plot/thinning.js";
import { type WallMark, wallMarks } from "../../plot/walls.js";
import { TimeSlice } from "../../simulation/time-slice.js";

export type Species = keyof Pair;

export interface Frame {
  t: number;
  /** The mean densities of f and of g in F∞. */
  equilibrium: Densities;
  maps: Record<Species, HeatMap>;
  densities: Record<Species, Point[]>;
  /** Time and distance of the steps that no earlier frame has reported. */
  decay: Point[];
  /** Those of the run so far. */
  warnings: Warning[];
}

/** What stays the same through a run, and its first frame. */
export interface RunInfo {
  length: number;
  end: number;
  /** The heat maps show velocities up to this. */
  vLimit: number;
  walls: WallMark[];
  /** The densities of F∞, unless it is uniform. */
  steady: Point[][] | undefined;
  frame: Frame;
}

const PIXELS = 320;
/** The brush's radius, as a share of the picture, and its height, as a share of the peak. */
const [BRUSH, PRESSURE] = [0.05, 0.3];
/** Painted values are rounded to this many digits, which keeps a link to them short. */
const DIGITS = 4;

interface Film {
  simulation: Simulation;
  config: ResolvedConfig;
  grid: Grid;
  /** What is drawn, and how it falls on the pixels. */
  fine: Resampling;
  raster: Raster;
  /** The states at the two ends of the present step, and the one that was last shown. */
  before: Pair & { t: number };
  after: Pair & { t: number };
  shown: Pair & { t: number };
  reported: number;
  /** The peaks when the painting began. */
  peaks?: number[] | undefined;
}

export class FrameRenderer {
  private current: Film | undefined;

  /** @param signal Ends the work for good, and frees its memory. */
  constructor(private readonly signal: AbortSignal) {
    signal.addEventListener("abort", () => this.current?.simulation.dispose());
  }

  async open(config: Config): Promise<RunInfo> {
    const simulation = await this.start(config);
    const { chi1, chi2, steady } = simulation;
    const [grid, state] = [gridFor(simulation.config), simulation.state()];
    const fine = createResampling(simulation.config);
    const raster = createRaster(
      fine.grid,
      [state.f, state.g, chi1, chi2, ...(steady ? [steady.f, steady.g] : [])],
      PIXELS,
    );
    this.current = {
      simulation,
      config: simulation.config,
      grid,
      fine,
      raster,
      before: state,
      after: state,
      shown: state,
      reported: 0,
    };
    const frame = this.frame([[0, simulation.result().history.distance[0]]]);
    return {
      length: grid.length,
      end: simulation.config.time.end,
      vLimit: raster.vLimit,
      walls: wallMarks(simulation.config),
      steady:
        steady &&
        [steady.rhoF, steady.rhoG].map((rho) => thinLine(fine.grid.x, fine.resample(rho))),
      frame,
    };
  }

  /** Going back starts again from t = 0, which takes less memory than a film of states. */
  async seek(t: number): Promise<Frame> {
    const { film } = this;
    if (t < film.before.t) {
      film.simulation.dispose();
      film.simulation = await this.start(film.config);
      film.before = film.after = film.simulation.state();
    }
    const { simulation } = film;
    const [slice, times, distances] = [new TimeSlice(), [] as number[], [] as number[]];
    const longest = largestStep(film.config.time);
    while (simulation.t < t && !simulation.done) {
      if (slice.isOver) await slice.next();
      this.signal.throwIfAborted();
      // Only a step that may be the last needs its starting state.
      if (t - simulation.t <= 1.01 * longest)
        film.before = simulation.t === film.after.t ? film.after : simulation.state();
      const step = simulation.step();
      if (step.t <= film.reported) continue;
      times.push((film.reported = step.t));
      distances.push(step.distance);
    }
    if (simulation.t !== film.after.t) film.after = simulation.state();

    const { before, after } = film;
    const share = after.t > before.t ? Math.min((t - before.t) / (after.t - before.t), 1) : 1;
    const [f, g] = (["f", "g"] as const).map((species) => {
      const [blend, later] = [before[species].slice(), after[species]];
      for (let k = 0; k < blend.length; k++) blend[k] += share * (later[k] - blend[k]);
      return blend;
    });
    film.shown = { t, f, g };
    film.peaks = undefined;
    return this.frame(times.length > 0 ? thinLine(times, distances) : []);
  }

  /** Adds a blob to what is shown. Its place is a share of the picture, from the left and the top. */
  dab(species: Species, across: number, down: number): Frame {
    const { film } = this;
    const { grid, raster } = film;
    const { nx, nv, length, x, v, xWeights, vWeights } = grid;
    if (!film.peaks) {
      film.shown = { ...film.shown, f: film.shown.f.slice(), g: film.shown.g.slice() };
      film.peaks = [film.shown.f, film.shown.g].map((values) => Math.max(extent(values)[1], 0.1));
    }
    const { shown, peaks } = film;
    const height = PRESSURE * peaks[species === "f" ? 0 : 1];
    const [centreX, centreV] = [across * length, raster.vLimit * (1 - 2 * down)];
    const isTorus = wallMarks(film.config).length === 0;
    for (let i = 0; i < nx; i++) {
      const away = Math.abs(x[i] - centreX);
      // The brush is never so narrow that it would miss the node of a wide cell.
      const gap =
        Math.min(away, isTorus ? length - away : away) /
        Math.max(BRUSH * length, 0.7 * xWeights[i]);
      for (let j = 0; j < nv && gap < 3; j++) {
        const radius = Math.max(2 * BRUSH * raster.vLimit, 0.7 * vWeights[j]);
        const square = gap ** 2 + ((v[j] - centreV) / radius) ** 2;
        if (square < 9) shown[species][i * nv + j] += height * Math.exp(-square);
      }
    }
    const means: Densities = [meanDensity(shown.f, grid), meanDensity(shown.g, grid)];
    const guess = guessSteadyState(createEquations(film.config, grid, film.simulation), means);
    return this.frame([], guess.isExact ? guess.densities : undefined);
  }

  /** What is shown, as initial data. */
  painted(): Record<Species, number[]> {
    const { shown, config } = this.film;
    const least = config.model === "nonlinear" ? 0 : -Infinity;
    const round = (value: number): number => Number(Math.max(value, least).toPrecision(DIGITS));
    return { f: Array.from(shown.f, round), g: Array.from(shown.g, round) };
  }

  result(): Result {
    return this.film.simulation.result();
  }

  private async start(config: Config): Promise<Simulation> {
    const simulation = await createSimulation(config);
    if (this.signal.aborted) simulation.dispose();
    return simulation;
  }

  private get film(): Film {
    if (this.current) return this.current;
    throw new Error("no simulation is open");
  }

  private frame(decay: Point[], equilibrium?: Densities): Frame {
    const { simulation, shown, fine, raster } = this.film;
    const [f, g] = [shown.f, shown.g].map(fine.resample);
    const both = <Value>(of: (values: Float64Array) => Value): Record<Species, Value> => ({
      f: of(f),
      g: of(g),
    });
    const maps = both((values) => heatMap(values, raster));
    return {
      t: shown.t,
      equilibrium: equilibrium ?? [simulation.rhoInf, simulation.rhoGInf],
      maps,
      densities: both((values) => thinLine(fine.grid.x, density(values, fine.grid))),
      decay,
      warnings: simulation.warnings,
    };
  }
}
