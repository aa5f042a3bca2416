/** What users get as `diagnostics`. Each function takes a result or a simulation first. */
export { collision, linearCollision, macroNorm, microNorm, projection } from "./collisions.js";
export { type Constants, constants } from "./constants.js";
export { type ModifiedEntropy, modifiedEntropy, relativeEntropy } from "./entropies.js";
export { type FittedRate, fittedRate } from "./fitted-rate.js";
export type { Bounds, MaximumPrinciple } from "./maximum-principle.js";
export {
  maximumPrinciple,
  maximumPrincipleMargin,
  truncatedResidual,
} from "./maximum-principle.js";
export { type Moments, moments } from "./moments.js";
export { norm, perturbation, product } from "./norms.js";
export { sample } from "./sample.js";
export { type Hypothesis, type Theorem, type Theorems, theorems } from "./theorems.js";
export { backwardGradient, centeredGradient, forwardGradient } from "./torus.js";
export { l2Norm, l2Product, potential } from "./torus.js";
