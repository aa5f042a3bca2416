/** `kinreact/plot`: figures as standalone SVG text. It works in Node and in browsers. */
export { plotComparison, plotDecay, plotEntropies } from "./decay.js";
export { plotDensities } from "./densities.js";
export { plotPhaseSpace } from "./phase-space.js";
export { toPng } from "./platform.js";
export { plotSpectrum } from "./spectrum.js";
