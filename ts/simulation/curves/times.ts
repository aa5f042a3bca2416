/** Which curves a run has, and at which times. */
import { isOpen } from "../../config/boundary.js";
import type { ResolvedConfig } from "../../config/resolve.js";
import { listTimes } from "../../config/times.js";
import { landmarks } from "../../model/sources/values.js";
import { currentNames } from "../history.js";

/** By default the run is cut into so many equal parts. Each is then under three pixels of a figure. */
const PARTS = 200;

export function curveNames(config: ResolvedConfig): string[] {
  return [...Object.keys(config.observables ?? {}), ...(isOpen(config) ? currentNames : [])];
}

/** Those of `time.curveAt`. By default they are equally spaced, with more where a source changes fast; without curves there are none. */
export function curveTimes(config: ResolvedConfig): number[] {
  const { curveAt, end } = config.time;
  if (curveAt) return listTimes(curveAt, end);
  if (curveNames(config).length === 0) return [];
  if (end === 0) return [0];
  const every = end / PARTS;
  const ofSources = landmarks(config).filter(
    (time, n, all) => time < end && time - all[n - 1] < every / 2,
  );
  return [...new Set([...listTimes({ every }, end), ...ofSources])].sort((a, b) => a - b);
}
