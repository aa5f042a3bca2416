export { ConfigError } from "./config/errors.js";
export { presets } from "./config/presets.js";
export type { ResolvedConfig } from "./config/resolve.js";
export type { Config } from "./config/schema.js";
export { AbortError, SolverError } from "./simulation/errors.js";
export type { History, Result, State, Stats, StepInfo, Warning } from "./simulation/result.js";
export { simulate, type SimulateOptions } from "./simulation/simulate.js";
export { createSimulation, type Simulation } from "./simulation/simulation.js";
