/** The `time` section: the end, the step rule and the times of snapshots. */
import { ConfigError, invalid, isList, show } from "./errors.js";
import { count, limits } from "./limits.js";
import { type Definitions, resolveReal, resolveTolerance } from "./numbers.js";
import type { Config } from "./schema.js";
import { type SpaceMethod, spaceMethods } from "./space.js";
import { stepsOf, type TimeMethod, timeMethods } from "./time-methods.js";

type Time = NonNullable<Config["time"]>;

export interface ResolvedTime {
  end: number;
  method: TimeMethod;
  /** Null without error control. */
  tolerance: number | null;
  /** Absent where there is none. */
  absoluteTolerance?: number;
  dt: number;
  /** Null for a fixed step; under error control, for no limit. */
  dtMax: number | null;
  /** Ascending times, or their spacing. */
  saveAt: number[] | { every: number };
}

type Steps = Omit<ResolvedTime, "end" | "saveAt">;

/** An exponential step times the reaction's fastest rate stays below this. It is stable up to 3.3. */
export const STABILITY_LIMIT = 3;

/** A snapshot within this share of the end is the end, summed up in steps or in single precision. */
const END_TOLERANCE = 2 ** -22;
const FIRST_STEP = 0.001;
const LARGEST_STEP = 0.3;

/** Times closer than this to `t` differ from it by rounding alone. */
export function roundOff(t: number): number {
  return 8 * Number.EPSILON * t;
}

/** The section with the defaults that the method in space implies. */
export function timeFor(space: SpaceMethod, time: Time): Time {
  const method = time.method ?? space.timeMethods[0];
  if (!space.timeMethods.includes(method)) {
    const fitting = Object.values(spaceMethods).find((each) => each.timeMethods.includes(method));
    const best = show(space.timeMethods.at(-1));
    const cure =
      space.timeMethods.length === 1
        ? `leave it out, or set it to ${best}`
        : `set space.method to ${show(fitting?.name)}, or use ${best}`;
    const clash = `= ${show(method)} does not work with space.method = ${show(space.name)}`;
    throw invalid("time.method", `${clash}; ${cure}`);
  }
  // A method with no Newton iterations for the paper's doubling rule to count has a default tolerance.
  const isFixed =
    time.tolerance === null && (time.dt ?? null) !== null && (time.dtMax ?? null) === null;
  const tolerance = isFixed ? null : (time.tolerance ?? timeMethods[method].tolerance);
  return { ...time, method, tolerance };
}

function resolveSteps(time: Time, definitions: Definitions): Steps {
  const method = time.method ?? "backward-euler";
  const wanted = time.tolerance ?? null;
  const tolerance =
    wanted === null ? null : resolveTolerance("time.tolerance", wanted, definitions, "1e-6");
  const [dt, dtMax] = (["dt", "dtMax"] as const).map((key) => {
    const given = time[key] ?? null;
    return given === null ? null : resolveReal(`time.${key}`, given, definitions, "positive");
  });
  if (dt === null) {
    const limit = dtMax ?? (tolerance === null ? LARGEST_STEP : null);
    return { method, tolerance, dt: Math.min(FIRST_STEP, dtMax ?? Infinity), dtMax: limit };
  }
  if (dtMax !== null && dtMax < dt) {
    throw invalid(
      "time.dtMax",
      `must be at least time.dt = ${dt}, got ${dtMax}; raise it, or set it to null for a fixed step`,
    );
  }
  return { method, tolerance, dt, dtMax };
}

function resolveAbsolute(
  { absoluteTolerance: given, tolerance }: Time,
  definitions: Definitions,
): Partial<Steps> {
  const path = "time.absoluteTolerance";
  if (given === null || given === undefined) return {};
  if (tolerance === null || tolerance === undefined) {
    throw invalid(
      path,
      `= ${show(given)} adds to time.tolerance, which is not set; set both, or neither`,
    );
  }
  return { absoluteTolerance: resolveTolerance(path, given, definitions, "1e-9") };
}

/** How many snapshots `{ every }` gives: one at 0 and one at each multiple up to the end. */
function multiples(every: number, end: number): number {
  return Math.floor((end + roundOff(end)) / every) + 1;
}

/**
 * @param author Who gave `saveAt`. A preset's snapshots after a new end are dropped; the user's own
 *   are an error. Those of a resolved configuration may be on disk, and stay where they are.
 * @param snapshotBytes The memory that one snapshot takes.
 */
export function resolveTime(
  time: Time,
  definitions: Definitions,
  author: "preset" | "user" | "resolved",
  snapshotBytes: number,
): ResolvedTime {
  if (time.end === null || time.end === undefined) {
    throw invalid("time.end", "is required; give the final time, such as 10, or a preset");
  }
  const end = resolveReal("time.end", time.end, definitions, "non-negative");
  const rule = { ...resolveSteps(time, definitions), ...resolveAbsolute(time, definitions) };
  const largest = largestStep(rule);
  const steps = end / largest;
  if (steps > limits.steps) {
    const path = rule.dtMax === null ? "time.dt" : "time.dtMax";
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
    const every = resolveReal("time.saveAt.every", given.every, definitions, "positive");
    checkMemory(multiples(every, end));
    return { end, ...rule, saveAt: { every } };
  }
  checkMemory(given.length);
  const times = new Set<number>();
  for (const entry of Array.from(given)) {
    const t = resolveReal("time.saveAt", entry, definitions, "non-negative");
    const isEnd = Math.abs(t - end) <= END_TOLERANCE * end && (t > end || author !== "resolved");
    if (isEnd || t <= end) times.add(isEnd ? end : t);
    else if (author !== "preset") {
      throw invalid("time.saveAt", `has ${t}, beyond time.end = ${end}; remove it or end later`);
    }
  }
  return { end, ...rule, saveAt: [...times].sort((a, b) => a - b) };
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

/** The paper's Δt_max. Error control alone sets none. */
export function largestStep({ dt, dtMax, tolerance }: Steps): number {
  return dtMax ?? (tolerance ? Infinity : dt);
}

export function hasFixedSteps({ dtMax, tolerance }: Steps): boolean {
  return dtMax === null && tolerance === null;
}

/** Whether the steps start at the default and double, with no error control. */
export function hasDefaultSteps({ dt, dtMax, tolerance }: Steps): boolean {
  return tolerance === null && dtMax !== null && dt === Math.min(FIRST_STEP, dtMax);
}

/** The one step that stands for a configuration, as in `discreteRate`. */
export function nominalStep({ dt, dtMax }: Steps): number {
  return dtMax ?? dt;
}

/** For what the paper defines by the equation of a backward-Euler step. */
export function requireBackwardEuler(path: string, name: string, { method }: Steps): void {
  if (stepsOf({ method }).isPaperScheme) return;
  throw new ConfigError(
    path,
    `${path}: ${name} belongs to the steps of backward Euler, but time.method is "${method}"; ` +
      `leave it out, or set time.method to "backward-euler"`,
  );
}
