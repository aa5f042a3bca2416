import { isOpen } from "../config/boundary.js";
import { hasVaryingSources } from "../config/sources.js";
import type { Result, Spectrum } from "../simulation/result.js";
import { plotCurrents, plotObservables } from "./curves.js";
import { plotDecay, plotEntropies } from "./decay.js";
import { plotDensities } from "./densities.js";
import { plotPhaseSpace } from "./phase-space.js";
import { plotSources } from "./sources.js";
import { plotSpectrum } from "./spectrum.js";

/** Every figure of a run with the name of its file, one at a time. */
export function* plotAll(
  result: Result,
  spectrum: Spectrum | undefined,
  rates: Parameters<typeof plotDecay>[1] = spectrum,
): Generator<[string, string]> {
  yield ["phase-space", plotPhaseSpace(result)];
  yield ["densities", plotDensities(result)];
  yield ["decay", plotDecay(result, rates)];
  if (hasVaryingSources(result.config)) yield ["sources", plotSources(result)];
  if (isOpen(result.config)) yield ["currents", plotCurrents(result)];
  yield ["entropies", plotEntropies(result)];
  if (result.config.observables) yield ["observables", plotObservables(result)];
  if (spectrum) yield ["spectrum", plotSpectrum(spectrum)];
}
