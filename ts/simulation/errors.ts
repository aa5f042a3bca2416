import { brief, show } from "../config/errors.js";
import { count, limits } from "../config/limits.js";
import { spaceOf } from "../config/space.js";
import { stepsOf } from "../config/time-methods.js";
import type { StepFailure } from "../engine/stepper.js";
import type { Result } from "./result.js";

export type SolverFailure = StepFailure | "step-limit" | "tolerance";

export function explainFailure(cause: SolverFailure, config: Result["config"]): string {
  if (stepsOf(config.time).isExplicit && /^(non-finite|tolerance)$/.test(cause)) {
    const smaller = config.time.tolerance === null ? "set time.tolerance" : "raise grid.nx";
    return (
      `the explicit steps blew up, as on a stiff reaction or on rough data; ${smaller}, or set ` +
      `space.method to "dg" or "finite-volume"`
    );
  }
  switch (cause) {
    case "no-convergence": {
      const flux =
        config.flux === "centered" && spaceOf(config).isPaperScheme ? ", a monotone flux" : "";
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
      return `the limit of ${count(limits.steps)} steps was reached; ${config.time.tolerance ? "raise time.tolerance" : "take larger steps"}`;
    case "tolerance":
      return (
        `no step meets time.tolerance = ${show(config.time.tolerance)}, as when the solution ` +
        `blows up; try a monotone flux or a finer grid`
      );
  }
}

/** Why a method that keeps no sign has found no solution, and the cure. */
export function explainNegativeDensity(x: number, config: Result["config"]): string {
  const monotone = spaceOf(config).isHighOrder
    ? 'space.method to "finite-volume" and flux to "upwind"'
    : 'flux to "upwind"';
  return (
    `Newton did not converge, and a density turns negative at x = ${brief(x, 4)}, as at a front that ` +
    `the cells do not resolve; put smaller cells there with grid.faces, or set ${monotone}, which keeps ` +
    `f and g positive`
  );
}

/** Node prints all the enumerable fields of an uncaught error, and a result fills thousands of lines. */
function hidePartial(error: Error): void {
  Object.defineProperty(error, "partial", { enumerable: false });
}

/** A step, a steady state or the eigenvalues of a mode, could not be solved for. */
export class SolverError<SoFar = Result> extends Error {
  override readonly name = "SolverError";
  /** Where a density turned negative, if that is why there is no solution. Cells there should be smaller. */
  declare readonly x?: number;

  constructor(
    message: string,
    override readonly cause: SolverFailure,
    /** The last time that was reached; 0 for a spectrum or a steady state. */
    readonly t: number,
    /** The result so far. */
    readonly partial: SoFar,
    x?: number,
  ) {
    super(message);
    if (x !== undefined) this.x = x;
    hidePartial(this);
  }
}

/** @param x See `SolverError`. */
export function stepFailed(
  cause: SolverFailure,
  dt: number,
  partial: Result,
  x?: number,
): SolverError {
  const { config, final } = partial;
  const step = `the step of ${brief(dt)} from t = ${brief(final.t)}`;
  const reason =
    x === undefined ? explainFailure(cause, config) : explainNegativeDensity(x, config);
  return new SolverError(`${step} failed: ${reason}`, cause, final.t, partial, x);
}

/** Work was cancelled through its `signal`, whose reason is the `cause`. */
export class AbortError<SoFar = Result> extends Error {
  override readonly name = "AbortError";

  constructor(
    message: string,
    cause: unknown,
    /** The result so far. */
    readonly partial: SoFar,
  ) {
    super(message, { cause });
    hidePartial(this);
  }
}
