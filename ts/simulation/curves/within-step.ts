/**
 * Some series at many times within one step. A value of the dense output costs a pass over the whole
 * state, but a series is a polynomial in time, or close to one. So it is sampled at a few Chebyshev points,
 * and interpolated by the barycentric formula (Berrut and Trefethen, SIAM Review 46, 2004).
 */
import { memoized } from "../../model/memo.js";

/** The value of each series at a share of the step. */
export type Sampler = (share: number) => number[];

/** A series of unknown degree is sampled at least once for so many of the times, lest a short pulse hide. */
const SPARSEST = 8;

function chebyshevPoints(degree: number): number[] {
  return Array.from({ length: degree + 1 }, (_, k) => (1 - Math.cos(Math.PI * (k / degree))) / 2);
}

/** The barycentric weight of a point. */
function weightOf(k: number, degree: number): number {
  return (k % 2 ? -1 : 1) / (k % degree ? 1 : 2);
}

function interpolant(sample: Sampler, degree: number): Sampler {
  const points = chebyshevPoints(degree);
  const rows = points.map(sample);
  return (share) => {
    if (points.includes(share)) return sample(share);
    const sums = rows[0].map(() => 0);
    let total = 0;
    for (let k = 0; k <= degree; k++) {
      const weight = weightOf(k, degree) / (share - points[k]);
      total += weight;
      // Differences keep a constant series constant to the bit.
      for (let n = 0; n < sums.length; n++) sums[n] += weight * (rows[k][n] - rows[0][n]);
    }
    return sums.map((sum, n) => rows[0][n] + sum / total);
  };
}

/**
 * Whether the last Chebyshev coefficient of each series is small beside all of its values. That may be 0 by symmetry,
 * so the one before it counts too, less the factor by which those of a smooth function fall in two degrees.
 */
function hasConverged(sample: Sampler, degree: number, tolerance: number): boolean {
  const points = chebyshevPoints(degree);
  const rows = points.map(sample);
  return rows[0].every((_, n) => {
    let last = 0;
    let lastButOne = 0;
    let least = Infinity;
    rows.forEach(({ [n]: value }, k) => {
      const term = (weightOf(k, degree) * value) / degree;
      last += term;
      lastButOne += 2 * term * (1 - 2 * points[k]);
      least = Math.min(least, Math.abs(value));
    });
    return Math.abs(last) + Math.abs(lastButOne) / degree ** 2 <= tolerance * least;
  });
}

/**
 * A sampler that is cheap to call `count` times.
 * @param degree That of the dense output. Null if it is no polynomial, and the degree is then doubled until it meets the tolerance.
 */
export function withinStep(
  exact: Sampler,
  count: number,
  degree: number | null,
  tolerance: number,
): Sampler {
  const sample = memoized(exact);
  if (degree !== null) return count < degree ? sample : interpolant(sample, degree);
  const least = 2 ** Math.ceil(Math.log2(Math.max(count / SPARSEST, 2)));
  for (let tried = least; tried < count; tried *= 2)
    if (hasConverged(sample, tried, tolerance)) return interpolant(sample, tried);
  return sample;
}
