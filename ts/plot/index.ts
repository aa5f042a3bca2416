/** `kinreact/plot`: figures as standalone SVG text. It works in Node and in browsers. */
export { plotConvergence } from "./convergence.js";
export { plotCurrents, plotObservables } from "./curves.js";
export { plotComparison, plotDecay, plotEntropies } from "./decay.js";
export { plotDensities, plotModes, plotSteadyState } from "./densities.js";
export { plotPhaseSpace } from "./phase-space.js";
export { toPng } from "./platform.js";
export { plotSources } from "./sources.js";
export { plotSpectrum } from "./spectrum.js";
export { plotSweep } from "./sweep.js";
