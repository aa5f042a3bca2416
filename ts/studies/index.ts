/** `kinreact/studies`: convergence studies and parameter sweeps, in Node and in browsers. */
export type { Range } from "./axes.js";
export { converge, type ConvergeOptions, type Convergence } from "./convergence.js";
export type { Estimate } from "./extrapolation.js";
export { type Sweep, sweep, type SweepOptions, type SweepRow } from "./sweep.js";
