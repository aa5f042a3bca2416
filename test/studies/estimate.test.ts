import { expect, test } from "vitest";
import { estimateError } from "../../ts/accuracy/estimate.js";

/** The estimate over the true error after each run from the third on. Errors that differ in shape have the gap of `combine`. */
function margins(errors: number[], regularity, combine: (coarse: number, fine: number) => number) {
  const gaps = errors.slice(1).map((error, n) => combine(errors[n], error));
  return errors
    .slice(2)
    .map((error, n) => estimateError(gaps.slice(0, n + 2), regularity, 1e-15) / error);
}

const alike = (coarse, fine) => Math.abs(coarse - fine);
const geometric = (pace) => Array.from({ length: 8 }, (_, n) => 1e-2 * pace ** n);

test.each([0.02, 0.15, 0.5, 0.7, 0.82])("errors that fall by %d are covered", (pace) => {
  for (const regularity of ["smooth", "fronts", "rough"])
    expect(Math.min(...margins(geometric(pace), regularity, alike))).toBeGreaterThan(1);
});

test("errors that fall evenly at a front are overstated less than sevenfold", () => {
  expect(Math.max(...margins(geometric(1 / 7), "fronts", alike))).toBeLessThan(7);
});

test.each([
  [[1.2e-5, 1.8e-6, 2.6e-6, 8.8e-8]],
  [[1e-3, 1e-5, 1e-5, 1e-5, 1e-7]],
  [[1e-4, 3e-4, 2e-5, 3e-5, 1e-6]],
])("errors that do not fall evenly are covered: %j", (errors) => {
  expect(Math.min(...margins(errors, "fronts", Math.hypot))).toBeGreaterThan(1);
  expect(Math.min(...margins(errors, "fronts", (a, b) => a + b))).toBeGreaterThan(1);
});

test("a gap that is small by chance is not believed", () => {
  expect(estimateError([1e-3, 1e-6], "fronts", 1e-15)).toBe(3e-6);
  expect(estimateError([1e-3, 5e-5], "fronts", 1e-15)).toBe(2.5e-5);
  expect(estimateError([1e-3, 1e-6], "rough", 1e-15)).toBeGreaterThan(1e-3);
  expect(estimateError([1e-3, 1e-6], "smooth", 1e-15)).toBe(1e-6);
});

test("no gap says nothing, one says little, and rounding is the least", () => {
  expect(estimateError([], "smooth", 1e-15)).toBe(Infinity);
  expect(estimateError([1e-4], "fronts", 1e-15)).toBeGreaterThan(2e-4);
  expect(estimateError([1e-4, 2e-4], "smooth", 1e-15)).toBe(16e-4);
  expect(estimateError([1e-4, 0], "smooth", 1e-15)).toBe(1e-15);
});
