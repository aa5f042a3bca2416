/**
 * The grid of phase space: nodes and weights in x and in v, such that ∬ f dx dv is
 * Σ xWeights[i] vWeights[j] f[i * nv + j]. The core, the diagnostics, the files and the figures all
 * take them from here.
 */
import { type Layout, layoutOf, type SplitRule } from "../config/grid.js";
import { unequalFaces, uniformFaces } from "./mesh.js";
import { profileSpeeds, type Speed } from "./profile-rule.js";
import { gaussLegendre, midpointRule } from "./quadrature.js";
import { compensatedSum } from "./summation.js";

/** What results and files hold of a grid. */
export interface Nodes {
  /** The nodes in x: the centres of the cells, or for `dg` the Gauss–Legendre nodes of each. */
  x: Float64Array;
  /** The velocities, in ascending order. */
  v: Float64Array;
  /** Their weights. Those of a cell add up to its width. */
  xWeights: Float64Array;
  /** The weights of the velocities: ρ_f = Σ vWeights[j] f[j]. */
  vWeights: Float64Array;
}

export interface Grid extends Nodes {
  /** The number of nodes in x, of which each cell has `degree` + 1. */
  nx: number;
  degree: number;
  cellFaces: Float64Array;
  nv: number;
  length: number;
  vMax: number;
  /** Each node lies between two of these, which are its weight apart. */
  xFaces: Float64Array;
  vFaces: Float64Array;
  /** Whether the nodes are the centres of equal cells, as in the paper. */
  isUniform: { x: boolean; v: boolean };
}

/** The part of a grid that is in x. Without `faces` the cells are equal. */
export function createPositions(
  { nx: cells, length, degree = 0 }: Pick<Layout, "nx" | "length" | "degree">,
  faces?: Float64Array,
): Pick<Grid, "nx" | "degree" | "x" | "xWeights" | "xFaces" | "cellFaces"> {
  const nx = cells * (degree + 1);
  const cellFaces = faces ?? uniformFaces(cells, length);
  const { offsets, weights } = degree > 0 ? gaussLegendre(degree + 1) : midpointRule;
  const [x, xWeights, xFaces] = [nx, nx, nx + 1].map((size) => new Float64Array(size));
  for (let cell = 0, i = 0; cell < cells; cell++) {
    const width = faces ? faces[cell + 1] - faces[cell] : length / cells;
    const centre = faces ? (faces[cell] + faces[cell + 1]) / 2 : (cell + 0.5) * width;
    for (let a = 0; a <= degree; a++, i++) {
      x[i] = centre + width * offsets[a];
      xWeights[i] = width * weights[a];
      xFaces[i + 1] = a === degree ? cellFaces[cell + 1] : xFaces[i] + xWeights[i];
    }
  }
  return { nx, degree, x, xWeights, xFaces, cellFaces };
}

/** The speeds and the weights of a Gauss rule that is split and graded. The first intervals get any spare nodes. */
function gaussSpeeds(count: number, vMax: number, { breaks, grading }: SplitRule): Speed[] {
  const edges = [0, ...breaks, vMax];
  return edges.slice(1).flatMap((end, n, { length }) => {
    const { offsets, weights } = gaussLegendre(Math.ceil((count - n) / length));
    const width = end - edges[n];
    const power = n === 0 ? grading : 1;
    return Array.from(offsets, (offset, k): Speed => {
      const share = 0.5 + offset;
      return [edges[n] + width * share ** power, width * weights[k] * power * share ** (power - 1)];
    });
  });
}

type VelocityLayout = Pick<Layout, "nv" | "vMax" | "velocities" | "profiles">;

/** Undefined for equal cells. */
function speedsOf({
  nv,
  vMax,
  velocities = "uniform",
  profiles,
}: VelocityLayout): Speed[] | undefined {
  if (velocities === "uniform") return undefined;
  if (velocities === "profile") return profileSpeeds(nv / 2, vMax, profiles);
  return gaussSpeeds(
    nv / 2,
    vMax,
    velocities === "gauss" ? { breaks: [], grading: 1 } : velocities,
  );
}

/** One half is the mirror image of the other, so that opposite velocities are exact negatives. */
export function createVelocities(config: VelocityLayout): Pick<Grid, "v" | "vWeights" | "vFaces"> {
  const { nv, vMax } = config;
  const half = nv / 2;
  const rule = speedsOf(config);
  // The weights of a profile's own rule add up to less than vMax, since it leaves out the far tail.
  const last = config.velocities === "profile" ? undefined : half;
  const [v, vWeights, vFaces] = [nv, nv, nv + 1].map((size) => new Float64Array(size));
  for (let k = 0, j = half; k < half; k++, j++) {
    vWeights[j] = vWeights[half - 1 - k] = rule ? rule[k][1] : vMax / half;
    v[j] = rule ? rule[k][0] : (k + 0.5) * vWeights[j];
    v[half - 1 - k] = -v[j];
    vFaces[j + 1] = k + 1 === last ? vMax : rule ? vFaces[j] + vWeights[j] : (k + 1) * vWeights[j];
    vFaces[half - 1 - k] = -vFaces[j + 1];
  }
  return { v, vWeights, vFaces };
}

export function createGrid(config: Layout): Grid {
  const { nv, length, vMax } = config;
  const faces = unequalFaces(config);
  const isUniform = {
    x: !faces && !config.degree,
    v: (config.velocities ?? "uniform") === "uniform",
  };
  return {
    nv,
    length,
    vMax,
    isUniform,
    ...createPositions(config, faces),
    ...createVelocities(config),
  };
}

export function gridFor(config: Parameters<typeof layoutOf>[0]): Grid {
  return createGrid(layoutOf(config));
}

export function nodesOf({ x, v, xWeights, vWeights }: Nodes): Nodes {
  return { x, v, xWeights, vWeights };
}

/** The mean over x of the density of a distribution, to the last digit. */
export function meanDensity(values: Float64Array, grid: Grid): number {
  const densities = new Float64Array(grid.nx);
  for (let i = 0; i < grid.nx; i++)
    densities[i] = compensatedSum(values, grid.vWeights, i * grid.nv);
  return compensatedSum(densities, grid.xWeights) / grid.length;
}
