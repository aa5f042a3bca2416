/** Collects the observables and the currents at the times of the curves, as the steps pass those. */
import { stepsOf } from "../../config/time-methods.js";
import { roundOff } from "../../config/times.js";
import { createObserver } from "../../diagnostics/observables.js";
import type { Stepper } from "../../engine/stepper.js";
import type { Currents } from "../../model/inflow.js";
import type { Problem } from "../../model/problem.js";
import { knownDigits } from "../currents.js";
import type { Driving } from "../driving.js";
import { currentSeries } from "../history.js";
import type { Curves, History } from "../result.js";
import { toState } from "../states.js";
import { curveNames, curveTimes } from "./times.js";
import { type Sampler, withinStep } from "./within-step.js";

/** Values at a time by their names, among them those of the curves. */
type Values = { t: number } & Partial<Record<string, number>>;

export class CurveRecorder {
  private readonly names: string[];
  private readonly times: number[];
  /** The times that have passed, and each series at them. */
  private readonly passed: number[];
  private readonly columns: number[][];
  private readonly observe;
  /** The index of the next of `times`. */
  private next = 0;
  /** The values after the last step. */
  private latest: Values | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly driving: Driving | undefined,
    past?: { curves: Curves; history: History },
  ) {
    const { config } = problem;
    this.names = curveNames(config);
    this.times = curveTimes(config);
    this.passed = Array.from(past?.curves.t ?? []);
    this.columns = this.names.map((name) => Array.from(past?.curves[name] ?? []));
    this.observe = config.observables && createObserver(problem);
    if (!past) return;
    const last = ["t", ...this.names].map((name) => [name, past.history[name].at(-1)]);
    this.latest = Object.fromEntries(last) as Values;
    this.passTimes(this.latest.t);
  }

  /**
   * Takes note of the start of a run, or of the step that the stepper has just accepted.
   * @param roundings Those of the currents, if a wall is open.
   */
  record(last: Values, stepper: Stepper, roundings: Currents | undefined): void {
    const first = this.latest ?? last;
    this.latest = last;
    const times = this.passTimes(last.t);
    for (const t of times) this.passed.push(t);
    if (times.length === 0 || this.names.length === 0) return;

    const dt = last.t - first.t;
    const sample = (share: number): Values => {
      const t = first.t + share * dt;
      if (roundings) this.driving?.prepareSample(stepper, first.t, dt, share);
      const { currents, unknowns } = stepper.interpolate(share);
      return {
        t,
        ...(roundings && currentSeries(knownDigits(currents, roundings))),
        ...this.observe?.(toState(this.problem, unknowns(), t)),
      };
    };
    const rowAt: Sampler = (share) => {
      // A current jumps with its inflow, so the last step may have ended on another.
      const isFirst = share === 0 && !this.driving?.jumpsAt(first.t);
      const values = share === 1 || dt === 0 ? last : isFirst ? first : sample(share);
      return this.names.map((name) => values[name] ?? NaN);
    };
    const { time } = this.problem.config;
    const tolerance = time.tolerance ?? Number.EPSILON;
    const valuesAt = withinStep(rowAt, times.length, stepsOf(time).denseDegree, tolerance);
    for (const t of times) {
      const share = last.t - t <= roundOff(t) ? 1 : (t - first.t) / dt;
      valuesAt(share).forEach((value, n) => this.columns[n].push(value));
    }
  }

  curves(): Curves {
    const series = this.names.map((name, n): [string, Float64Array] => [
      name,
      Float64Array.from(this.columns[n]),
    ]);
    return { t: Float64Array.from(this.passed), ...Object.fromEntries(series) };
  }

  /** Gives the times that were still to come, up to this one. */
  private passTimes(t: number): number[] {
    const first = this.next;
    while (this.next < this.times.length && this.times[this.next] <= t + roundOff(t)) this.next++;
    return this.times.slice(first, this.next);
  }
}
