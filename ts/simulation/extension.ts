/** A later end, or other times to report, for a run that is under way. */
import { brief, type ConfigError, invalid } from "../config/errors.js";
import { resolve, type ResolvedConfig } from "../config/resolve.js";
import type { Config } from "../config/schema.js";
import { hasVaryingSources } from "../config/sources.js";
import { largestStep, snapshotTimes } from "../config/time.js";
import { roundOff } from "../config/times.js";
import { isRecord } from "../config/validate.js";
import type { Problem } from "../model/problem.js";
import { suppliedDensity } from "../model/sources/supply.js";
import { sourcesAt } from "../model/sources/values.js";
import type { Past } from "./simulation.js";

export type Extension = Pick<NonNullable<Config["time"]>, "end" | "saveAt" | "curveAt">;

/** A scale for errors serves as well if it is off by this factor. */
const SIMILAR = 2;

/** The error for any other key. */
export function unchangeable(path: string): ConfigError {
  const cure = "only time.end, time.saveAt and time.curveAt can; start a new run for anything else";
  return invalid(path, `cannot change in mid-run: ${cure}`);
}

export function requireExtension(changes: unknown): Extension {
  if (!isRecord(changes)) throw unchangeable("time");
  const stranger = Object.keys(changes).find((key) => !/^(end|saveAt|curveAt)$/.test(key));
  if (stranger !== undefined) throw unchangeable(`time.${stranger}`);
  return changes;
}

/**
 * The configuration of the whole run, past and future. An end that the steps have already aimed
 * at becomes a snapshot, so that its state is kept and a rerun takes the same steps.
 */
export function extend(
  config: ResolvedConfig,
  past: Pick<Past, "clock" | "snapshotCount">,
  changes: Extension,
): ResolvedConfig {
  const { t } = past.clock;
  const old = config.time;
  requireExtension(changes);
  const withTime = (time: Extension): ResolvedConfig =>
    resolve({ ...config, time: { ...old, ...time } });
  const { end } = withTime({ end: changes.end ?? old.end, saveAt: null, curveAt: null }).time;
  if (end < t)
    throw invalid(
      "time.end",
      `= ${end} lies before t = ${brief(t)}, which the run has reached; end later`,
    );

  const [saveAt, curveAt] = (["saveAt", "curveAt"] as const).map((key) => {
    if (changes[key] !== undefined) return changes[key];
    return Array.isArray(old[key]) ? old[key].filter((time) => time <= end) : old[key];
  });
  const wanted = withTime({ end, saveAt, curveAt });
  const planned = snapshotTimes(wanted.time);
  const times = snapshotTimes(old).slice(0, past.snapshotCount);
  const add = (time: number): void => {
    if (times.length === 0 || time - times[times.length - 1] > roundOff(time)) times.push(time);
  };
  const isAimedAt = end > old.end && t <= old.end && old.end - t < largestStep(old);
  const ahead = [...planned.filter((time) => time >= t), ...(isAimedAt ? [old.end] : [])];
  ahead.sort((a, b) => a - b).forEach(add);
  const isAsPlanned =
    times.length === planned.length && times.every((time, n) => time === planned[n]);
  return isAsPlanned ? wanted : withTime({ end, saveAt: times, curveAt });
}

/**
 * Whether another end changes what a run is measured beside: F∞, which is that of the sources at the end, or
 * the density that they supply up to then. Its distances and its error control so far then no longer hold.
 */
export function changesReference(problem: Problem, extended: ResolvedConfig): boolean {
  if (!hasVaryingSources(extended)) return false;
  const [before, after] = [problem.config, extended].map((config) => {
    const equations = { ...problem, config };
    const { generation, inflows } = sourcesAt(equations, config.time.end);
    return { sources: [...generation, ...inflows], supplied: suppliedDensity(equations) };
  });
  return (
    before.sources.some((value, k) => value !== after.sources[k]) ||
    after.supplied > SIMILAR * before.supplied
  );
}
