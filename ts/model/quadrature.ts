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

/** The rule with this many points: up to 16, or a multiple of 16. */
export function gaussRule(points: number): QuadratureRule {
  const known = rules.get(points);
  if (known) return known;
  const order = Math.min(points, MAX_ORDER);
  const parts = points / order;
  const rule = { offsets: new Float64Array(points), weights: new Float64Array(points) };
  for (let k = 0; k < order; k++) {
    let root = -Math.cos((Math.PI * (k + 0.75)) / (order + 0.5));
    for (let iteration = 0; iteration < 6; iteration++) {
      const [value, slope] = legendre(order, root);
      root -= value / slope;
    }
    const weight = 1 / ((1 - root * root) * legendre(order, root)[1] ** 2);
    for (let part = 0; part < parts; part++) {
      rule.offsets[part * order + k] = (part + (root + 1) / 2) / parts - 0.5;
      rule.weights[part * order + k] = weight / parts;
    }
  }
  rules.set(points, rule);
  return rule;
}

export const midpointRule: QuadratureRule = {
  offsets: Float64Array.of(0),
  weights: Float64Array.of(1),
};
