/** `simulate` without WebAssembly: the package's own set-up and step control around a contender. */
import { resolve } from "../../../ts/config/resolve.js";
import type { Config } from "../../../ts/config/schema.js";
import { snapshotTimes } from "../../../ts/config/time.js";
import { discretize } from "../../../ts/model/problem.js";
import { createErrorController } from "../../../ts/simulation/error-control.js";
import { Recorder } from "../../../ts/simulation/history.js";
import type { History } from "../../../ts/simulation/result.js";
import { StepControl } from "../../../ts/simulation/step-control.js";
import { Fourier } from "./fourier.js";
import { dot } from "./gmres.js";
import { createScheme, rearrange } from "./scheme.js";
import { Structured } from "./structured.js";

export interface Outcome {
  /** The unknowns at each snapshot and at the end. */
  states: { f: Float64Array; g: Float64Array }[];
  history: History;
  transportSolves: number;
}

export function runTypeScript(config: Config): Outcome {
  const { problem, unknowns } = discretize(resolve(config));
  const { time, solver: options } = problem.config;
  const scheme = createScheme(problem);
  const state = [unknowns.f, unknowns.g].map((values) => rearrange(scheme, values, false));
  const solver = new Structured(scheme, state, options.tolerance);
  const control = new StepControl(time);
  const recorder = new Recorder(problem.config);
  const record = (): void => {
    const [f, g] = solver.deviations;
    let excess = 0;
    for (let i = 0; i < scheme.nx; i++) excess += f[i] - g[i];
    recorder.record({
      t: control.t,
      distance: solver.distance,
      massDifference: problem.equilibrium.massDifference + scheme.dx * excess,
      rhoFDistance: Math.sqrt(scheme.dx * dot(f, f)),
      rhoGDistance: Math.sqrt(scheme.dx * dot(g, g)),
    });
  };

  record();
  const states = [...snapshotTimes(time), time.end].map((target) => {
    while (!control.reaches(target)) {
      const plan = control.plan(target);
      control.accept(plan, solver.step(plan.dt));
      record();
    }
    const [f, g] = solver.state.map((field) => rearrange(scheme, field, true));
    return { f, g };
  });
  return { states, history: recorder.history(), transportSolves: solver.transportSolves };
}

/** It records the distance alone, and takes no snapshots. */
export function runFourier(
  config: Config,
): Pick<Outcome, "states"> & { history: Pick<History, "distance"> } {
  const { problem, unknowns } = discretize(resolve(config));
  const { time } = problem.config;
  const solver = new Fourier(problem, unknowns);
  const control = new StepControl(time);
  const decide = createErrorController(problem, time.tolerance ?? Infinity);
  const distances = [];
  while (!control.reaches(time.end)) {
    const plan = control.plan(time.end);
    const solved = solver.attempt(plan.dt);
    const { isAccepted, factor } = decide(solved, "exponential", plan.dt);
    if (isAccepted) {
      solver.accept();
      control.acceptScaled(plan, factor);
      distances.push(solved.distance);
    } else if (!control.shrink(plan, factor)) throw new Error("no step meets the tolerance");
  }
  return { states: [solver.state()], history: { distance: Float64Array.from(distances) } };
}
