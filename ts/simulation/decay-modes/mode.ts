/** A mode as it is found, and as users get it. */
import { density } from "../../diagnostics/moments.js";
import type { Grid } from "../../model/grid.js";
import type { DecayMode, Shape } from "../result.js";
import { dot } from "./arnoldi.js";
import { ILL_CONDITIONED, uncertaintyOf } from "./conditioning.js";

export type Eigenvalue = Pick<DecayMode, "rate" | "frequency">;

/** The two parts of its vector hold f and then g. */
export interface FoundMode extends Eigenvalue, Pick<DecayMode, "residual"> {
  /** See `conditioning.ts`. */
  condition: number;
  real: Float64Array;
  imaginary: Float64Array;
}

/** The modes that a search is for. */
export interface Wanted {
  count: number;
  /** Only those that are slower than this. */
  ceiling: number;
  /** Only those that do not oscillate. */
  areReal: boolean;
}

/** Eigenvalues within this share of each other are one. Two searches agree on one to about 1e-10. */
export const SAME = 1e-8;
/** A shape has no density if that is below this share of the density of its magnitudes. */
const NO_DENSITY = 1e-8;

export function magnitudeOf({ rate, frequency }: Eigenvalue): number {
  return Math.hypot(rate, frequency);
}

export function admits({ ceiling, areReal }: Wanted, { rate, frequency }: Eigenvalue): boolean {
  return rate < ceiling && !(areReal && frequency > SAME * rate);
}

/** @param noise How far rounding may have moved them besides. */
export function areSame(a: Eigenvalue, b: Eigenvalue, noise = 0): boolean {
  return Math.hypot(a.rate - b.rate, a.frequency - b.frequency) <= SAME * magnitudeOf(a) + noise;
}

/** So many of the slowest, each once. Of two that are the same, the earlier stays. */
export function slowest<Mode extends Eigenvalue>(modes: Mode[], count: number, noise = 0): Mode[] {
  const kept: Mode[] = [];
  for (const mode of [...modes].sort((a, b) => a.rate - b.rate || a.frequency - b.frequency)) {
    if (kept.length === count) break;
    if (!kept.some((other) => areSame(other, mode, noise)))
      kept.push(modes.find((other) => areSame(other, mode, noise)) ?? mode);
  }
  return kept;
}

function shapeOf(values: Float64Array, grid: Grid): Shape {
  const f = values.slice(0, values.length / 2);
  const g = values.slice(values.length / 2);
  return { f, g, rhoF: density(f, grid), rhoG: density(g, grid) };
}

/** The value of the largest magnitude. */
function extremeOf(...lists: Float64Array[]): number {
  let extreme = 0;
  for (const list of lists)
    for (const value of list) if (Math.abs(value) > Math.abs(extreme)) extreme = value;
  return extreme;
}

/** Turns the phase so that the real part is largest, and scales it to a peak density of 1. */
export function describe(mode: FoundMode, grid: Grid): DecayMode {
  const { rate, frequency, residual, condition, real, imaginary } = mode;
  const uncertainty = uncertaintyOf(residual, condition, grid);
  const isLost = condition > ILL_CONDITIONED && uncertainty >= 1;
  const angle =
    Math.atan2(2 * dot(real, imaginary), dot(real, real) - dot(imaginary, imaginary)) / 2;
  const turned = (by: number, scale: number): Float64Array => {
    const ofReal = Math.cos(by) / scale;
    const ofImaginary = Math.sin(by) / scale;
    return real.map((part, k) => ofReal * part + ofImaginary * imaginary[k]);
  };
  const { f, g, rhoF, rhoG } = shapeOf(turned(angle, 1), grid);
  const size = extremeOf(...[f, g].map((values) => density(values.map(Math.abs), grid)));
  const peak = extremeOf(rhoF, rhoG);
  const scale = Math.abs(peak) > NO_DENSITY * size ? peak : size;
  return {
    rate: isLost ? NaN : rate,
    frequency: isLost ? NaN : frequency,
    residual,
    uncertainty,
    ...shapeOf(turned(angle, scale), grid),
    ...(frequency > 0 && { imaginary: shapeOf(turned(angle + Math.PI / 2, scale), grid) }),
  };
}
