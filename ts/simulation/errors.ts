import { brief } from "../config/errors.js";
import { count, limits } from "../config/limits.js";
import type { StepFailure } from "../engine/stepper.js";
import type { Result } from "./result.js";

export type SolverFailure = StepFailure | "step-limit";

function explain(cause: SolverFailure, { config }: Result): string {
  switch (cause) {
    case "no-convergence": {
      const flux = config.flux === "centered" ? ", a monotone flux" : "";
      return (
        `Newton did not converge within solver.maxIterations = ${config.solver.maxIterations}; ` +
        `try a smaller time.dt${flux} or more iterations`
      );
    }
    case "non-finite":
      return "a value overflowed; try a smaller time.dt or smaller data";
    case "out-of-memory":
      return 'the LU factors do not fit in memory; set solver.method to "structured"';
    case "trap":
      return "the WebAssembly core stopped, most likely for want of memory; try a coarser grid";
    case "step-limit":
      return `the limit of ${count(limits.steps)} steps was reached; take larger steps`;
  }
}

/** A step could not be solved. */
export class SolverError extends Error {
  override readonly name = "SolverError";
  /** The last time that was reached. */
  readonly t: number;
  override readonly cause: SolverFailure;
  /** The result up to `t`. */
  readonly partial: Result;

  constructor(cause: SolverFailure, dt: number, partial: Result) {
    const { t } = partial.final;
    super(`the step of ${brief(dt)} from t = ${brief(t)} failed: ${explain(cause, partial)}`);
    this.t = t;
    this.cause = cause;
    this.partial = partial;
  }
}

/** A run was cancelled through its `signal`, whose reason is the `cause`. */
export class AbortError extends Error {
  override readonly name = "AbortError";
  /** The last time that was reached. */
  readonly t: number;
  /** The result up to `t`. */
  readonly partial: Result;

  constructor(cause: unknown, partial: Result) {
    super(`the simulation was cancelled at t = ${brief(partial.final.t)}`, { cause });
    this.t = partial.final.t;
    this.partial = partial;
  }
}
