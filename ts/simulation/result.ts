/** What a simulation and a spectrum hand to their user. */
import type { Warning } from "../config/errors.js";
import type { ResolvedConfig } from "../config/resolve.js";
import type { SeriesName } from "../config/schema.js";
import type { ModeSpectrum, SlowestRates } from "../diagnostics/exact-rate.js";
import type { Work } from "../engine/stepper.js";
import type { Nodes } from "../model/grid.js";
import type { State } from "../model/state.js";

export type { Warning };

/** What is measured at t = 0 and after each step, with the series that `diagnostics` names. */
export interface Measurement extends Partial<Record<SeriesName, number>> {
  t: number;
  /** ‖F − F∞‖ in the paper's weighted norm. */
  distance: number;
  /** ∬ (f − g) dx dv, which the scheme conserves. */
  massDifference: number;
  /** The L² distance of ρ_f from ρ∞. */
  rhoFDistance: number;
  /** The L² distance of ρ_g from its equilibrium. */
  rhoGDistance: number;
}

/** Each measurement as a series. */
export type History = { [Key in keyof Measurement]: Float64Array };

/** A step that has just been taken. */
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

export interface Spectrum extends SlowestRates {
  rhoInf: number;
  /** The step of `discreteRate`: `time.dtMax`, or else `time.dt`. */
  dt: number;
  /** In ascending order. */
  modes: ModeSpectrum[];
  warnings: Warning[];
}

export interface Result extends Nodes {
  /** The equilibrium density ρ∞* of f, and that of g: in the paper's equations, its reciprocal. */
  rhoInf: number;
  rhoGInf: number;
  /** The profiles at `v`, scaled to unit mass. */
  chi1: Float64Array;
  chi2: Float64Array;
  config: ResolvedConfig;
  final: State;
  /** One for each time of `time.saveAt` that was reached, in order. */
  snapshots: State[];
  history: History;
  /** The largest change of the mass difference, as a share of the total mass. */
  massDrift: number;
  stats: Stats;
  warnings: Warning[];
}
