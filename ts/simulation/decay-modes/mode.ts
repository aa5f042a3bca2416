/** A mode as it is found, and as users get it. */
import { density } from "../../diagnostics/moments.js";
import type { Grid } from "../../model/grid.js";
import type { DecayMode, Shape } from "../result.js";
import { dot } from "./arnoldi.js";

export type Eigenvalue = Pick<DecayMode, "rate" | "frequency">;

/** The two parts of its vector hold f and then g. */
export interface FoundMode extends Eigenvalue, Pick<DecayMode, "residual"> {
  real: Float64Array;
  imaginary: Float64Array;
}

/** Eigenvalues within this share of each other are one. Two searches agree on one to about 1e-10. */
export const SAME = 1e-8;
/** A shape has no density if that is below this share of the density of its magnitudes. */
const NO_DENSITY = 1e-8;

export function magnitudeOf({ rate, frequency }: Eigenvalue): number {
  return Math.hypot(rate, frequency);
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
export function describe({ real, imaginary, ...numbers }: FoundMode, grid: Grid): DecayMode {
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
    ...numbers,
    ...shapeOf(turned(angle, scale), grid),
    ...(numbers.frequency > 0 && { imaginary: shapeOf(turned(angle + Math.PI / 2, scale), grid) }),
  };
}
