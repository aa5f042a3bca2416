/** Ever shorter steps in time. */
import { type ResolvedTime, snapshotTimes } from "../../config/time.js";
import { levelBelow } from "./ladder.js";

/**
 * For each kind of run: its method, its first tolerance, the factor by which a level divides that, and that by which
 * the steps then shorten. Error control sees the fronts in f, which the densities do not feel. So with fronts the
 * tolerance is far looser than the accuracy: 1e-3 gives the densities to 1e-6.
 */
const kinds = {
  exponential: {
    method: "exponential",
    first: (accuracy) => accuracy,
    tightening: 10,
    shortening: 0.62,
  },
  esdirk4: {
    method: "esdirk4",
    first: (accuracy) => 3 * accuracy,
    tightening: 10,
    shortening: 0.62,
  },
  fronts: {
    method: "esdirk4",
    first: (accuracy) => 0.02 / 3 ** levelBelow(accuracy),
    tightening: 3,
    shortening: 0.74,
  },
} as const satisfies Record<
  string,
  { first: (accuracy: number) => number; [more: string]: unknown }
>;

/** The first tolerance lies between these. A tighter one must be earned, since a first run cannot be given up for another. */
const LOOSEST = 0.02;
const TIGHTEST = 1e-10;
/** The first step is this share of the first time that is asked for. */
const FIRST_STEP = 0.005;
/** Fronts that cross the domain need so many steps at an accuracy of 1e-5, however loose the tolerance. */
const FRONT_STEPS = 10;
/** With fronts, this share of the tolerance is the absolute one; its square is Newton's. That saves a quarter of the work. */
const FRONT_SHARE = 1e-3;

const twoDigits = (value: number): number => Number(value.toPrecision(2));

export class StepLadder {
  /** For each level, the longest step that it may take. */
  private readonly limits: (number | null)[];

  /** @param persists Whether errors may be measured beside the equilibrium too. */
  constructor(
    private readonly time: ResolvedTime,
    private readonly kind: keyof typeof kinds,
    private readonly accuracy: number,
    private readonly persists: boolean,
  ) {
    const ofFronts = (time.end / FRONT_STEPS) * kinds.fronts.shortening ** levelBelow(accuracy);
    this.limits = [kind === "fronts" ? twoDigits(ofFronts) : null];
  }

  /**
   * Takes note of the longest step of a run. Steps that stability or the snapshots hold down heed no tolerance, and would
   * agree whatever their error. So the next level is held below this one.
   */
  observe(level: number, longestStep: number): void {
    const limit = twoDigits(kinds[this.kind].shortening * longestStep);
    if (limit > 0 && limit < Infinity) this.limits[level + 1] ??= limit;
  }

  at(level: number): { time: ResolvedTime; newtonTolerance: number } {
    const { method, first, tightening, shortening } = kinds[this.kind];
    const { end } = this.time;
    const firstTime = (snapshotTimes(this.time).find((t) => t > 0) ?? end) || 1;
    const hasFronts = this.kind === "fronts";
    // An early front is narrow, and weighs as the root of its width in the norm of error control.
    const wanted = first(this.accuracy) * (hasFronts ? Math.sqrt(firstTime / end) : 1);
    const tolerance = twoDigits(
      Math.min(Math.max(wanted, TIGHTEST), LOOSEST) / tightening ** level,
    );
    const known = this.limits
      .slice(0, level + 1)
      .findLastIndex((limit) => typeof limit === "number");
    const dtMax =
      known < 0 ? null : twoDigits((this.limits[known] ?? 0) * shortening ** (level - known));
    const dt = Math.min(twoDigits(FIRST_STEP * firstTime * shortening ** level), dtMax ?? Infinity);
    const absoluteTolerance = twoDigits(hasFronts ? FRONT_SHARE * tolerance : tolerance);
    return {
      time: {
        ...this.time,
        method,
        tolerance,
        dt,
        dtMax,
        ...(this.persists && { absoluteTolerance }),
      },
      newtonTolerance: hasFronts
        ? twoDigits(Math.min(FRONT_SHARE ** 2 * tolerance, FRONT_SHARE * this.accuracy))
        : 0,
    };
  }
}
