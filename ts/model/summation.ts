/**
 * Σ weights[k] terms[start + k], with the exact rounding error of each addition carried along
 * (Knuth's two-sum).
 */
export function compensatedSum(terms: Float64Array, weights: Float64Array, start = 0): number {
  let sum = 0;
  let error = 0;
  for (let k = 0; k < weights.length; k++) {
    const term = weights[k] * terms[start + k];
    const next = sum + term;
    const added = next - sum;
    error += sum - (next - added) + (term - added);
    sum = next;
  }
  return sum + error;
}
