/** How much of a function of v lies beyond `grid.vMax`, where the grid has no place for it. */

/** The search goes on for this many doublings of vMax, with this many speeds in each. */
const DOUBLINGS = 5;
const SPEEDS = 96;
/** A function has faded if its last doubling holds less than this share of what is cut off. */
const FADED = 0.1;

/** A share of the mass that is worth a warning, and the share that the cure may leave. */
const MUCH = 0.05;
const LITTLE = 0.01;

/** The faces of the steps of the search, in units of vMax. */
const faces = new Float64Array(DOUBLINGS * SPEEDS + 1).map((_, k) => 2 ** (k / SPEEDS));

/** How far the search goes, in units of vMax. */
export const REACH = 2 ** DOUBLINGS;

/**
 * The share of the mass that is cut off, and a `vMax` that would hold it. Undefined if the share is
 * small, or if the function does not fade: a constant, say, means the velocities of the grid.
 *
 * @param inside The mass within vMax.
 * @param densities Gives the mass for each unit of speed.
 */
export function findTruncation(
  vMax: number,
  inside: number,
  densities: (speeds: Float64Array) => Float64Array,
): { share: number; needed: number } | undefined {
  const steps = faces.length - 1;
  const speeds = new Float64Array(steps);
  for (let k = 0; k < steps; k++) speeds[k] = (vMax * (faces[k] + faces[k + 1])) / 2;
  const values = densities(speeds);
  // A level background is no part of what fades.
  const background = values[steps - 1];
  const beyond = new Float64Array(steps + 1);
  for (let k = steps - 1; k >= 0; k--) {
    const width = vMax * (faces[k + 1] - faces[k]);
    beyond[k] = beyond[k + 1] + Math.max(values[k] - background, 0) * width;
  }
  const outside = beyond[0];
  const total = inside + beyond[0];
  if (!(outside > MUCH * total && beyond[steps - SPEEDS] < FADED * outside)) return undefined;
  const needed = vMax * faces[beyond.findIndex((mass) => mass <= LITTLE * total)];
  return { share: outside / total, needed: Number((1.05 * needed).toPrecision(2)) };
}
