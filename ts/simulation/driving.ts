/** Gives the steps of a run the sources that depend on time. */
import type { TimeMethod } from "../config/time-methods.js";
import type { Stepper } from "../engine/stepper.js";
import type { Equations } from "../model/setting.js";
import { Timeline } from "../model/sources/timeline.js";
import { requireValidSources, sourcesAt, stageSources } from "../model/sources/values.js";
import type { StepControl } from "./step-control.js";

export class Driving {
  private readonly timeline: Timeline;

  constructor(private readonly equations: Equations) {
    this.timeline = new Timeline(equations.config);
    requireValidSources(equations);
  }

  /** Makes the currents of a new run those at t = 0. */
  start(stepper: Stepper): void {
    stepper.setSources([sourcesAt(this.equations, Number.MIN_VALUE)]);
    stepper.startAfresh();
  }

  /** Gets ready for the next step, and gives the time that it must not pass. */
  prepareStep(stepper: Stepper, control: StepControl): number {
    const limit = this.timeline.limitFrom(control.t);
    if (this.timeline.jumpsAt(control.t)) {
      stepper.startAfresh();
      control.startAfresh();
    }
    return limit;
  }

  jumpsAt(time: number): boolean {
    return this.timeline.jumpsAt(time);
  }

  /** Makes the currents of the dense output those at this share of a step. */
  prepareSample(stepper: Stepper, start: number, dt: number, share: number): void {
    const piece = this.timeline.pieceAt(start);
    stepper.setSources(stageSources(this.equations, piece, { start, dt }, [share]));
  }

  prepareAttempt(stepper: Stepper, method: TimeMethod, start: number, dt: number): void {
    const piece = this.timeline.pieceAt(start);
    stepper.setSources(
      stageSources(this.equations, piece, { start, dt }, stepper.stageTimes(method)),
    );
  }
}
