/** Ever finer choices for one direction, by their levels from 0 on. */
import { limits } from "../../config/limits.js";

/** Fourier modes and plain velocities grow by this factor. It is no simple fraction, so two levels alias differently. */
export const GROWTH = 1.47;
/** The degree of `dg` at level 0. Lower ones cost more for the same digits. */
const FIRST_DEGREE = 3;
/** While the degree rises, cells shrink by this factor too, so that no two levels share their faces. */
const SHRINKING = 1.12;
/** Beyond the highest degree they shrink by this one, which gains about as much as a degree does. */
const LATE_SHRINKING = 1.3;
/** A degree divides the error at a front by about this, so layers are followed that much deeper. */
export const GAIN = 7;
/** No search starts above this level, whatever the lower ones miss. */
const HIGHEST_START = 12;

export interface Ladder<Choice> {
  at: (level: number) => Choice;
  /** The first level that sees the formulas: two that both miss a feature would agree. */
  start: number;
}

export function firstLevel(isFineEnough: (level: number) => boolean, from = 0): number {
  let level = from;
  while (level < HIGHEST_START && !isFineEnough(level)) level++;
  return level;
}

/** What a level means for `dg` and for graded velocities: the degree, how much smaller cells are, and the share of a layer that the smallest takes. */
export function polynomialLevel(level: number): Record<"degree" | "fineness" | "depth", number> {
  const degree = Math.min(FIRST_DEGREE + level, limits.degree);
  const early = degree - FIRST_DEGREE;
  return {
    degree,
    fineness: SHRINKING ** early * LATE_SHRINKING ** (level - early),
    depth: GAIN ** -(FIRST_DEGREE + level),
  };
}

/** The level whose error at a front is about ten times the accuracy, or the first. Level 0 gives about 1e-4. */
export function levelBelow(accuracy: number): number {
  return Math.max(0, Math.round(-Math.log10(accuracy)) - 5);
}
