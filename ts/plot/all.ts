import { isOpen } from "../config/boundary.js";
import type { Result, Spectrum } from "../simulation/result.js";
import { plotCurrents, plotDecay, plotEntropies, plotObservables } from "./decay.js";
import { plotDensities } from "./densities.js";
import { plotPhaseSpace } from "./phase-space.js";
import { plotSpectrum } from "./spectrum.js";

/** Every figure of a run, by the name of its file. */
export function plotAll(result: Result, spectrum: Spectrum | undefined): Record<string, string> {
  return {
    "phase-space": plotPhaseSpace(result),
    densities: plotDensities(result),
    decay: plotDecay(result, spectrum),
    ...(isOpen(result.config) && { currents: plotCurrents(result) }),
    entropies: plotEntropies(result),
    ...(result.config.observables && { observables: plotObservables(result) }),
    ...(spectrum && { spectrum: plotSpectrum(spectrum) }),
  };
}
