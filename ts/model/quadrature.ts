/** Rules for the mean over a cell. */
import { memoized } from "./memo.js";

export interface QuadratureRule {
  /** Offsets from the centre, in cell widths. */
  offsets: Float64Array;
  /** They sum to 1. */
  weights: Float64Array;
}

/** The Legendre polynomial of this degree and its derivative, by Bonnet's recurrence. */
export function legendre(degree: number, t: number): [number, number] {
  let lower = 1;
  let value = t;
  for (let n = 2; n <= degree; n++) {
    [lower, value] = [value, ((2 * n - 1) * t * value - (n - 1) * lower) / n];
  }
  return [value, (degree * (lower - t * value)) / (1 - t * t)];
}

/** The Gauss–Legendre rule of this many points, by Newton's method on the Legendre polynomial. */
export const gaussLegendre = memoized((order: number): QuadratureRule => {
  const rule = { offsets: new Float64Array(order), weights: new Float64Array(order) };
  for (let k = 0, mirror = order - 1; k <= mirror; k++, mirror--) {
    let root = k === mirror ? 0 : Math.cos((Math.PI * (k + 0.75)) / (order + 0.5));
    for (let iteration = 0; iteration < 6; iteration++) {
      const [value, slope] = legendre(order, root);
      root -= value / slope;
    }
    rule.offsets[k] = -root / 2;
    rule.offsets[mirror] = root / 2;
    rule.weights[k] = rule.weights[mirror] =
      1 / ((1 - root * root) * legendre(order, root)[1] ** 2);
  }
  return rule;
});

/**
 * The Gauss–Lobatto rule: both ends, and the extrema of the Legendre polynomial of one degree less.
 * Its `nullRules` give the coefficients of that polynomial and of the one before it.
 */
export const gaussLobatto = memoized(
  (order: number): QuadratureRule & { nullRules: Float64Array[] } => {
    const n = order - 1;
    const nodes = new Float64Array(order).map((_, k) => {
      let t = -Math.cos((Math.PI * k) / n);
      for (let iteration = 0; iteration < 8 && k > 0 && k < n; iteration++) {
        // Newton on the derivative. Legendre's equation gives the second one.
        const [value, slope] = legendre(n, t);
        t -= (slope * (1 - t * t)) / (2 * t * slope - n * order * value);
      }
      return t;
    });
    const weights = nodes.map((t) => 1 / (n * order * legendre(n, t)[0] ** 2));
    const nullRules = [n - 1, n].map((degree) =>
      weights.map((weight, k) => (2 * degree + 1) * weight * legendre(degree, nodes[k])[0]),
    );
    return { offsets: nodes.map((t) => t / 2), weights, nullRules };
  },
);

export const midpointRule: QuadratureRule = {
  offsets: Float64Array.of(0),
  weights: Float64Array.of(1),
};
