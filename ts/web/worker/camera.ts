/** Turns the states of one run into heat maps and lines, all with the same window and the same colours. */
import { spaceOf } from "../../config/space.js";
import { density } from "../../diagnostics/moments.js";
import type { Simulation } from "../../index.js";
import { addRows, steadyRows } from "../../model/equilibrium.js";
import { type Grid, gridFor } from "../../model/grid.js";
import { createResampling, type Resampling } from "../../model/resampling.js";
import type { Pair } from "../../model/state.js";
import { createRaster, type HeatMap, heatMap, type Raster } from "../../plot/heat-map.js";
import { extent, type Point, thinLine } from "../../plot/thinning.js";

export type Species = keyof Pair;

/** The maps show F on the scale of the whole run, or F − F∞ on a scale that follows it down. */
export type View = "state" | "deviation";

export interface Picture {
  view: View;
  /** `isClipped` if some values lie above the range. */
  maps: Record<Species, HeatMap & { isClipped: boolean }>;
  densities: Record<Species, Point[]>;
}

/** The most pixels along a side. */
const PIXELS = 320;
/** The cells that a smooth solution is drawn on. */
const SMOOTH_CELLS = 120;
/** A deviation below this share of the peak is rounding, and is not magnified further. */
const ROUNDING = 1e-13;

function both<Value>(of: (species: Species) => Value): Record<Species, Value> {
  return { f: of("f"), g: of("g") };
}

export class Camera {
  /** The maps show velocities up to this. */
  readonly vLimit: number;
  /** Whether the solution is smooth between its nodes, and not constant in cells. */
  readonly isSmooth: boolean;
  /** The range of the colours: that of the initial data and of F∞. */
  readonly scales: Record<Species, [number, number]>;
  /** The largest gaps between nodes, in x and in v. */
  readonly spacings: Point;
  /** The densities of F∞, unless it is uniform. */
  readonly steady: Point[][] | undefined;
  private readonly grid: Grid;
  private readonly limit: Pair;
  private readonly fine: Resampling;
  private readonly raster: Raster;

  constructor(simulation: Simulation, initial: Pair) {
    const { config, chi1, chi2, steady } = simulation;
    const grid = gridFor(config);
    const limit = steadyRows(simulation);
    this.grid = grid;
    this.limit = limit;
    this.fine = createResampling(config, SMOOTH_CELLS);
    const shown = [initial.f, initial.g, chi1, chi2, ...(steady ? [steady.f, steady.g] : [])];
    this.raster = createRaster(this.fine.grid, shown, PIXELS);
    this.vLimit = this.raster.vLimit;
    this.isSmooth = spaceOf(config).isHighOrder;
    this.spacings = [extent(grid.xWeights)[1], extent(grid.vWeights)[1]];
    this.scales = both((species) => {
      const [least, most] = extent([...extent(initial[species]), ...extent(limit[species])]);
      return [config.model === "linearized" ? Math.min(least, 0) : 0, most > 0 ? most : 1];
    });
    this.steady = steady && [steady.rhoF, steady.rhoG].map((rho) => this.line(rho));
  }

  take(state: Pair, view: View): Picture {
    const maps = both((species) => {
      const scale = this.scales[species];
      if (view === "state") {
        const isClipped = extent(state[species])[1] > 1.05 * scale[1];
        return { ...heatMap(this.fine.resample(state[species]), this.raster, scale), isClipped };
      }
      const deviation = addRows(state[species].slice(), -1, this.limit[species]);
      const size = Math.max(...extent(deviation).map(Math.abs), ROUNDING * scale[1]);
      return {
        ...heatMap(this.fine.resample(deviation), this.raster, [-size, size]),
        isClipped: false,
      };
    });
    return {
      view,
      maps,
      densities: both((species) => this.line(density(state[species], this.grid))),
    };
  }

  private line(densities: Float64Array): Point[] {
    return thinLine(this.fine.grid.x, this.fine.resample(densities));
  }
}
