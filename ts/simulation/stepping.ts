/** One step, and the attempts that it takes. */
import { limits } from "../config/limits.js";
import { type TimeMethod, timeMethods } from "../config/time-methods.js";
import type { Stepper, Work } from "../engine/stepper.js";
import type { Setting } from "../model/setting.js";
import { createErrorController, type ErrorController, LEAST_FACTOR } from "./error-control.js";
import type { SolverFailure } from "./errors.js";
import type { History, Stats } from "./result.js";
import type { StepControl } from "./step-control.js";
import { Watch } from "./watch.js";

type Counts = Omit<Stats, keyof Work>;

export class Stepping {
  readonly counts: Counts;
  /** The mass difference that has come in through the walls. */
  massInflow: number;
  private readonly method: TimeMethod;
  private readonly errorController: ErrorController | undefined;

  constructor(
    run: Setting,
    private readonly control: StepControl,
    readonly watch: Watch | undefined,
    earlier?: { stats: Counts; history: History },
  ) {
    const { steps = 0, rejectedSteps = 0, positivityRedos = 0 } = earlier?.stats ?? {};
    this.counts = { steps, rejectedSteps, positivityRedos };
    this.massInflow = earlier?.history.massInflow?.at(-1) ?? 0;
    const { method, tolerance } = run.config.time;
    this.method = method;
    this.errorController = tolerance === null ? undefined : createErrorController(run, tolerance);
  }

  /** Advances the state and the clock, and gives the step; or leaves both, and gives the cause. */
  step(stepper: Stepper, target: number): { dt: number; failure?: SolverFailure } {
    const { control, counts } = this;
    for (let method = this.method; ; counts.rejectedSteps++) {
      const plan = control.plan(target);
      const { dt } = plan;
      if (counts.steps >= limits.steps) return { dt, failure: "step-limit" };
      const outcome = stepper.attempt(method, dt);
      if (outcome === "trap" || outcome === "out-of-memory") return { dt, failure: outcome };

      if (typeof outcome === "string" && timeMethods[method].isExplicit) {
        if (this.errorController && control.shrink(plan, LEAST_FACTOR)) continue;
        return { dt, failure: "non-finite" };
      }
      if (typeof outcome === "string") {
        if (outcome === "negative") counts.positivityRedos++;
        if (control.reject(plan)) continue;
        if (timeMethods[method].isPaperScheme && outcome !== "negative")
          return { dt, failure: outcome };
        method = "backward-euler";
        continue;
      }

      const decision = this.errorController?.(outcome, method, dt);
      if (decision && !decision.isAccepted) {
        if (!control.shrink(plan, decision.factor)) return { dt, failure: "tolerance" };
        method = this.method;
        continue;
      }
      stepper.accept();
      this.massInflow += outcome.massInflow;
      this.watch?.observe(outcome, plan);
      if (decision) control.acceptScaled(plan, decision.factor);
      else control.accept(plan, outcome.iterations);
      counts.steps++;
      return { dt };
    }
  }
}
