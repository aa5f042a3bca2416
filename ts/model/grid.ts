/**
 * The grid of phase space: nodes and weights in x and in v, such that ∬ f dx dv is
 * Σ xWeights[i] vWeights[j] f[i * nv + j]. The core, the diagnostics, the files and the figures all
 * take them from here.
 */
import type { ResolvedGrid } from "../config/grid.js";
import { unequalFaces, uniformFaces } from "./mesh.js";
import { gaussLegendre } from "./quadrature.js";
import { compensatedSum } from "./summation.js";

/** What results and files hold of a grid. */
export interface Nodes {
  /** The centres of the cells in x. */
  x: Float64Array;
  /** The velocities, in ascending order. */
  v: Float64Array;
  /** The widths of the cells in x. */
  xWeights: Float64Array;
  /** The weights of the velocities: ρ_f = Σ vWeights[j] f[j]. */
  vWeights: Float64Array;
}

export interface Grid extends Nodes {
  nx: number;
  nv: number;
  length: number;
  vMax: number;
  /** Each node lies between two of these, which are its weight apart. */
  xFaces: Float64Array;
  vFaces: Float64Array;
  /** Whether the nodes are the centres of equal cells, as in the paper. */
  isUniform: { x: boolean; v: boolean };
}

function positions(
  config: ResolvedGrid,
  faces?: Float64Array,
): Pick<Grid, "x" | "xWeights" | "xFaces"> {
  const { nx, length } = config;
  const [x, xWeights] = [new Float64Array(nx), new Float64Array(nx)];
  for (let i = 0; i < nx; i++) {
    xWeights[i] = faces ? faces[i + 1] - faces[i] : length / nx;
    x[i] = faces ? (faces[i] + faces[i + 1]) / 2 : (i + 0.5) * xWeights[i];
  }
  return { x, xWeights, xFaces: faces ?? uniformFaces(nx, length) };
}

/** One half is the mirror image of the other, so that opposite velocities are exact negatives. */
export function createVelocities(
  config: Pick<ResolvedGrid, "nv" | "vMax" | "velocities">,
): Pick<Grid, "v" | "vWeights" | "vFaces"> {
  const { nv, vMax } = config;
  const half = nv / 2;
  const rule = config.velocities === "gauss" ? gaussLegendre(half) : undefined;
  const [v, vWeights, vFaces] = [nv, nv, nv + 1].map((size) => new Float64Array(size));
  for (let k = 0, j = half; k < half; k++, j++) {
    vWeights[j] = vWeights[half - 1 - k] = rule ? vMax * rule.weights[k] : vMax / half;
    v[j] = rule ? vMax * (0.5 + rule.offsets[k]) : (k + 0.5) * vWeights[j];
    v[half - 1 - k] = -v[j];
    vFaces[j + 1] = k + 1 === half ? vMax : rule ? vFaces[j] + vWeights[j] : (k + 1) * vWeights[j];
    vFaces[half - 1 - k] = -vFaces[j + 1];
  }
  return { v, vWeights, vFaces };
}

export function createGrid(config: ResolvedGrid): Grid {
  const { nx, nv, length, vMax } = config;
  const faces = unequalFaces(config);
  const isUniform = { x: !faces, v: config.velocities !== "gauss" };
  return {
    nx,
    nv,
    length,
    vMax,
    isUniform,
    ...positions(config, faces),
    ...createVelocities(config),
  };
}

export function nodesOf({ x, v, xWeights, vWeights }: Nodes): Nodes {
  return { x, v, xWeights, vWeights };
}

/** The mean over x of the density of a distribution, to the last digit. */
export function meanDensity(values: Float64Array, grid: Grid): number {
  const densities = grid.x.map((_, i) => compensatedSum(values, grid.vWeights, i * grid.nv));
  return compensatedSum(densities, grid.xWeights) / grid.length;
}
