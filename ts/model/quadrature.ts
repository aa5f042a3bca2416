/** Gauss–Legendre rules for the mean over a cell. */

export interface QuadratureRule {
  /** Offsets from the centre, in cell widths. */
  offsets: Float64Array;
  /** They sum to 1. */
  weights: Float64Array;
}

/** Larger rules repeat this one on equal parts of the cell. */
const MAX_ORDER = 16;

const rules = new Map<number, QuadratureRule>();

/** The Legendre polynomial of this degree and its derivative, by Bonnet's recurrence. */
function legendre(degree: number, t: number): [number, number] {
  let [lower, value] = [1, t];
  for (let n = 2; n <= degree; n++) {
    [lower, value] = [value, ((2 * n - 1) * t * value - (n - 1) * lower) / n];
  }
  return [value, (degree * (lower - t * value)) / (1 - t * t)];
}

/** The Gauss–Legendre rule of this many points, by Newton's method on the Legendre polynomial. */
export function gaussLegendre(order: number): QuadratureRule {
  const known = rules.get(order);
  if (known) return known;
  const rule = { offsets: new Float64Array(order), weights: new Float64Array(order) };
  for (let k = 0, mirror = order - 1; k <= mirror; k++, mirror--) {
    let root = k === mirror ? 0 : Math.cos((Math.PI * (k + 0.75)) / (order + 0.5));
    for (let iteration = 0; iteration < 6; iteration++) {
      const [value, slope] = legendre(order, root);
      root -= value / slope;
    }
    [rule.offsets[k], rule.offsets[mirror]] = [-root / 2, root / 2];
    rule.weights[k] = rule.weights[mirror] =
      1 / ((1 - root * root) * legendre(order, root)[1] ** 2);
  }
  rules.set(order, rule);
  return rule;
}

/** A composite rule of this many points: up to 16, or a multiple of 16. */
export function gaussRule(points: number): QuadratureRule {
  const order = Math.min(points, MAX_ORDER);
  const [{ offsets, weights }, parts] = [gaussLegendre(order), points / order];
  const rule = { offsets: new Float64Array(points), weights: new Float64Array(points) };
  for (let k = 0; k < points; k++) {
    rule.offsets[k] = (Math.floor(k / order) + 0.5 + offsets[k % order]) / parts - 0.5;
    rule.weights[k] = weights[k % order] / parts;
  }
  return rule;
}

export const midpointRule: QuadratureRule = {
  offsets: Float64Array.of(0),
  weights: Float64Array.of(1),
};
