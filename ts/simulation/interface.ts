/** A simulation as its users see it. */
import type { Nodes } from "../model/grid.js";
import type { State } from "../model/state.js";
import type { Result, StepInfo } from "./result.js";

export interface SimulationOptions {
  /** Takes each snapshot as it comes. The result then keeps none, so memory does not grow. */
  onSnapshot?: ((state: State) => void) | undefined;
}

export interface RunOptions {
  /** Called after each step. */
  onStep?: ((step: StepInfo) => void) | undefined;
  /** Cancels the run, which then rejects with an `AbortError` that holds the result so far. */
  signal?: AbortSignal | undefined;
}

/** A simulation that its caller advances. Dispose of it to free its memory at once. */
export interface Simulation
  extends
    Disposable,
    Readonly<
      Pick<
        Result,
        "rhoInf" | "rhoGInf" | "steady" | keyof Nodes | "chi1" | "chi2" | "config" | "warnings"
      >
    > {
  /** The present time. */
  readonly t: number;
  /** Whether `time.end` has been reached. Steps may go on past it. */
  readonly done: boolean;
  /** Takes one step. After a `SolverError` the state is as it was before. */
  step(): StepInfo;
  /** Takes steps up to exactly this time. */
  advanceTo(t: number): void;
  /** Takes steps up to `time.end`, and yields to the event loop now and then. */
  run(options?: RunOptions): Promise<Result>;
  /** A copy of the present state. */
  state(): State;
  /** The result so far. */
  result(): Result;
  dispose(): void;
}
