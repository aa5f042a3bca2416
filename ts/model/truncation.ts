/** How much of a function of v lies beyond `grid.vMax`, where the grid has no place for it. */
import type { Interval } from "../config/expression/interval.js";

/** The search goes on for this many doublings of vMax, with this many speeds in each. */
const [DOUBLINGS, SPEEDS] = [5, 96];
/** A function has faded if its last doubling holds less than this share of what is cut off. */
const FADED = 0.1;

/** A share of the mass that is worth a warning, and the share that the cure may leave. */
const [MUCH, LITTLE] = [0.05, 0.01];

/** The ranges of speeds that are searched. */
export function outerBands(vMax: number): Interval[] {
  return Array.from({ length: DOUBLINGS }, (_, n) => [vMax * 2 ** n, vMax * 2 ** (n + 1)]);
}

/**
 * The share of the mass that is cut off, and a `vMax` that would hold it. Undefined if the share is
 * small, or if the function does not fade: a constant, say, means the velocities of the grid.
 *
 * @param inside The mass within vMax.
 * @param densities Gives the mass for each unit of speed, at both signs together.
 */
export function findTruncation(
  vMax: number,
  inside: number,
  densities: (speeds: Float64Array) => Float64Array,
): { share: number; needed: number } | undefined {
  const face = (k: number): number => vMax * 2 ** (k / SPEEDS);
  const values = densities(new Float64Array(DOUBLINGS * SPEEDS).map((_, k) => face(k + 0.5)));
  // A level background is no part of what fades.
  const background = values[values.length - 1];
  const masses = values.map(
    (value, k) => Math.max(value - background, 0) * (face(k + 1) - face(k)),
  );
  const beyond = (first: number): number =>
    masses.subarray(first).reduce((sum, mass) => sum + mass, 0);
  const outside = beyond(0);
  const total = inside + outside;
  if (!(outside > MUCH * total && beyond(masses.length - SPEEDS) < FADED * outside))
    return undefined;
  const needed = face(masses.findIndex((_, k) => beyond(k) <= LITTLE * total));
  return { share: outside / total, needed: Number((1.05 * needed).toPrecision(2)) };
}
