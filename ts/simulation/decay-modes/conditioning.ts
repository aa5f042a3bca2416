/**
 * How far an eigenvalue may be off. A residual r moves it by up to κ r, with κ = ‖x‖ ‖y‖ / |yᵀ x| for its right and
 * left vectors. Transport is reversible, so y is about x with the velocities turned round.
 *
 * Where nothing turns particles back, the matrix is triangular. A mode then lives at the wall through which it leaves,
 * its mirror image at the other, and κ is huge. Its eigenvalue is that of each cell on the way, and rounding splits
 * them by up to their number times that bound.
 */
import type { Grid } from "../../model/grid.js";
import { dot } from "./arnoldi.js";

/** Above this κ, a residual alone does not tell how far an eigenvalue is off. */
export const ILL_CONDITIONED = 1e4;

/** κ, from the two parts of x in the variables of the weighted norm. */
export function conditionOf(real: Float64Array, imaginary: Float64Array, { nv }: Grid): number {
  const [turnedReal, turnedImaginary] = [real, imaginary].map((part) =>
    part.map((_, k) => part[k + nv - 1 - 2 * (k % nv)]),
  );
  const overlap = Math.hypot(
    dot(real, turnedReal) - dot(imaginary, turnedImaginary),
    2 * dot(real, turnedImaginary),
  );
  return (dot(real, real) + dot(imaginary, imaginary)) / overlap;
}

/** As a share of the eigenvalue. */
export function uncertaintyOf(residual: number, condition: number, { nx }: Grid): number {
  return condition > ILL_CONDITIONED
    ? Math.max(residual, Number.EPSILON) * condition * nx
    : residual;
}
