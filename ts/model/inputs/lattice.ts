/**
 * Where a function is rough. It can only be called, so it is sampled on an even lattice, and a point
 * is marked where an eighth difference is large. A feature that lies between the points goes unseen.
 */
import type { Interval } from "../../config/expression/interval.js";
import { ALONG_BOTH } from "../../config/expression/tree.js";
import { type Axis, type Formula, type Rectangle, variesAlong, widthOf } from "./formula.js";

/** Points along each axis of a function of two variables: 420,000 calls, or about 20 ms. */
const PLANE_POINTS = 648;
/** Points for a function of one variable. */
const LINE_POINTS = 2 ** 14;
/** Where the lattice sees nothing but 0, it is tried again so many times as fine. */
const FINER = 8;
/** A difference above this share of the peak is large. A Gaussian passes it below 6 spacings. */
const LARGE = 1e-4;

export interface Lattice {
  /** The distance between its points, as a share of the domain. */
  spacing: number;
  /** Whether a point in or beside the box is marked along this axis. */
  isMarked: (box: Rectangle, axis: Axis) => boolean;
}

function evenPoints([low, high]: Interval, count: number): Float64Array {
  return new Float64Array(count).map((_, k) => low + ((high - low) * (k + 0.5)) / count);
}

/** Marks the points of lines of `count` values that lie `stride` apart. Those at an end go with the fifth. */
function markDifferences(
  u: Float64Array,
  count: number,
  stride: number,
  limit: number,
): Uint8Array {
  const marks = new Uint8Array(u.length);
  for (let start = 0; count > 8 && start < u.length; start += count * stride) {
    const first = start + 4 * stride;
    const end = start + (count - 4) * stride;
    for (let k = first; k < end; k++) {
      const difference =
        70 * u[k] -
        56 * (u[k - stride] + u[k + stride]) +
        28 * (u[k - 2 * stride] + u[k + 2 * stride]) -
        8 * (u[k - 3 * stride] + u[k + 3 * stride]) +
        (u[k - 4 * stride] + u[k + 4 * stride]);
      if (!(Math.abs(difference) <= limit)) marks[k] = 1;
    }
    for (let n = 0; n < 4; n++) {
      marks.copyWithin(start + n * stride, first, first + stride);
      marks.copyWithin(end + n * stride, end - stride, end);
    }
  }
  return marks;
}

/** Marks the points beside which a finer lattice finds a value other than 0. */
function markNonZero({ sample, domain }: Formula, nx: number, nv: number): Uint8Array {
  const marks = new Uint8Array(nx * nv);
  const x = evenPoints(domain.x, nx > 1 ? FINER * nx : 1);
  const v = evenPoints(domain.v, nv > 1 ? FINER * nv : 1);
  for (let i = 0; i < nx; i++) {
    const values = sample(x.subarray(FINER * i, FINER * (i + 1)), v);
    for (let k = 0; k < values.length; k++) {
      if (values[k] !== 0) marks[i * nv + Math.floor((k % v.length) / FINER)] = 1;
    }
  }
  return marks;
}

export function scan(formula: Formula): Lattice {
  const { domain } = formula;
  const count = formula.axes === ALONG_BOTH ? PLANE_POINTS : LINE_POINTS;
  const nx = variesAlong(formula, "x") ? count : 1;
  const nv = variesAlong(formula, "v") ? count : 1;
  const values = formula.sample(evenPoints(domain.x, nx), evenPoints(domain.v, nv));
  let peak = 0;
  for (let k = 0; k < values.length; k++) {
    if (Math.abs(values[k]) > peak && Number.isFinite(values[k])) peak = Math.abs(values[k]);
  }
  const nonZero = peak === 0 && !formula.looksConstant ? markNonZero(formula, nx, nv) : undefined;
  const marks = {
    x: nonZero ?? markDifferences(values, nx, nv, LARGE * peak),
    v: nonZero ?? markDifferences(values, nv, 1, LARGE * peak),
  };
  const indicesIn = (box: Rectangle, axis: Axis, size: number): number[] =>
    box[axis].map((end, side) => {
      const index = ((end - domain[axis][0]) / widthOf(domain[axis])) * size + (side - 0.5);
      return Math.min(Math.max(Math.floor(index), 0), size - 1);
    });
  return {
    spacing: 1 / (nonZero ? FINER * count : count),
    isMarked(box, axis) {
      const [left, right] = indicesIn(box, "x", nx);
      const [low, high] = indicesIn(box, "v", nv);
      for (let i = left; i <= right; i++) {
        if (marks[axis].subarray(i * nv + low, i * nv + high + 1).includes(1)) return true;
      }
      return false;
    },
  };
}
