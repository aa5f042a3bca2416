/** One step, and the attempts that it takes. */
import { limits } from "../config/limits.js";
import { type TimeMethod, timeMethods } from "../config/time-methods.js";
import type { Solved, Stepper, Work } from "../engine/stepper.js";
import type { Setting } from "../model/setting.js";
import type { Driving } from "./driving.js";
import { createErrorController, type ErrorController, LEAST_FACTOR } from "./error-control.js";
import type { SolverFailure } from "./errors.js";
import { historyKeys } from "./history.js";
import type { History, Stats } from "./result.js";
import type { StepControl } from "./step-control.js";
import { Watch } from "./watch.js";

type Counts = Omit<Stats, keyof Work>;

const exchangeNames = ["massInflow", "absorbedF", "absorbedG"] as const;

export class Stepping {
  readonly counts: Counts;
  /** The mass difference that has come in through the walls, and the masses that have been absorbed. */
  readonly exchange: Pick<Solved, (typeof exchangeNames)[number]>;
  private readonly method: TimeMethod;
  private readonly errorController: ErrorController | undefined;

  constructor(
    run: Setting,
    private readonly control: StepControl,
    readonly watch: Watch | undefined,
    private readonly driving: Driving | undefined,
    earlier?: { stats: Counts; history: History },
  ) {
    const { steps = 0, rejectedSteps = 0, positivityRedos = 0 } = earlier?.stats ?? {};
    this.counts = { steps, rejectedSteps, positivityRedos };
    // An observable may bear the name of a series that the run does not have.
    const own = historyKeys({ ...run.config, observables: {} });
    const [massInflow, absorbedF, absorbedG] = exchangeNames.map((name) =>
      own.includes(name) ? (earlier?.history[name]?.at(-1) ?? 0) : 0,
    );
    this.exchange = { massInflow, absorbedF, absorbedG };
    const { method, tolerance } = run.config.time;
    this.method = method;
    this.errorController = tolerance === null ? undefined : createErrorController(run, tolerance);
  }

  /** Advances the state and the clock, and gives the step; or leaves both, and gives the cause. */
  step(stepper: Stepper, target: number): { dt: number; failure?: SolverFailure } {
    const { control, counts, driving } = this;
    const limit = driving ? Math.min(target, driving.prepareStep(stepper, control)) : target;
    for (let method = this.method; ; counts.rejectedSteps++) {
      const plan = control.plan(limit);
      const { dt } = plan;
      if (counts.steps >= limits.steps) return { dt, failure: "step-limit" };
      driving?.prepareAttempt(stepper, method, control.t, dt);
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
      for (const name of exchangeNames) this.exchange[name] += outcome[name];
      this.watch?.observe(outcome, plan);
      if (decision) control.acceptScaled(plan, decision.factor);
      else control.accept(plan, outcome.iterations);
      counts.steps++;
      return { dt };
    }
  }
}
