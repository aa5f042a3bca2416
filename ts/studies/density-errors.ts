/**
 * The errors of the densities at the end, on each level of a convergence study. A level is compared with the next
 * for its order, and with the finest for its error. That of the finest is what the order leaves for all levels to come.
 */
import { comparedPlaces } from "../accuracy/gap.js";
import { peakOf } from "../accuracy/outputs.js";
import { spaceOf } from "../config/space.js";
import type { ResolvedConfig, State } from "../index.js";
import { type Grid, gridFor } from "../model/grid.js";
import { interpolantOf } from "../model/interpolation.js";
import { solveOrder } from "./extrapolation.js";

/** The errors in one norm, as shares of that norm of the densities. What cannot be told is null. */
export interface NormErrors {
  errors: (number | null)[];
  /** From each level and the two before it. */
  orders: (number | null)[];
  /** The last of `orders`. */
  order: number | null;
}

/** Of ρ_f and ρ_g together: in L², and the largest at any place. */
export type DensityErrors = Record<Norm, NormErrors>;

export interface LevelDensities extends Pick<State, "rhoF" | "rhoG"> {
  config: ResolvedConfig;
  spacing: number;
  /** Smaller differences come from rounding, or from the error control of the steps. */
  noise: number;
}

type Norm = "l2" | "largest";

/** Values at the centres of cells stand for straight lines between them. Steps would hold any order down to 1. */
function betweenCentres({ x }: Grid, values: Float64Array, places: ArrayLike<number>): number[] {
  let i = 0;
  return Array.from(places, (place) => {
    while (i + 2 < x.length && x[i + 1] < place) i++;
    return values[i] + ((place - x[i]) / (x[i + 1] - x[i])) * (values[i + 1] - values[i]);
  });
}

/** ρ_f at the places, and then ρ_g. */
function densitiesAt({ config, rhoF, rhoG }: LevelDensities, places: ArrayLike<number>): number[] {
  const grid = gridFor(config);
  const method = spaceOf(config);
  if (!method.isHighOrder) return [rhoF, rhoG].flatMap((rho) => betweenCentres(grid, rho, places));
  return [rhoF, rhoG].flatMap((rho) => Array.from(places, interpolantOf(method, grid, rho)));
}

function gapBetween(coarse: LevelDensities, fine: LevelDensities, norm: Norm): number {
  const { isHighOrder } = spaceOf(fine.config);
  const grid = gridFor((isHighOrder ? fine : coarse).config);
  const places = norm === "largest" && isHighOrder ? comparedPlaces(grid) : grid.x;
  const sizeOf = (values: number[]): number =>
    norm === "largest"
      ? peakOf(values)
      : Math.sqrt(
          values.reduce((sum, value, k) => sum + grid.xWeights[k % grid.nx] * value ** 2, 0),
        );
  const [rough, better] = [coarse, fine].map((level) => densitiesAt(level, places));
  return sizeOf(rough.map((value, k) => value - better[k])) / sizeOf(better) || 0;
}

function errorsIn(norm: Norm, levels: LevelDensities[]): NormErrors {
  const finest = levels[levels.length - 1];
  const gaps = levels.slice(1).map((level, n) => gapBetween(levels[n], level, norm));
  const orders = levels.map(({ noise }, n) => {
    if (n < 2 || gaps[n - 1] <= noise) return null;
    const spacings = levels.slice(n - 2, n + 1).map(({ spacing }) => spacing);
    return solveOrder(spacings, gaps[n - 2] / gaps[n - 1]);
  });
  const order = orders.at(-1) ?? null;
  const ofFinest =
    order === null
      ? null
      : gaps[gaps.length - 1] / ((levels[levels.length - 2].spacing / finest.spacing) ** order - 1);
  const errors = levels.map((level) =>
    level === finest ? ofFinest : gapBetween(level, finest, norm) + (ofFinest ?? 0),
  );
  return { errors, orders, order };
}

export function densityErrors(levels: LevelDensities[]): DensityErrors {
  return { l2: errorsIn("l2", levels), largest: errorsIn("largest", levels) };
}
