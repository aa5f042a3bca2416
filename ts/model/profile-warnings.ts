/** Profiles that the velocities of the grid do not do justice to. */
import { brief, type Warning } from "../config/errors.js";
import { limits } from "../config/limits.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { createVelocities, type Grid } from "./grid.js";
import { profileFunction } from "./profiles.js";
import { findTruncation } from "./truncation.js";

/** The relative error of the second moment that is worth a warning. The paper's tests have up to 3%. */
const TOLERANCE = 0.05;
/** The profile's own moment is taken on this many times the velocities, and on at least so many. */
const FINER = 8;
const LEAST_POINTS = 256;
const MOST_POINTS = 2 ** 16;

type Profile = (v: Float64Array) => Float64Array;

/** Over v > 0, ∫ χ dv, and ∫ v² χ dv / ∫ χ dv, which sets the rate of diffusion. χ is even. */
function moments(
  profile: Profile,
  grid: Pick<Grid, "v" | "vWeights">,
): { mass: number; second: number } {
  const [v, weights] = [grid.v, grid.vWeights].map((values) => values.subarray(values.length / 2));
  const values = profile(v);
  let mass = 0;
  let second = 0;
  for (let j = 0; j < v.length; j++) {
    mass += weights[j] * values[j];
    second += weights[j] * values[j] * v[j] * v[j];
  }
  return { mass, second: second / mass };
}

/** The moments on ever finer uniform grids, until they stay put. */
function trueMoments(profile: Profile, { nv, vMax }: Grid): ReturnType<typeof moments> {
  const on = (points: number): ReturnType<typeof moments> =>
    moments(profile, createVelocities({ nv: points, vMax }));
  let points = Math.min(Math.max(FINER * nv, LEAST_POINTS), MOST_POINTS);
  let found = on(points);
  // A peak at v = 0 that is narrower than a cell shows as a moment of about Δv²/4.
  while (points < MOST_POINTS && !(found.second > ((4 * vMax) / points) ** 2))
    found = on((points *= 4));
  return found;
}

/** A change of `grid.nv`, of `grid.vMax` or of both that has been tried, and gives this moment. */
function findCure(profile: Profile, second: number, config: ResolvedConfig["grid"]): string {
  const velocities = (nv: number, vMax: number): Pick<Grid, "v" | "vWeights"> =>
    createVelocities({ ...config, nv, vMax });
  const isResolved = (nv: number, vMax: number): boolean =>
    Math.abs(moments(profile, velocities(nv, vMax)).second / second - 1) <= TOLERANCE / 5;
  // More velocities reach further into the tail, where the profile may underflow.
  const isPositive = (vMax: number): boolean => profile(Float64Array.of(vMax))[0] > 1e-290;
  const most = (config.velocities ?? "uniform") === "uniform" ? MOST_POINTS : limits.gaussNv;
  const counts = Array.from(
    { length: Math.log2(most / config.nv) },
    (_, n) => config.nv << (n + 1),
  );
  const speeds = Array.from({ length: 24 }, (_, n) =>
    Number((config.vMax / 2 ** ((n + 1) / 2)).toPrecision(2)),
  );
  const reach = [config.vMax, ...speeds].find(isPositive) ?? config.vMax;
  const lower = speeds.find((vMax) => isPositive(vMax) && isResolved(config.nv, vMax));
  const higher = counts.find((nv) => isResolved(nv, reach));
  const raise = higher ? `raise grid.nv to ${higher}` : "raise grid.nv";
  if (reach === config.vMax) return lower ? `${raise}, or lower grid.vMax to ${lower}` : raise;
  return lower ? `lower grid.vMax to ${lower}` : `${raise} and lower grid.vMax to ${reach}`;
}

function warningsOf(
  key: "chi1" | "chi2",
  profile: Profile,
  config: ResolvedConfig,
  grid: Grid,
): Warning[] {
  const warnings: Warning[] = [];
  const { mass, second } = trueMoments(profile, grid);
  const found = moments(profile, grid).second;
  if (Math.abs(found / second - 1) > TOLERANCE) {
    warnings.push({
      code: "unresolved-profile",
      message:
        `the grid.nv = ${grid.nv} velocities do not resolve ${key}: its second moment is ` +
        `${brief(second, 3)}, but ${brief(found, 3)} on the grid; ${findCure(profile, second, config.grid)}`,
    });
  }
  const cut = findTruncation(grid.vMax, mass, profile);
  if (cut) {
    warnings.push({
      code: "truncated-profile",
      message:
        `grid.vMax = ${brief(grid.vMax)} cuts off ${Math.round(100 * cut.share)}% of ${key}, and ` +
        `the rest is scaled up; raise grid.vMax to ${cut.needed}`,
    });
  }
  return warnings;
}

/** A profile that is given as values is all there is to know of it. */
export function findProfileWarnings(config: ResolvedConfig, grid: Grid): Warning[] {
  const keys = config.chi1 === config.chi2 ? (["chi1"] as const) : (["chi1", "chi2"] as const);
  return keys.flatMap((key) => {
    const profile = profileFunction(key, config);
    if (!profile) return [];
    // A user's function need only work on the grid.
    const tolerant: Profile = (v) => {
      try {
        return profile(v);
      } catch {
        return v.map(() => NaN);
      }
    };
    return warningsOf(key, tolerant, config, grid);
  });
}
