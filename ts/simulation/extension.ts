/** A later end, or other snapshots, for a run that is under way. */
import { brief, type ConfigError, invalid } from "../config/errors.js";
import { resolve, type ResolvedConfig } from "../config/resolve.js";
import type { Config } from "../config/schema.js";
import { largestStep, roundOff, snapshotTimes } from "../config/time.js";
import { isRecord } from "../config/validate.js";
import type { Past } from "./simulation.js";

export type Extension = Pick<NonNullable<Config["time"]>, "end" | "saveAt">;

/** The error for any other key. */
export function unchangeable(path: string): ConfigError {
  const cure = "only time.end and time.saveAt can; start a new run for anything else";
  return invalid(path, `cannot change in mid-run: ${cure}`);
}

/**
 * The configuration of the whole run, past and future. An end that the steps have already aimed
 * at becomes a snapshot, so that its state is kept and a rerun takes the same steps.
 */
export function extend(config: ResolvedConfig, past: Past, changes: Extension): ResolvedConfig {
  const { t } = past.clock;
  const old = config.time;
  const stranger = isRecord(changes)
    ? Object.keys(changes).find((key) => !/^(end|saveAt)$/.test(key))
    : "";
  if (stranger !== undefined) throw unchangeable(stranger ? `time.${stranger}` : "time");
  const withTime = (time: Extension): ResolvedConfig =>
    resolve({ ...config, time: { ...old, ...time } });
  const { end } = withTime({ end: changes.end ?? old.end, saveAt: null }).time;
  if (end < t)
    throw invalid(
      "time.end",
      `= ${end} lies before t = ${brief(t)}, which the run has reached; end later`,
    );

  const kept = Array.isArray(old.saveAt) ? old.saveAt.filter((time) => time <= end) : old.saveAt;
  const wanted = withTime({ end, saveAt: changes.saveAt === undefined ? kept : changes.saveAt });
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
  return isAsPlanned ? wanted : withTime({ end, saveAt: times });
}
