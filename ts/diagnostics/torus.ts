/** Calculus on the discrete torus: the L² product, the three gradients and the Poisson equation. */
import { requireTorus } from "../config/boundary.js";
import { requireOddCells } from "../config/resolve.js";
import type { Grid } from "../model/grid.js";
import type { Setting } from "../model/setting.js";
import { compensatedSum } from "../model/summation.js";
import { requireUniformMesh } from "../model/uniformity.js";
import { torusOf } from "./shapes.js";

/** ⟨u, w⟩₂ = ∫ u w dx. */
export function l2Product(run: Setting, u: Float64Array, w: Float64Array): number {
  const { x, xWeights } = torusOf(run, u, w);
  return compensatedSum(
    x.map((_, i) => u[i] * w[i]),
    xWeights,
  );
}

/** ‖u‖₂. */
export function l2Norm(run: Setting, u: Float64Array): number {
  return Math.sqrt(l2Product(run, u, u));
}

function gradient(run: Setting, u: Float64Array, behind: number, ahead: number): Float64Array {
  const { nx, x, xFaces, xWeights, degree } = torusOf(run, u);
  requireTorus("a discrete gradient", run.config);
  // How far a node lies from the middle of its weight.
  const offset = (i: number): number => (degree ? x[i] - (xFaces[i] + xFaces[i + 1]) / 2 : 0);
  return xWeights.map((width, i) => {
    const last = (i + nx - behind) % nx;
    const next = (i + ahead) % nx;
    // Two neighbouring centres lie half of each width apart.
    const distance = (behind * (xWeights[last] + width) + ahead * (width + xWeights[next])) / 2;
    return (u[next] - u[last]) / (distance + offset(next) - offset(last));
  });
}

/** Dᶜu = (uᵢ₊₁ − uᵢ₋₁) / (xᵢ₊₁ − xᵢ₋₁). */
export function centeredGradient(run: Setting, u: Float64Array): Float64Array {
  return gradient(run, u, 1, 1);
}

/** D⁺u = (uᵢ₊₁ − uᵢ) / (xᵢ₊₁ − xᵢ). */
export function forwardGradient(run: Setting, u: Float64Array): Float64Array {
  return gradient(run, u, 0, 1);
}

/** D⁻u = (uᵢ − uᵢ₋₁) / (xᵢ − xᵢ₋₁). */
export function backwardGradient(run: Setting, u: Float64Array): Float64Array {
  return gradient(run, u, 1, 0);
}

/** The w of zero mean with Dᶜw = u less its mean. Steps of two cells go once round an odd torus. */
function primitive(u: Float64Array, { nx, length, xWeights }: Grid): Float64Array {
  const mean = compensatedSum(u, xWeights) / length;
  const w = new Float64Array(nx);
  for (let count = 1, i = 0; count < nx; count++, i = (i + 2) % nx) {
    w[(i + 2) % nx] = w[i] + 2 * xWeights[i] * (u[(i + 1) % nx] - mean);
  }
  const offset = compensatedSum(w, xWeights) / length;
  return w.map((value) => value - offset);
}

/** DᶜΦ for the potential of u, without the rounding of a second sum and a difference. */
export function potentialGradient(run: Setting, u: Float64Array): Float64Array {
  const grid = torusOf(run, u);
  requireTorus("the potential", run.config);
  requireUniformMesh(grid, "the potential");
  requireOddCells("grid.nx", "the potential", grid.nx);
  return primitive(u, grid).map((value) => -value);
}

/** The Φ of zero mean with DᶜDᶜΦ = −u, less the mean of u. It needs a uniform mesh and an odd `nx`. */
export function potential(run: Setting, u: Float64Array): Float64Array {
  return primitive(potentialGradient(run, u), torusOf(run));
}
