/** Changes of the grid that a warning can name. Each is tried on the input first. */
import type { Layout, ResolvedGrid } from "../../config/grid.js";
import { limits } from "../../config/limits.js";
import { createPositions, createVelocities, type Grid } from "../../model/grid.js";
import type { Positions, Velocities } from "./losses.js";
import type { Trace } from "../../model/inputs/traces.js";

/** The most nodes along an axis that are tried. */
const MOST_NODES = 2 ** 14;
/** Finding the nodes of a Gauss rule costs their square, so fewer of those are tried. */
const MOST_GAUSS_NODES = 2 ** 11;
/** A profile must stay above this, clear of underflow. */
const LEAST_PROFILE = 1e-290;

/** Twice the count, four times, and so on. */
function doublings(count: number, most: number): number[] {
  return Array.from({ length: Math.log2(most / count) }, (_, n) => count * 2 ** (n + 1));
}

export function cureAlongX(
  { nx, length, faces = "uniform" }: ResolvedGrid,
  { degree, nv }: Grid,
  isKept: (positions: Positions) => boolean,
): string {
  const most = Math.min(MOST_NODES, limits.cells / nv) / (degree + 1);
  const counts = faces === "uniform" ? doublings(nx, most) : [];
  const enough = counts.find((count) => isKept(createPositions({ nx: count, length, degree })));
  return enough ? `raise grid.nx to ${enough}` : "raise grid.nx";
}

/** @param isProfile Only then may vMax be lowered. More velocities reach further into its tail, where it may underflow. */
export function cureAlongV(
  config: Layout,
  { curve, breaks }: Trace,
  isProfile: boolean,
  isKept: (velocities: Velocities) => boolean,
): string {
  const works = (changes: Partial<ResolvedGrid>): boolean =>
    isKept(createVelocities({ ...config, ...changes }));
  const isPositive = (vMax: number): boolean => curve(Float64Array.of(vMax))[0] > LEAST_PROFILE;
  const speeds = Array.from({ length: isProfile ? 24 : 0 }, (_, n) =>
    Number((config.vMax / 2 ** ((n + 1) / 2)).toPrecision(2)),
  );
  const reach = [config.vMax, ...speeds].find(isPositive) ?? config.vMax;
  const lower = speeds.find((vMax) => isPositive(vMax) && works({ vMax }));
  const { velocities = "uniform" } = config;
  const mostGauss = velocities === "profile" ? limits.profileNv : MOST_GAUSS_NODES;
  const counts = doublings(config.nv, velocities === "uniform" ? MOST_NODES : mostGauss);
  const higher = counts.find((nv) => works({ nv, vMax: reach }));
  const raise = higher ? `raise grid.nv to ${higher}` : "raise grid.nv";
  if (reach < config.vMax)
    return lower ? `lower grid.vMax to ${lower}` : `${raise} and lower grid.vMax to ${reach}`;
  const canSplit = breaks.length > 0 && 4 * breaks.length < config.nv;
  const split = canSplit && works({ velocities: { breaks, grading: 1 } });
  const others = [
    lower && `lower grid.vMax to ${lower}`,
    split && `set grid.velocities to ${JSON.stringify({ breaks })}`,
    !higher && !split && !lower && "put the breaks of grid.velocities around its narrow parts",
  ];
  return [raise, ...others.filter(Boolean)].join(", or ");
}
