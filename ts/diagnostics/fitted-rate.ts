/** The decay rate that a run shows: a straight line through the logarithm of its distance. */
import { coefficientsOf, keepsMassDifference } from "../config/coefficients.js";
import { invalid, show } from "../config/errors.js";
import { hasVaryingSources } from "../config/sources.js";
import { stepsOf } from "../config/time-methods.js";
import { roundOff } from "../config/times.js";
import { equilibriumMassDifference, equilibriumNorm } from "../model/equilibrium.js";
import type { Setting } from "../model/setting.js";
import { gridOf } from "./shapes.js";

/** Distances count while they are this many times the level that rounding alone could hold. */
export const FLOOR_MARGIN = 1000;
/** A window starts at one of these shares of the time until the floor or the end. */
const STARTS = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7];
const MIN_POINTS = 4;
/** A range is exponential if the distance falls by a factor e in it, at a rate this steady. */
const MAX_VARIATION = 0.1;

type Series = Record<"t" | "distance" | "massDifference", Float64Array>;

export interface FittedRate {
  rate: number;
  /** The first and last time of the window, and the number of points in it. */
  from: number;
  to: number;
  points: number;
  /** The line is `amplitude * exp(-rate * t)`. */
  amplitude: number;
  /** The coefficient of determination of the line through the logarithms. */
  rSquared: number;
  /**
   * How unsteady the rate is, as a share of it: the difference between the rates of the two
   * halves of the window, or the change that the points' spread about the line would allow.
   */
  variation: number;
}

function mean(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value) / values.length;
}

function leastSquaresRate(t: Float64Array, logs: Float64Array): number {
  const meanT = mean(t);
  const meanLog = mean(logs);
  const covariance = mean(t.map((time, n) => (time - meanT) * (logs[n] - meanLog)));
  return -covariance / mean(t.map((time) => (time - meanT) ** 2));
}

function fit(t: Float64Array, logs: Float64Array): FittedRate | null {
  const points = t.length;
  if (points < MIN_POINTS) return null;
  const rate = leastSquaresRate(t, logs);
  if (!(rate > 0)) return null;
  const from = t[0];
  const to = t[points - 1];
  const meanLog = mean(logs);
  const intercept = meanLog + rate * mean(t);
  const residuals = logs.map((log, n) => log - intercept + rate * t[n]);
  const spread = residuals.reduce((most, residual) => Math.max(most, Math.abs(residual)), 0);
  // Halves in time, as near as leaves each two points.
  const middle = Math.min(
    Math.max(
      t.findIndex((time) => time >= (from + to) / 2),
      1,
    ),
    points - 2,
  );
  const early = leastSquaresRate(t.subarray(0, middle + 1), logs.subarray(0, middle + 1));
  const late = leastSquaresRate(t.subarray(middle), logs.subarray(middle));
  return {
    rate,
    from,
    to,
    points,
    amplitude: Math.exp(intercept),
    rSquared: 1 - mean(residuals.map((r) => r * r)) / mean(logs.map((log) => (log - meanLog) ** 2)),
    variation: Math.max(Math.abs(early - late), (4 * spread) / (to - from)) / rate,
  };
}

/** The relative rounding of a state. Implicit steps take the densities from currents over ε. */
export function roundingUnit(config: Setting["config"]): number {
  const gain = stepsOf(config.time).isExplicit ? 1 : 0.1 / coefficientsOf(config).epsilon;
  return Number.EPSILON * Math.max(1, gain);
}

/** The distance at which a run would stall: that of rounded values, of the steps' absolute tolerance, or of the mass it has lost. */
export function roundOffFloor(
  run: Setting,
  masses: Float64Array,
  absoluteTolerance = run.config.time.absoluteTolerance ?? 0,
): number {
  gridOf(run);
  const norm = equilibriumNorm(run);
  const mass = equilibriumMassDifference(run);
  const drift = keepsMassDifference(run.config)
    ? masses.reduce((most, value) => Math.max(most, Math.abs(value - mass)), 0)
    : 0;
  return Math.max(Math.max(roundingUnit(run.config), absoluteTolerance) * norm, drift / norm);
}

/**
 * The rate at which the distance of a result decays, or null if it has no exponential range.
 *
 * @param window The times to fit, in place of the steadiest late range. Such a fit is returned
 *   however unsteady it is.
 */
export function fittedRate(
  result: Setting & { history: Series; known?: Partial<Record<string, number[][]>> },
  window?: { from?: number; to?: number },
): FittedRate | null {
  const { t, distance, massDifference } = result.history;
  // Where two runs of a search agree, that tells more than the tolerance of their steps does.
  const spans = result.known?.distance;
  const floor = FLOOR_MARGIN * roundOffFloor(result, massDifference, spans && 0);
  const lastKnown = spans ? (spans.at(-1)?.[1] ?? 0) : Infinity;
  // A run whose sources vary, such as a flash in the dark, may start at F∞ and leave it only then.
  const start = hasVaryingSources(result.config) ? distance.findIndex((value) => value > floor) : 0;
  const count = distance.findIndex(
    (value, n) => n >= start && (value <= floor || t[n] > lastKnown),
  );
  const logs = distance.subarray(0, count < 0 ? undefined : count).map(Math.log);
  const within = (from: number, to: number): FittedRate | null => {
    const first = t.findIndex((time, n) => n >= start && time >= from - roundOff(from));
    const end = Math.min(logs.length, t.findLastIndex((time) => time <= to + roundOff(to)) + 1);
    return first < 0 ? null : fit(t.subarray(first, end), logs.subarray(first, end));
  };

  if (window) {
    const { from = 0, to = Infinity, ...others } = window;
    if (from < to && Object.keys(others).length === 0) return within(from, to);
    const got = `${show(from)} and ${show(to)} under the keys ${Object.keys(window).join(", ")}`;
    throw invalid("window", `must be like { from: 30, to: 50 }, with from below to; got ${got}`);
  }
  const end = t[logs.length - 1];
  const fits = STARTS.flatMap((share) => within(share * end, end) ?? []).filter(
    ({ rate, from, to, variation }) => rate * (to - from) >= 1 && variation <= MAX_VARIATION,
  );
  return fits.sort((a, b) => a.variation - b.variation).at(0) ?? null;
}
