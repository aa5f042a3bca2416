/**
 * An earlier result on a new grid. Along x it is the interpolant of its own method. Along v no method has one, so
 * the logarithm is interpolated between the nearest velocities, which is exact for a Gaussian and keeps the tails.
 */
import { invalid } from "../config/errors.js";
import { ALONG_BOTH } from "../config/expression/tree.js";
import { limits } from "../config/limits.js";
import type { Solution } from "../config/solution.js";
import { spaceMethods } from "../config/space.js";
import { addRows } from "./equilibrium.js";
import { createPositions, type Grid, meanDensity } from "./grid.js";
import type { Formula } from "./inputs/formula.js";
import { interpolate, type Stencil, stencilAt } from "./interpolation.js";
import { gaussLegendre } from "./quadrature.js";

/** Nodes within this share of the largest are the same. Single precision passes. */
const SAME_NODE = 2 ** -22;
/** The velocities that a logarithm is interpolated through. */
const NEIGHBOURS = 6;
/** A smooth peak between two velocities stands less than this factor above them. More is the ringing of a jump. */
const OVERSHOOT = 1.5;
/** A Gauss rule of so many points integrates the product of two cells' polynomials, and a Fourier cell to rounding. */
const POINTS = limits.degree + 2;

type Positions = Pick<Solution, "x" | "xWeights">;

function areSame(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  const slack = SAME_NODE * a[a.length - 1];
  return a.length === b.length && Array.from(a).every((node, n) => Math.abs(node - b[n]) <= slack);
}

/** The cells that have these nodes, if cells of this degree do. */
function cellsOf(
  { x, xWeights }: Positions,
  degree: number,
): ReturnType<typeof createPositions> | undefined {
  const cells = x.length / (degree + 1);
  if (!Number.isInteger(cells)) return undefined;
  const faces = new Float64Array(cells + 1);
  for (let cell = 0; cell < cells; cell++) {
    const weights = xWeights.slice(cell * (degree + 1), (cell + 1) * (degree + 1));
    faces[cell + 1] = faces[cell] + weights.reduce((sum, weight) => sum + weight);
  }
  const positions = createPositions({ nx: cells, length: faces[cells], degree }, faces);
  const isNear = (node: number, i: number): boolean => Math.abs(node - x[i]) <= 1e-3 * xWeights[i];
  return positions.x.every(isNear) ? positions : undefined;
}

/** The degree of the cells that have these nodes; undefined if no cells have them. */
export function degreeOfNodes(positions: Positions): number | undefined {
  return Array.from({ length: limits.degree + 1 }, (_, degree) => degree).find((degree) =>
    cellsOf(positions, degree),
  );
}

/** The grid of a result, as far as its interpolant needs it. */
function gridOf(path: string, solution: Solution, like: Pick<Grid, "length" | "vMax">): Grid {
  const positions = cellsOf(solution, degreeOfNodes(solution) ?? 0);
  if (!positions || positions.degree > 0 !== spaceMethods[solution.method].defaultDegree > 0) {
    const cure = "take x, xWeights and the method from one result";
    throw invalid(
      path,
      `has nodes in x that the method "${solution.method}" does not have; ${cure}`,
    );
  }
  const v = Float64Array.from(solution.v);
  const vWeights = Float64Array.from(solution.vWeights);
  const vMax = solution.vWeights.reduce((sum, weight) => sum + weight) / 2;
  const vFaces = new Float64Array(v.length + 1).fill(-vMax);
  vWeights.forEach((weight, j) => (vFaces[j + 1] = vFaces[j] + weight));
  const isUniform = { x: false, v: false };
  return { ...positions, length: like.length, nv: v.length, vMax, v, vWeights, vFaces, isUniform };
}

/** Takes a row at the old velocities to its value at a new one. The two directions are kept apart, since walls make f jump at 0. */
function alongV({ v, nv, vMax }: Grid, velocity: number): (row: Float64Array) => number {
  if (Math.abs(velocity) > vMax * (1 + SAME_NODE)) return () => 0;
  const lowest = velocity < 0 ? 0 : nv / 2;
  const highest = lowest + nv / 2 - 1;
  const within = (j: number, last: number): number => Math.max(Math.min(j, last), lowest);
  const above = v.findIndex((node) => node >= velocity);
  const next = above < 0 ? nv : above;
  const [below, beyond] = [next - 1, next].map((j) => within(j, highest));
  const share = below === beyond ? 0 : (velocity - v[below]) / (v[beyond] - v[below]);
  const first = within(next - NEIGHBOURS / 2, highest + 1 - NEIGHBOURS);
  const nodes = Array.from(v.subarray(first, Math.min(first + NEIGHBOURS, highest + 1)));
  const weights = nodes.map((own) =>
    nodes.reduce(
      (product, other) =>
        other === own ? product : (product * (velocity - other)) / (own - other),
      1,
    ),
  );
  return (row) => {
    const smooth = Math.exp(
      weights.reduce((sum, weight, n) => sum + weight * Math.log(row[first + n]), 0),
    );
    const isPositive = nodes.every((_, n) => row[first + n] > 0);
    if (isPositive && smooth <= OVERSHOOT * Math.max(row[below], row[beyond])) return smooth;
    return row[below] + share * (row[beyond] - row[below]);
  };
}

/** The values at the old nodes in x and these velocities. */
function atVelocities(values: Float64Array, old: Grid, velocities: Float64Array): Float64Array {
  const interpolants = Array.from(velocities, (velocity) => alongV(old, velocity));
  const result = new Float64Array(old.nx * velocities.length);
  for (let i = 0, k = 0; i < old.nx; i++) {
    const row = values.subarray(i * old.nv, (i + 1) * old.nv);
    for (const valueOf of interpolants) result[k++] = valueOf(row);
  }
  return result;
}

/** The same on a grid, scaled so that each node keeps the density that it had within the new vMax. */
function onVelocities(values: Float64Array, old: Grid, grid: Grid): Float64Array {
  if (areSame(old.v, grid.v)) return values;
  const result = atVelocities(values, old, grid.v);
  const kept = old.vWeights.map((_, j) =>
    Math.max(Math.min(old.vFaces[j + 1], grid.vMax) - Math.max(old.vFaces[j], -grid.vMax), 0),
  );
  for (let i = 0; i < old.nx; i++) {
    const row = result.subarray(i * grid.nv, (i + 1) * grid.nv);
    const before = values.subarray(i * old.nv, (i + 1) * old.nv);
    const wanted = before.reduce((sum, value, j) => sum + kept[j] * value, 0);
    const found = row.reduce((sum, value, j) => sum + grid.vWeights[j] * value, 0);
    const size = row.reduce((sum, value, j) => sum + grid.vWeights[j] * Math.abs(value), 0);
    // Each value moves in proportion to its magnitude, which also serves a row whose signs cancel.
    if (size > 0)
      row.forEach((value, j) => (row[j] = value + (Math.abs(value) * (wanted - found)) / size));
  }
  return result;
}

function atPositions(
  stencilOf: (x: number) => Stencil,
  values: Float64Array,
  x: Float64Array,
  nv: number,
): Float64Array {
  const result = new Float64Array(x.length * nv);
  x.forEach((place, i) => {
    interpolate(stencilOf(place), values, result.subarray(i * nv, (i + 1) * nv));
  });
  return result;
}

/** The L² projection on the cells of the grid, by a Gauss rule between each two faces of either mesh. */
function projected(
  stencilOf: (x: number) => Stencil,
  values: Float64Array,
  old: Grid,
  grid: Grid,
): Float64Array {
  const { nv, length } = grid;
  const edges = [...old.cellFaces.subarray(1, -1), ...grid.cellFaces].sort((a, b) => a - b);
  const { offsets, weights } = gaussLegendre(POINTS);
  const result = new Float64Array(grid.nx * nv);
  const row = new Float64Array(nv);
  for (let n = 1; n < edges.length; n++) {
    const width = edges[n] - edges[n - 1];
    offsets.forEach((offset, k) => {
      const x = Math.min(edges[n - 1] + (0.5 + offset) * width, length);
      interpolate(stencilOf(x), values, row);
      const own = stencilAt(spaceMethods.dg, grid, x);
      own.weights.forEach((basis, a) => {
        const i = own.first + a;
        addRows(
          result.subarray(i * nv, (i + 1) * nv),
          (basis * weights[k] * width) / grid.xWeights[i],
          row,
        );
      });
    });
  }
  return result;
}

/** The values on the grid, and the share of the old mass by which theirs differs. On its own nodes a result stays as it is. */
export function transfer(
  path: string,
  solution: Solution,
  grid: Grid,
  sampling: "average" | "midpoint",
): { values: Float64Array; error: number } {
  const old = gridOf(path, solution, grid);
  const given = Float64Array.from(solution.values);
  const rows = onVelocities(given, old, grid);
  const stencilOf = (x: number): Stencil => stencilAt(spaceMethods[solution.method], old, x);
  const hasSameNodes = areSame(old.x, grid.x) && old.degree === grid.degree;
  const isAsItIs = hasSameNodes && (sampling === "midpoint" || solution.method !== "fourier");
  const values = isAsItIs
    ? rows
    : sampling === "average"
      ? projected(stencilOf, rows, old, grid)
      : atPositions(stencilOf, rows, grid.x, grid.nv);
  const error = Math.abs(meanDensity(values, grid) - meanDensity(given, old));
  return { values, error: error && error / meanDensity(given.map(Math.abs), old) };
}

/** The result with no new grid, for a survey. */
export function solutionFormula(
  path: string,
  solution: Solution,
  like: Pick<Grid, "length" | "vMax">,
): Formula {
  const old = gridOf(path, solution, like);
  const values = Float64Array.from(solution.values);
  const method = spaceMethods[solution.method];
  const knots = {
    x: method.interpolant === "polynomial" ? Array.from(old.cellFaces) : [],
    v: [...old.v, old.vMax],
  };
  return {
    axes: ALONG_BOTH,
    domain: { x: [0, like.length], v: [-like.vMax, like.vMax] },
    sample: (x, v) =>
      atPositions(
        (place) => stencilAt(method, old, place),
        atVelocities(values, old, v),
        x,
        v.length,
      ),
    isRough: () => false,
    knots: (axis, [from, to]) => knots[axis].filter((place) => from < place && place < to),
  };
}
