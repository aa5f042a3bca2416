import { lendCore } from "./engine/instance.js";
import { simulate } from "./simulation/simulate.js";

export { ConfigError } from "./config/errors.js";
export { presets } from "./config/presets.js";
export type { ResolvedConfig } from "./config/resolve.js";
export type { Config } from "./config/schema.js";
export * as diagnostics from "./diagnostics/public.js";
export type { ModeSpectrum } from "./diagnostics/exact-rate.js";
export {
  restoreSimulation,
  type RestoreOptions,
  saveSimulation,
} from "./simulation/checkpoint/checkpoint.js";
export { decayModes, type DecayModesOptions } from "./simulation/decay-modes/decay-modes.js";
export type { State } from "./model/state.js";
export { equationRate, type EquationRateOptions } from "./simulation/equation-rate.js";
export { AbortError, SolverError } from "./simulation/errors.js";
export type { RunOptions, Simulation, SimulationOptions } from "./simulation/interface.js";
export type {
  Curves,
  DecayMode,
  DecayModes,
  EquationRate,
  History,
  Result,
  Spectrum,
  Stats,
  SteadyState,
  StepInfo,
  Warning,
} from "./simulation/result.js";
export { simulate, type SimulateOptions } from "./simulation/simulate.js";
export { createSimulation } from "./simulation/simulation.js";
export { spectrum, type SpectrumOptions } from "./simulation/spectrum.js";
export { type SteadyOptions, steadyState } from "./simulation/steady/steady-state.js";

lendCore(simulate);
