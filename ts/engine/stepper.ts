/** One state in WebAssembly memory, and the solver that advances it. */
import { invalid } from "../config/errors.js";
import { stepsOf, type TimeMethod } from "../config/time-methods.js";
import type { Currents } from "../model/inflow.js";
import type { Problem } from "../model/problem.js";
import type { Sources } from "../model/sources/values.js";
import type { Pair } from "../model/state.js";
import { retire, retireIfLarge } from "./instance.js";
import { withProblem } from "./problem.js";
import type * as wasm from "./generated/bindings.js";

export type StepFailure = "no-convergence" | "non-finite" | "out-of-memory" | "trap";

/** A continuation is a step of backward Euler towards a steady state, and may be infinite. */
type Method = TimeMethod | "continuation";

/** A step that awaits `accept`. */
export interface Solved {
  /** Its Newton iterations; those of the hardest stage if there are several. */
  iterations: number;
  /** Under error control, its local error in the norm of errors: see `typicalDensity`. Of a continuation, the relative change. */
  error: number;
  /** Of an exponential step: the reaction's fastest rate, and the norm of the highest modes. */
  stiffness: number;
  tail: number;
  /** Of `dg`: how far a nonlinear state reaches below 0, as a share of its peak. */
  undershoot: number;
  /** The mass difference that came in through the walls during it. */
  massInflow: number;
  /** The masses that were absorbed during it. */
  absorbedF: number;
  absorbedG: number;
  /** The distance from equilibrium after it, in that norm. */
  distance: number;
}

export interface Measures {
  distance: number;
  /** The mass difference of F − F∞. */
  excessMass: number;
  rhoFDistance: number;
  rhoGDistance: number;
}

export interface Work {
  /** Newton iterations, those of failed steps included. */
  newtonIterations: number;
  /** Transport solves of the structured solver, for all velocities and both species. */
  sweeps: number;
  /** Sparse LU factorizations. */
  factorizations: number;
  /** Steps that `auto` handed from `structured` to `sparse-lu`. */
  fallbacks: number;
}

/** The share of `time.tolerance` that exponential steps may spend on leaving out the quadratic term. */
const LINEAR_SHARE = 0.1;

function createSolver(
  core: wasm.Bindings,
  state: wasm.State,
  problem: Problem,
  timeMethod: wasm.TimeMethod,
  hasVaryingSources: boolean,
): wasm.Stepper {
  const { time, solver } = problem.config;
  const { method, maxIterations } = solver;
  const tolerance = stepsOf(time).isExplicit
    ? LINEAR_SHARE * (time.tolerance ?? Number.EPSILON)
    : solver.tolerance;
  const { Auto, Structured, SparseLu } = core.SolverMethod;
  const methods = { auto: Auto, structured: Structured, "sparse-lu": SparseLu };
  const needsDerivative = !stepsOf(time).isPaperScheme || time.tolerance !== null;
  return withProblem(
    core,
    problem,
    (described) =>
      new core.Stepper(
        described,
        state,
        needsDerivative ? timeMethod : undefined,
        methods[method],
        tolerance,
        maxIterations,
      ),
    hasVaryingSources,
  );
}

interface StepperOptions {
  /** Whether each attempt will follow a call of `setSources`. */
  hasVaryingSources?: boolean;
  /** Whether `interpolate` will be called. It takes the memory of one more state. */
  interpolates?: boolean;
}

export class Stepper {
  private readonly state: wasm.State;
  /** What `interpolate` has found, and room for its copy. */
  private readonly between: { state: wasm.State; copy: Pair } | undefined;
  private readonly solver: wasm.Stepper;
  private readonly timeMethods: Record<Method, wasm.TimeMethod>;
  private readonly cells: number;
  private readonly x: Float64Array;
  private readonly reportAddress: number;
  private reportView = new Float64Array(0);
  private hasTrapped = false;

  constructor(
    private readonly core: wasm.Bindings,
    problem: Problem,
    { f, g }: Pair,
    { hasVaryingSources = false, interpolates = false }: StepperOptions = {},
  ) {
    const { nx, nv, vMax } = problem.grid;
    this.cells = nx * nv;
    this.x = problem.grid.x;
    const { BackwardEuler, TrBdf2, Esdirk4, Exponential, Continuation } = core.TimeMethod;
    this.timeMethods = {
      "backward-euler": BackwardEuler,
      "tr-bdf2": TrBdf2,
      esdirk4: Esdirk4,
      exponential: Exponential,
      continuation: Continuation,
    };
    let state: wasm.State | undefined;
    try {
      this.state = state = new core.State(nx, nv, f, g);
      this.solver = createSolver(
        core,
        state,
        problem,
        this.timeMethods[problem.config.time.method],
        hasVaryingSources,
      );
      this.reportAddress = this.solver.report;
      if (interpolates)
        this.between = { state: new core.State(nx, nv, f, g), copy: this.emptyPair() };
    } catch (cause) {
      if (cause instanceof WebAssembly.RuntimeError) {
        retire(core);
        const cure = "dispose of other simulations, or use a coarser grid";
        throw invalid(
          "grid",
          `of ${nx} × ${nv} cells does not fit in the free memory; ${cure}`,
          cause,
        );
      }
      // Every other rule of the core has been checked by now.
      state?.free();
      throw invalid(
        "initial",
        `is so large beside the profiles that its distance from equilibrium overflows; ` +
          `lower grid.vMax (now ${vMax}), or multiply the data by chi1 and chi2`,
        cause,
      );
    }
  }

  /** The shares of a step at which a method takes the sources. The first is 0. */
  stageTimes(method: Method): number[] {
    return this.hasTrapped ? [] : Array.from(this.solver.stageTimes(this.timeMethods[method]));
  }

  /** Sets the sources at the first so many of those times. */
  setSources(stages: Sources[]): void {
    stages.forEach(({ generation, inflows }, stage) => {
      this.solver.setSources(stage, generation, inflows);
    });
  }

  /** For the start of a run and after a jump of its sources: the next step owes nothing to the last. */
  startAfresh(): void {
    if (!this.hasTrapped) this.solver.startAfresh(this.state);
  }

  /** Solves a step, and leaves the state as it is. Only a method with stages can end `"negative"`. */
  attempt(method: Method, dt: number): Solved | StepFailure | "negative" {
    if (this.hasTrapped) return "trap";
    const { solver, state } = this;
    const { Outcome } = this.core;
    let outcome: wasm.Outcome;
    try {
      outcome = solver.attempt(state, this.timeMethods[method], dt);
    } catch {
      this.hasTrapped = true;
      retire(this.core);
      return "trap";
    }
    if (outcome === Outcome.NoConvergence) return "no-convergence";
    if (outcome === Outcome.OutOfMemory) return "out-of-memory";
    if (outcome === Outcome.Negative) return "negative";
    if (outcome !== Outcome.Solved) return "non-finite";
    const { report } = this;
    return {
      iterations: report[0],
      error: report[1],
      stiffness: report[2],
      tail: report[3],
      undershoot: report[4],
      massInflow: report[5],
      absorbedF: report[6],
      absorbedG: report[7],
      distance: report[8],
    };
  }

  /** Moves on to the end of the solved step. */
  accept(): void {
    this.solver.accept(this.state);
  }

  /** Plain memory, so it can be read even after a trap. A view empties when the memory grows. */
  private get report(): Float64Array {
    if (this.reportView.length === 0) {
      this.reportView = new Float64Array(this.core.memory.buffer, this.reportAddress, 22);
    }
    return this.reportView;
  }

  measures(): Measures {
    const { report } = this;
    return {
      distance: report[9],
      excessMass: report[10],
      rhoFDistance: report[11],
      rhoGDistance: report[12],
    };
  }

  currents(): Currents {
    const { report } = this;
    return { left: { f: report[13], g: report[14] }, right: { f: report[15], g: report[16] } };
  }

  /** The largest |∂f/∂t| or |∂g/∂t|, over the peak of that species. */
  residual(): number {
    return this.hasTrapped ? NaN : this.solver.residual(this.state);
  }

  /** After an attempt that failed: the x at which its last iterate had the most negative density, if it had one. */
  negativePlace(): number | undefined {
    const node = this.hasTrapped ? undefined : this.solver.mostNegativeNode();
    return node === undefined ? undefined : this.x[node];
  }

  work(): Work {
    const [newtonIterations, sweeps, factorizations, fallbacks] = this.report.subarray(17);
    return { newtonIterations, sweeps, factorizations, fallbacks };
  }

  /** The equations on which Newton's iteration has given up, those of a homotopy included. */
  failedSolves(): number {
    return this.report[21];
  }

  /** What the solver carries over from earlier steps. It decides the last bits of the next ones. */
  warmStart(): Float64Array {
    return this.hasTrapped ? new Float64Array(0) : this.solver.warmStart();
  }

  /** Takes up a `warmStart`. One that does not fit, as from another release, is ignored. */
  restore(warmStart: Float64Array): void {
    this.solver.restore(this.state, warmStart);
  }

  /** Copies of the unknowns. */
  unknowns(): Pair {
    // Only implicit steps can trap, and they leave nothing to catch up on.
    if (!this.hasTrapped) this.solver.synchronize(this.state);
    return this.read(this.state, this.emptyPair());
  }

  /**
   * The dense output at a share of the step that has just been accepted: its currents, for the sources that
   * were last set at stage 0, and a way to its unknowns. The next call overwrites those.
   */
  interpolate(share: number): { currents: Currents; unknowns: () => Pair } {
    const { between } = this;
    if (!between) throw new Error("this stepper was not made to interpolate");
    const [leftF, leftG, rightF, rightG] = this.solver.interpolate(
      this.state,
      share,
      between.state,
    );
    return {
      currents: { left: { f: leftF, g: leftG }, right: { f: rightF, g: rightG } },
      unknowns: () => this.read(between.state, between.copy),
    };
  }

  private emptyPair(): Pair {
    return { f: new Float64Array(this.cells), g: new Float64Array(this.cells) };
  }

  private read(state: wasm.State, copy: Pair): Pair {
    [copy.f, copy.g].forEach((values, species) => {
      for (let start = 0; start < values.length;) {
        const count = state.read(species, start);
        values.set(new Float64Array(this.core.memory.buffer, state.window, count), start);
        start += count;
      }
    });
    return copy;
  }

  dispose(): void {
    // A trap leaves both objects borrowed. They go with their instance.
    if (this.hasTrapped) return;
    this.solver.free();
    this.state.free();
    this.between?.state.free();
    retireIfLarge(this.core);
  }
}
