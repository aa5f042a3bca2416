/** A sum that carries the exact rounding error of each addition (Knuth's two-sum). */
export function compensatedSum(terms: Float64Array): number {
  let sum = 0;
  let error = 0;
  for (let k = 0; k < terms.length; k++) {
    const next = sum + terms[k];
    const added = next - sum;
    error += sum - (next - added) + (terms[k] - added);
    sum = next;
  }
  return sum + error;
}
