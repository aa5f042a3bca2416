/** One state in WebAssembly memory, and the solver that advances it. */
import { invalid } from "../config/errors.js";
import type { Problem } from "../model/problem.js";
import type { Pair } from "../model/state.js";
import type * as wasm from "./generated/bindings.js";
import { retire, retireIfLarge } from "./instance.js";
import { withProblem } from "./problem.js";

export type StepFailure = "no-convergence" | "non-finite" | "out-of-memory" | "trap";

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
  /** Solves of the structured solver along x, for all velocities and both species. */
  sweeps: number;
  /** Sparse LU factorizations. */
  factorizations: number;
  /** Steps that `auto` handed from `structured` to `sparse-lu`. */
  fallbacks: number;
}

function createSolver(core: wasm.Bindings, state: wasm.State, problem: Problem): wasm.Stepper {
  const { method, tolerance, maxIterations } = problem.config.solver;
  const { Auto, Structured, SparseLu } = core.Method;
  const methods = { auto: Auto, structured: Structured, "sparse-lu": SparseLu };
  return withProblem(
    core,
    problem,
    (described) => new core.Stepper(described, state, methods[method], tolerance, maxIterations),
  );
}

export class Stepper {
  private readonly state: wasm.State;
  private readonly solver: wasm.Stepper;
  private readonly cells: number;
  private readonly reportAddress: number;
  private reportView = new Float64Array(0);
  private hasTrapped = false;

  constructor(
    private readonly core: wasm.Bindings,
    problem: Problem,
    { f, g }: Pair,
  ) {
    const { nx, nv, vMax } = problem.grid;
    this.cells = nx * nv;
    let state: wasm.State | undefined;
    try {
      this.state = state = new core.State(nx, nv, f, g);
      this.solver = createSolver(core, state, problem);
      this.reportAddress = this.solver.report;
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

  /** Takes a step and gives its Newton iterations, or fails and leaves the state as it was. */
  step(dt: number): number | StepFailure {
    if (this.hasTrapped) return "trap";
    const { solver, state } = this;
    const { Outcome } = this.core;
    let outcome: wasm.Outcome;
    try {
      outcome = solver.attempt(state, dt);
    } catch {
      this.hasTrapped = true;
      retire(this.core);
      return "trap";
    }
    if (outcome === Outcome.NoConvergence) return "no-convergence";
    if (outcome === Outcome.OutOfMemory) return "out-of-memory";
    if (outcome !== Outcome.Solved) return "non-finite";
    solver.accept(state);
    return this.report[0];
  }

  /** Plain memory, so it can be read even after a trap. A view empties when the memory grows. */
  private get report(): Float64Array {
    if (this.reportView.length === 0) {
      this.reportView = new Float64Array(this.core.memory.buffer, this.reportAddress, 9);
    }
    return this.reportView;
  }

  measures(): Measures {
    const { report } = this;
    return {
      distance: report[1],
      excessMass: report[2],
      rhoFDistance: report[3],
      rhoGDistance: report[4],
    };
  }

  work(): Work {
    const [newtonIterations, sweeps, factorizations, fallbacks] = this.report.subarray(5);
    return { newtonIterations, sweeps, factorizations, fallbacks };
  }

  /** What the solver remembers of earlier steps. It decides the last bits of the next ones. */
  memory(): Float64Array {
    return this.hasTrapped ? new Float64Array(0) : this.solver.memory();
  }

  /** Takes up a `memory`. One that does not fit, as from another release, is ignored. */
  recall(memory: Float64Array): void {
    this.solver.recall(this.state, memory);
  }

  /** Copies of the unknowns. */
  unknowns(): Pair {
    const [f, g] = [0, 1].map((species) => {
      const values = new Float64Array(this.cells);
      for (let start = 0; start < values.length;) {
        const count = this.state.read(species, start);
        values.set(new Float64Array(this.core.memory.buffer, this.state.window, count), start);
        start += count;
      }
      return values;
    });
    return { f, g };
  }

  dispose(): void {
    // A trap leaves both objects borrowed. They go with their instance.
    if (this.hasTrapped) return;
    this.solver.free();
    this.state.free();
    retireIfLarge(this.core);
  }
}
