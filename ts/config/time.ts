/** The `time` section: the end, the step rule, and the times of snapshots and curves. */
import { ConfigError, invalid, show } from "./errors.js";
import { count, limits } from "./limits.js";
import { type Definitions, resolveReal, resolveTolerance } from "./numbers.js";
import type { Config } from "./schema.js";
import { type SpaceMethod, spaceMethods } from "./space.js";
import { stepsOf, type TimeMethod, timeMethods } from "./time-methods.js";
import { type Author, countTimes, listTimes, resolveTimes, type Times } from "./times.js";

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
  /** Absent where there are none. */
  stepAt?: Times;
  saveAt: Times;
  /** Absent for the default. */
  curveAt?: Times;
}

type Steps = Omit<ResolvedTime, "end" | "saveAt" | "curveAt">;

/** An exponential step times the reaction's fastest rate stays below this. It is stable up to 3.3. */
export const STABILITY_LIMIT = 3;

const FIRST_STEP = 0.001;
const LARGEST_STEP = 0.3;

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

/**
 * @param author Who gave `saveAt`.
 * @param snapshotBytes The memory that one snapshot takes.
 */
export function resolveTime(
  time: Time,
  definitions: Definitions,
  author: Author,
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
  const resolveKey = (
    key: "stepAt" | "saveAt" | "curveAt",
    whose: Author,
    checkCount: (times: number) => void,
  ): Times =>
    resolveTimes(`time.${key}`, time[key] ?? [], { end, definitions, author: whose, checkCount });
  // Steps beyond the end are not needed, as a preset's snapshots there are not. No preset has curves.
  const stepAt = resolveKey("stepAt", "preset", atMost("time.stepAt", limits.steps));
  const ofCurves = author === "preset" ? "user" : author;
  return {
    end,
    ...rule,
    ...(countTimes(stepAt, end) > 0 && { stepAt }),
    saveAt: resolveKey("saveAt", author, checkMemory),
    ...(time.curveAt && {
      curveAt: resolveKey("curveAt", ofCurves, atMost("time.curveAt", limits.curveTimes)),
    }),
  };
}

function atMost(path: string, limit: number): (times: number) => void {
  return (times) => {
    if (times <= limit) return;
    const fault = `asks for ${count(times)} times, over the limit of ${count(limit)}`;
    throw invalid(path, `${fault}; ask for fewer`);
  };
}

/** The times of the snapshots, ascending. */
export function snapshotTimes({ saveAt, end }: ResolvedTime): number[] {
  return listTimes(saveAt, end);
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
