/** The `time` section: the end, the step rule and the times of snapshots. */
import { invalid, isList } from "./errors.js";
import { count, limits } from "./limits.js";
import { type Parameters, resolveReal } from "./numbers.js";
import type { Config } from "./schema.js";

export interface ResolvedTime {
  end: number;
  dt: number;
  /** Null for a fixed step. */
  dtMax: number | null;
  /** Ascending times, or their spacing. */
  saveAt: number[] | { every: number };
}

type Time = NonNullable<Config["time"]>;

const FIRST_STEP = 0.001;
const LARGEST_STEP = 0.3;

/** Times closer than this to `t` differ from it by rounding alone. */
export function roundOff(t: number): number {
  return 8 * Number.EPSILON * t;
}

function resolveSteps(time: Time, parameters: Parameters): Pick<ResolvedTime, "dt" | "dtMax"> {
  const [dt, dtMax] = (["dt", "dtMax"] as const).map((key) => {
    const given = time[key] ?? null;
    return given === null ? null : resolveReal(`time.${key}`, given, parameters, "positive");
  });
  if (dt === null) {
    return { dt: Math.min(FIRST_STEP, dtMax ?? Infinity), dtMax: dtMax ?? LARGEST_STEP };
  }
  if (dtMax !== null && dtMax < dt) {
    throw invalid(
      "time.dtMax",
      `must be at least time.dt = ${dt}, got ${dtMax}; raise it, or set it to null for a fixed step`,
    );
  }
  return { dt, dtMax };
}

/** How many snapshots `{ every }` gives: one at 0 and one at each multiple up to the end. */
function multiples(every: number, end: number): number {
  return Math.floor((end + roundOff(end)) / every) + 1;
}

/**
 * @param ownSaveAt Whether the user, and not a preset, gave `saveAt`. A preset's snapshots after
 *   a new end are dropped; the user's own are an error.
 * @param snapshotBytes The memory that one snapshot takes.
 */
export function resolveTime(
  time: Time,
  parameters: Parameters,
  ownSaveAt: boolean,
  snapshotBytes: number,
): ResolvedTime {
  if (time.end === null || time.end === undefined) {
    throw invalid("time.end", "is required; give the final time, such as 10, or a preset");
  }
  const end = resolveReal("time.end", time.end, parameters, "non-negative");
  const { dt, dtMax } = resolveSteps(time, parameters);
  const largest = largestStep({ dt, dtMax });
  const steps = end / largest;
  if (steps > limits.steps) {
    const path = dtMax === null ? "time.dt" : "time.dtMax";
    throw invalid(
      path,
      `= ${largest} needs ${count(steps)} steps to reach time.end = ${end}, over the limit ` +
        `of ${count(limits.steps)}; take larger steps or end earlier`,
    );
  }

  const checkMemory = (snapshots: number): void => {
    const most = Math.floor(limits.snapshotBytes / snapshotBytes);
    if (snapshots <= most) return;
    throw invalid(
      "time.saveAt",
      `asks for ${count(snapshots)} snapshots, but the memory limit of ` +
        `${limits.snapshotBytes / 2 ** 30} GiB holds ${count(most)} on this grid; save less often`,
    );
  };
  const given = time.saveAt ?? [];
  if (!isList(given)) {
    const every = resolveReal("time.saveAt.every", given.every, parameters, "positive");
    checkMemory(multiples(every, end));
    return { end, dt, dtMax, saveAt: { every } };
  }
  checkMemory(given.length);
  const times = new Set<number>();
  for (const entry of Array.from(given)) {
    const t = resolveReal("time.saveAt", entry, parameters, "non-negative");
    if (t <= end + roundOff(end)) times.add(Math.min(t, end));
    else if (ownSaveAt) {
      throw invalid("time.saveAt", `has ${t}, beyond time.end = ${end}; remove it or end later`);
    }
  }
  return { end, dt, dtMax, saveAt: [...times].sort((a, b) => a - b) };
}

/** The times of the snapshots, ascending. */
export function snapshotTimes({ saveAt, end }: ResolvedTime): number[] {
  if (Array.isArray(saveAt)) return [...saveAt];
  return Array.from({ length: multiples(saveAt.every, end) }, (_, k) => {
    const t = k * saveAt.every;
    if (end - t <= roundOff(end)) return end;
    // 3 × 0.1 should read 0.3, but a third should keep its digits.
    const rounded = Number(t.toPrecision(12));
    return Math.abs(rounded - t) <= Number.EPSILON * t ? rounded : t;
  });
}

/** The paper's Δt_max. */
export function largestStep({ dt, dtMax }: Pick<ResolvedTime, "dt" | "dtMax">): number {
  return dtMax ?? dt;
}
