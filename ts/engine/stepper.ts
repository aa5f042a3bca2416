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
  /** Copied out after each step, because a solver that has trapped cannot be asked. */
  work: Work = { newtonIterations: 0, sweeps: 0, factorizations: 0, fallbacks: 0 };
  private readonly state: wasm.State;
  private readonly solver: wasm.Stepper;
  private readonly cells: number;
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
    const { newton_iterations: newtonIterations, sweeps, factorizations, fallbacks } = solver;
    this.work = { newtonIterations, sweeps, factorizations, fallbacks };
    if (outcome === Outcome.NoConvergence) return "no-convergence";
    if (outcome === Outcome.OutOfMemory) return "out-of-memory";
    if (outcome !== Outcome.Solved) return "non-finite";
    solver.accept(state);
    return solver.iterations;
  }

  measures(): Measures {
    const { solver } = this;
    return {
      distance: solver.distance,
      excessMass: solver.excess_mass,
      rhoFDistance: solver.rho_f_distance,
      rhoGDistance: solver.rho_g_distance,
    };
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
