/** The error function, by the series 7.1.6 of Abramowitz and Stegun, whose terms do not cancel. */
export function erf(x: number): number {
  // From 6 on it rounds to ±1.
  if (!(Math.abs(x) < 6)) return Math.sign(x);
  let term = 1;
  let sum = 1;
  for (let odd = 3; term > Number.EPSILON * sum; odd += 2) sum += term *= (2 * x * x) / odd;
  const value = (2 / Math.sqrt(Math.PI)) * Math.abs(x) * Math.exp(-x * x) * sum;
  return Math.sign(x) * Math.min(value, 1);
}
