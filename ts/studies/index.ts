/** `kinreact/studies`: answers to an accuracy, convergence studies and parameter sweeps, in Node and in browsers. */
export { type Accuracy, solve, type SolveOptions } from "../index.js";
export type { Range } from "./axes.js";
export { converge, type ConvergeOptions, type Convergence } from "./convergence.js";
export type { DensityErrors, NormErrors } from "./density-errors.js";
export type { Estimate } from "./extrapolation.js";
export { type Sweep, sweep, type SweepOptions, type SweepRow } from "./sweep.js";
