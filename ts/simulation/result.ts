/** What a simulation and a spectrum hand to their user. */
import type { Warning } from "../config/errors.js";
import type { ResolvedConfig } from "../config/resolve.js";
import type { SeriesName } from "../config/schema.js";
import type { ModeSpectrum, SlowestRates } from "../diagnostics/exact-rate.js";
import type { Work } from "../engine/stepper.js";
import type { Nodes } from "../model/grid.js";
import type { Currents } from "../model/inflow.js";
import type { Setting } from "../model/setting.js";
import type { State } from "../model/state.js";

export type { Warning };

/** Σ w v f or Σ w v g through a wall, positive to the right. */
export type CurrentName = `${"left" | "right"}Current${"F" | "G"}`;

/**
 * What is measured at t = 0 and after each step, with the series that `diagnostics` names, and the
 * currents if a wall is open.
 */
export interface Measurement extends Partial<Record<SeriesName | CurrentName, number>> {
  t: number;
  /** ‖F − F∞‖ in the paper's weighted norm. */
  distance: number;
  /** ∬ (f − g) dx dv, which the scheme conserves but for open walls and absorption. */
  massDifference: number;
  /** How much of that has come in through open walls since t = 0. */
  massInflow?: number;
  /** With `absorption`: the mass of f that has been absorbed since t = 0. */
  absorbedF?: number;
  /** The same for g. */
  absorbedG?: number;
  /** The L² distance of ρ_f from that of F∞. */
  rhoFDistance: number;
  /** The same for ρ_g. */
  rhoGDistance: number;
}

/** Each measurement as a series, and each of the `observables` under its name. */
export type History = { [Key in keyof Measurement]: Float64Array } & Record<string, Float64Array>;

/** The times of `time.curveAt` that were reached; and at those, each of the `observables`, and the currents if a wall is open. */
export type Curves = { t: Float64Array } & Partial<Record<CurrentName, Float64Array>> &
  Record<string, Float64Array>;

/** A step that has just been taken. It also has each of the `observables`, under its name. */
export interface StepInfo extends Measurement {
  /** Its number, counted from 1. */
  step: number;
  /** Its size. */
  dt: number;
  /** t / `time.end`, at most 1. */
  progress: number;
}

export interface Stats extends Work {
  steps: number;
  /** Attempts that were thrown away: they failed, missed the tolerance or lost positivity. */
  rejectedSteps: number;
  /** Those of TR-BDF2 or ESDIRK4 that lost positivity, and were redone smaller or by backward Euler. */
  positivityRedos: number;
}

/** By the names of the series, the spans of time in which they are known. */
export type Agreement = Record<string, [from: number, to: number][]>;

/** What an answer has if its method was chosen for an accuracy. */
export interface Accuracy {
  /** The one that was asked for. */
  accuracy: number;
  /** The estimated error in each direction; those that were refined together share theirs equally. Their sum is within `accuracy`, or there is a warning. */
  error: Record<"x" | "v" | "time", number>;
  /** The keys of the configuration that were set aside. */
  overridden: string[];
  /** How many runs it took. */
  runs: number;
  /** Of a run: when its distances and its `diagnostics` agree with those of a coarser run to 10%. */
  known?: Agreement;
}

export interface Spectrum extends SlowestRates {
  rhoInf: number;
  /** The step of `discreteRate`: `time.dtMax`, or else `time.dt`. It is 0 in the equation's spectrum. */
  dt: number;
  /** In ascending order. */
  modes: ModeSpectrum[];
  /** Only in the equation's spectrum, which meets it: the accuracy that was asked for. */
  accuracy?: number;
  /** Only there too: the rate at the edge of the continuous spectrum. */
  edge?: number;
  warnings: Warning[];
}

export interface EquationRate {
  /** The rate at which the distance from equilibrium decays in the end. */
  rate: number;
  /** The Fourier mode that has it; null if the continuous spectrum sets it. */
  mode: number | null;
  /** The rate at the edge of the continuous spectrum: that at which the longer-lived species collides. */
  edge: number;
  rhoInf: number;
  warnings: Warning[];
}

/** What a run and a steady state both tell of their equations. */
interface Solution extends Nodes, Partial<Accuracy> {
  /** The mean density ρ∞* of f in F∞, and that of g: in the paper's equations, its reciprocal. */
  rhoInf: number;
  rhoGInf: number;
  /** F∞, at t = ∞. It is absent where it is uniform, and so those densities times the profiles. */
  steady?: State;
  /** The profiles at `v`, scaled to unit mass. */
  chi1: Float64Array;
  chi2: Float64Array;
  config: ResolvedConfig;
  warnings: Warning[];
}

export interface Result extends Solution, Pick<Setting, "negligible"> {
  final: State;
  /** One for each time of `time.saveAt` that was reached, in order. */
  snapshots: State[];
  history: History;
  curves: Curves;
  /**
   * The largest error of the balance of mass: the change of the mass difference, less what crossed the walls and what
   * was absorbed. It is a share of the total mass and all that was absorbed.
   */
  massDrift: number;
  stats: Stats;
}

/** A perturbation of f and g, indexed as a state is, and its densities. */
export type Shape = Pick<State, "f" | "g" | "rhoF" | "rhoG">;

/** F − F∞ = exp(−rate t) (shape cos(frequency t) − `imaginary` sin(frequency t)). The peak density of the shape is 1. */
export interface DecayMode extends Shape {
  rate: number;
  /** An angular frequency; 0 if it does not oscillate, and it then has no `imaginary`. */
  frequency: number;
  imaginary?: Shape;
  /** ‖A F − μ F‖ / ‖μ F‖, for the linearized equations A and the eigenvalue μ. */
  residual: number;
  /** About how far the eigenvalue of this grid may be off, as a share of it. If it is ill-conditioned and has no digit, `rate` and `frequency` are NaN. */
  uncertainty: number;
}

export interface DecayModes extends Solution {
  /** That of the slowest mode; or `edge`, if the equation has no mode. */
  rate: number;
  /** The least collision rate, at which the equation's continuous spectrum begins. */
  edge: number;
  /** The slowest first. A conjugate pair, or an eigenvalue with several shapes, is listed once. */
  modes: DecayMode[];
  /** F∞, uniform or not. */
  steady: State;
}

export interface SteadyState extends Solution {
  /** F∞, uniform or not. */
  state: State;
  /** Σ w v f and Σ w v g through each wall, positive to the right. On a torus they are 0. They have no digit below their rounding, where that is above 1e-9 of them. */
  currents: Currents;
  /** The largest |∂f/∂t| or |∂g/∂t| that is left, over the peak of that species. */
  residual: number;
  /**
   * The same without units: what the equations leave over, as a share of their largest terms, at the worst
   * node or in the balance of a species' whole mass. It is near 1e-15 in a state that was found.
   */
  relativeResidual: number;
  /** The values of the `observables`, if there are any. */
  observables?: Record<string, number>;
  /** Its steps are those of the continuation, and the last may be infinite. */
  stats: Omit<Stats, "positivityRedos">;
}
