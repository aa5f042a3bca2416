import { simulate } from "./answers/simulate.js";
import { lendCore } from "./engine/instance.js";

export type { SearchProgress } from "./accuracy/finding.js";
export { decayModes, type DecayModesOptions } from "./answers/decay-modes.js";
export { type RestoreOptions, restoreSimulation } from "./answers/restore.js";
export {
  type CreateOptions,
  createSimulation,
  simulate,
  type SimulateOptions,
} from "./answers/simulate.js";
export { searchFor, solve, type SolveOptions } from "./answers/solve.js";
export { spectrum } from "./answers/spectrum.js";
export { type SteadyOptions, steadyState } from "./answers/steady-state.js";
export { ConfigError } from "./config/errors.js";
export { presets } from "./config/presets.js";
export type { ResolvedConfig } from "./config/resolve.js";
export type { Config } from "./config/schema.js";
export * as diagnostics from "./diagnostics/public.js";
export type { ModeSpectrum } from "./diagnostics/exact-rate.js";
export { saveSimulation } from "./simulation/checkpoint/checkpoint.js";
export type { State } from "./model/state.js";
export { equationRate, type EquationRateOptions } from "./simulation/equation-rate.js";
export { AbortError, SolverError } from "./simulation/errors.js";
export type { RunOptions, Simulation, SimulationOptions } from "./simulation/interface.js";
export type {
  Accuracy,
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
export type { SpectrumOptions } from "./simulation/spectrum.js";

lendCore(simulate);
