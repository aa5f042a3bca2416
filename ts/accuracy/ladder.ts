/** Ever finer choices for one direction, by their levels from 0 on. */
import { limits } from "../config/limits.js";

/** Fourier modes and velocities grow by this factor. It is no simple fraction, so two levels alias differently. */
export const GROWTH = 1.47;
/** The degree of `dg` at level 0. Lower ones cost more for the same digits. */
const FIRST_DEGREE = 3;
/** While the degree rises, cells shrink by this factor too, so that no two levels share their faces. */
const SHRINKING = 1.12;
/** A degree divides the error at a front by about this, so layers are followed that much deeper. */
export const GAIN = 7;
/** No search starts above this level, whatever the lower ones miss. */
const HIGHEST_START = 12;

export interface Ladder<Choice> {
  at: (level: number) => Choice;
  /** The first level that sees the formulas: two that both miss a feature would agree. */
  start: number;
}

export function firstLevel(
  isFineEnough: (level: number) => boolean,
  highest = HIGHEST_START,
): number {
  let level = 0;
  while (level < highest && !isFineEnough(level)) level++;
  return level;
}

/** What a level means for `dg`: the degree, and how much smaller its cells are. Beyond the highest degree they shrink faster. */
export function polynomialLevel(level: number): Record<"degree" | "fineness", number> {
  const degree = Math.min(FIRST_DEGREE + level, limits.degree);
  const early = degree - FIRST_DEGREE;
  return { degree, fineness: SHRINKING ** early * GROWTH ** (level - early) };
}
