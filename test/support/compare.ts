import { expect } from "vitest";

type Values = ArrayLike<number>;

export function largest(values: Values): number {
  return Array.from(values).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

export function sum(values: Values): number {
  return Array.from(values).reduce((total, value) => total + value, 0);
}

export function difference(a: Values, b: Values): number[] {
  expect(a.length).toBe(b.length);
  return Array.from(a, (value, k) => value - b[k]);
}

/** Compares relative to the largest expected value, or to `scale`. NaN fails. */
export function expectClose(
  actual: Values | number,
  expected: Values | number,
  tolerance: number,
  scale?: number,
) {
  const [a, b] = [actual, expected].map((value) => (typeof value === "number" ? [value] : value));
  expect(largest(difference(a, b))).toBeLessThanOrEqual(tolerance * (scale ?? largest(b)));
}

/** Compares distributions at each velocity on its own scale, so that tails count in full. */
export function expectCloseByVelocity(
  actual: Values,
  expected: Values,
  nv: number,
  tolerance: number,
) {
  const column = (values: Values, j: number) => Array.from(values).filter((_, k) => k % nv === j);
  for (let j = 0; j < nv; j++) expectClose(column(actual, j), column(expected, j), tolerance);
}

/** ∬ f dx dv, by the weights of a result. */
export function mass({ xWeights, vWeights }: Record<"xWeights" | "vWeights", Values>, f: Values) {
  const nv = vWeights.length;
  return sum(Array.from(f, (value, k) => xWeights[Math.floor(k / nv)] * vWeights[k % nv] * value));
}
