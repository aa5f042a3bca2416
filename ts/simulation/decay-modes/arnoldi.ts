/**
 * Arnoldi's method (Saad, Numerical Methods for Large Eigenvalue Problems, 2011, chapter 6). It builds an orthonormal
 * basis V of x, B x, B² x, …, and the Hessenberg matrix H = Vᵀ B V, whose eigenvalues approach the outer ones of B.
 */
import type { Eigenpair } from "../../engine/linearization.js";
import { uniformValues } from "../../model/random.js";

/** A new vector that keeps less than this share of its length lies within the basis, but for rounding. */
const BREAKDOWN = 1e-13;
/** One that keeps less than this share has lost digits, and is orthogonalized again (Daniel, Gragg, Kaufman and Stewart, 1976). */
const CANCELLATION = Math.SQRT1_2;

export function dot(a: Float64Array, b: Float64Array): number {
  let even = 0;
  let odd = 0;
  // Lengths are even, and two sums need not wait for each other.
  for (let k = 0; k < a.length; k += 2) {
    even += a[k] * b[k];
    odd += a[k + 1] * b[k + 1];
  }
  return even + odd;
}

export function addMultiple(sum: Float64Array, factor: number, values: Float64Array): void {
  for (let k = 0; k < sum.length; k++) sum[k] += factor * values[k];
}

export function lengthOf(values: Float64Array): number {
  return Math.sqrt(dot(values, values));
}

export class Arnoldi {
  /** One more than H has columns, unless they span the whole space. */
  private readonly basis: Float64Array[] = [];
  /** The columns of H, each with the entry below its diagonal. */
  private readonly columns: number[][] = [];

  /**
   * @param operator Replaces x by B x.
   * @param excluded Orthonormal vectors to which B keeps x orthogonal.
   */
  constructor(
    private readonly operator: (values: Float64Array) => void,
    private readonly length: number,
    private readonly excluded: Float64Array[],
  ) {
    this.addRandom();
  }

  get size(): number {
    return this.columns.length;
  }

  /** The size at which H has all the eigenvalues of B. */
  get fullSize(): number {
    return this.length - this.excluded.length;
  }

  /** Adds a column to H. */
  extend(): void {
    const next = this.basis[this.size].slice();
    this.operator(next);
    const before = lengthOf(next);
    const { column, rest } = this.orthogonalize(next);
    const isWithin = rest <= BREAKDOWN * before || this.size + 1 === this.fullSize;
    this.columns.push([...column, isWithin ? 0 : rest]);
    if (!isWithin) this.basis.push(next.map((value) => value / rest));
    else if (this.size < this.fullSize) this.addRandom();
  }

  /** H, column by column. */
  matrix(): Float64Array {
    const { size } = this;
    const matrix = new Float64Array(size * size);
    this.columns.forEach((column, n) => {
      matrix.set(column.slice(0, size), n * size);
    });
    return matrix;
  }

  /** ‖B x − θ x‖ / ‖θ x‖ for the vector x = V y of an eigenpair (θ, y) of H. */
  residual({ re, im, real, imaginary }: Eigenpair): number {
    const last = this.size - 1;
    const length = Math.sqrt(real.reduce((sum, part, n) => sum + part ** 2 + imaginary[n] ** 2, 0));
    return (
      (this.columns[last][last + 1] * Math.hypot(real[last], imaginary[last])) /
      (length * Math.hypot(re, im))
    );
  }

  /** V y. */
  combine(coefficients: Float64Array): Float64Array {
    const sum = new Float64Array(this.length);
    coefficients.forEach((coefficient, n) => {
      if (coefficient !== 0) addMultiple(sum, coefficient, this.basis[n]);
    });
    return sum;
  }

  private addRandom(): void {
    const values = uniformValues(this.length, this.size, 0).map((value) => value - 0.5);
    const { rest } = this.orthogonalize(values);
    this.basis.push(values.map((value) => value / rest));
  }

  /** Takes the basis out of the values. Gives its coefficients, and the length of what is left. */
  private orthogonalize(values: Float64Array): { column: number[]; rest: number } {
    const column = this.basis.map(() => 0);
    let rest = lengthOf(values);
    for (let pass = 0; pass < 2; pass++) {
      for (const vector of this.excluded) addMultiple(values, -dot(vector, values), vector);
      this.basis.forEach((vector, n) => {
        const coefficient = dot(vector, values);
        addMultiple(values, -coefficient, vector);
        column[n] += coefficient;
      });
      const before = rest;
      rest = lengthOf(values);
      if (rest > CANCELLATION * before) break;
    }
    return { column, rest };
  }
}
