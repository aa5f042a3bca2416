/** The value of a distribution between its nodes, by each method in space. */
import type { SpaceMethod } from "../config/space.js";
import type { Grid } from "./grid.js";
import { memoized } from "./memo.js";
import { gaussLegendre } from "./quadrature.js";

/** The value at a position is Σ weights[n] · the value at node first + n. */
export interface Stencil {
  first: number;
  weights: Float64Array;
}

/** The cell that holds x, by bisection. A face goes with the cell to its right. */
export function cellAt({ cellFaces }: Grid, x: number): number {
  let low = 0;
  let high = cellFaces.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    [low, high] = cellFaces[middle] <= x ? [middle, high] : [low, middle];
  }
  return low;
}

/** The cosine and the sine of π m / nx, for each m. */
const halfTurns = memoized(({ nx }: Grid): Float64Array[] =>
  [Math.cos, Math.sin].map((wave) => new Float64Array(nx).map((_, m) => wave((Math.PI * m) / nx))),
);

/**
 * The barycentric formula of trigonometric interpolation (Henrici, Numerische Mathematik 33, 1979).
 * The weight of node i is in proportion to (−1)ⁱ / sin(π (x − xᵢ) / length), with the tangent in
 * place of the sine for an even nx. The angles differ from that of the nearest node by multiples of
 * π / nx, so the addition theorems give them all from one sine and one cosine.
 */
function trigonometric(grid: Grid, x: number): Stencil {
  const { nx, length } = grid;
  const nearest = cellAt(grid, x);
  if (Math.abs(x - grid.x[nearest]) < 1e-20 * length) return polynomial(grid, x);
  const weights = new Float64Array(nx);
  const [cosines, sines] = halfTurns(grid);
  const angle = (Math.PI * (x - grid.x[nearest])) / length;
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  let sum = 0;
  // The weights have the period nx, so the count may go on round the ring.
  for (let m = 0; m < nx; m++) {
    const i = nearest + m < nx ? nearest + m : nearest + m - nx;
    const numerator = nx % 2 === 0 ? cos * cosines[m] + sin * sines[m] : 1;
    weights[i] = (m % 2 === 0 ? numerator : -numerator) / (sin * cosines[m] - cos * sines[m]);
    sum += weights[i];
  }
  for (let i = 0; i < nx; i++) weights[i] /= sum;
  return { first: 0, weights };
}

/** The Lagrange polynomials of the nodes in the cell of x. For one node that is the constant 1. */
function polynomial(grid: Grid, x: number): Stencil {
  const { degree, cellFaces } = grid;
  const cell = cellAt(grid, x);
  const { offsets } = gaussLegendre(degree + 1);
  const place = (x - cellFaces[cell]) / (cellFaces[cell + 1] - cellFaces[cell]) - 0.5;
  const weights = new Float64Array(degree + 1).fill(1);
  for (let a = 0; a <= degree; a++) {
    for (let b = 0; b <= degree; b++) {
      if (b !== a) weights[a] *= (place - offsets[b]) / (offsets[a] - offsets[b]);
    }
  }
  return { first: cell * (degree + 1), weights };
}

/** The position lies from 0 to the length. */
export function stencilAt(method: SpaceMethod, grid: Grid, x: number): Stencil {
  return method.interpolant === "trigonometric" ? trigonometric(grid, x) : polynomial(grid, x);
}

/** Fills `row` from values that have such a row at each node. */
export function interpolate(
  { first, weights }: Stencil,
  values: Float64Array,
  row: Float64Array,
): void {
  const size = row.length;
  const count = weights.length;
  // Four sums at a time, each in a register. A live frame of Fourier modes is mostly this loop.
  for (let j = 0; j < size; j += 4) {
    const third = Math.min(2, size - 1 - j);
    const second = Math.min(1, third);
    const fourth = Math.min(3, size - 1 - j);
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let n = 0, k = first * size + j; n < count; n++, k += size) {
      const weight = weights[n];
      a += weight * values[k];
      b += weight * values[k + second];
      c += weight * values[k + third];
      d += weight * values[k + fourth];
    }
    row[j] = a;
    row[j + second] = b;
    row[j + third] = c;
    row[j + fourth] = d;
  }
}

/** One value at each node, as a function of x. */
export function interpolantOf(
  method: SpaceMethod,
  grid: Grid,
  atNodes: Float64Array,
): (x: number) => number {
  const value = new Float64Array(1);
  return (x) => {
    interpolate(stencilAt(method, grid, x), atNodes, value);
    return value[0];
  };
}

/** The largest gap at some points between the interpolant of values at the nodes and the exact values. */
export function misfit(
  method: SpaceMethod,
  grid: Grid,
  atNodes: Float64Array,
  points: Float64Array,
  exact: Float64Array,
): number {
  const found = interpolantOf(method, grid, atNodes);
  return points.reduce((gap, x, k) => Math.max(gap, Math.abs(found(x) - exact[k]) || 0), 0);
}
