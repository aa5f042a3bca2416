/** The core's `structured/gmres.rs`. */
const MAX_DIMENSION = 40;

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function addMultiple(sum: Float64Array, factor: number, vector: Float64Array): void {
  for (let i = 0; i < sum.length; i++) sum[i] += factor * vector[i];
}

function normalize(vector: Float64Array): number {
  const norm = Math.sqrt(dot(vector, vector));
  const scale = norm > 0 ? 1 / norm : 0;
  for (let i = 0; i < vector.length; i++) vector[i] *= scale;
  return norm;
}

export class Gmres {
  private readonly basis: Float64Array[] = [];
  private readonly columns: Float64Array[] = [];
  private readonly cosines = new Float64Array(MAX_DIMENSION);
  private readonly sines = new Float64Array(MAX_DIMENSION);
  private readonly weights = new Float64Array(MAX_DIMENSION);

  solve(b: Float64Array, reduction: number, multiply: (x: Float64Array) => void): void {
    const { basis, columns, cosines, sines, weights } = this;
    (basis[0] ??= new Float64Array(b.length)).set(b);
    const norm = normalize(basis[0]);
    if (norm === 0) return;
    let residual = 1;
    let count = 0;
    for (; count < Math.min(b.length, MAX_DIMENSION) && Math.abs(residual) > reduction; count++) {
      const next = (basis[count + 1] ??= new Float64Array(b.length));
      const column = (columns[count] ??= new Float64Array(MAX_DIMENSION));
      next.set(basis[count]);
      multiply(next);
      for (let k = 0; k <= count; k++) {
        column[k] = dot(next, basis[k]);
        addMultiple(next, -column[k], basis[k]);
      }
      const below = normalize(next);
      for (let k = 0; k < count; k++) {
        const upper = column[k];
        column[k] = cosines[k] * upper + sines[k] * column[k + 1];
        column[k + 1] = cosines[k] * column[k + 1] - sines[k] * upper;
      }
      const diagonal = Math.hypot(column[count], below);
      cosines[count] = column[count] / diagonal;
      sines[count] = below / diagonal;
      column[count] = diagonal;
      weights[count] = cosines[count] * residual;
      residual *= -sines[count];
    }
    b.fill(0);
    for (let k = count - 1; k >= 0; k--) {
      const weight = weights[k] / columns[k][k];
      for (let n = 0; n < k; n++) weights[n] -= weight * columns[k][n];
      addMultiple(b, norm * weight, basis[k]);
    }
  }
}
