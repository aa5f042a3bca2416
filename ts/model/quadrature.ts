/** Rules for the mean over a cell. */

export interface QuadratureRule {
  /** Offsets from the centre, in cell widths. */
  offsets: Float64Array;
  /** They sum to 1. */
  weights: Float64Array;
}

/** Each rule is computed once. */
function cached<Rule>(create: (points: number) => Rule): (points: number) => Rule {
  const rules = new Map<number, Rule>();
  return (points) => {
    const rule = rules.get(points) ?? create(points);
    rules.set(points, rule);
    return rule;
  };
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
export const gaussLegendre = cached((order): QuadratureRule => {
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
export const gaussLobatto = cached((order): QuadratureRule & { nullRules: Float64Array[] } => {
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
});

/**
 * The centres of equal parts, with the smallest weights that are exact up to the degree 2√points
 * (Huybrechs, Journal of Computational and Applied Mathematics 231, 2009). They are a sum over
 * Gram's polynomials, which are orthogonal on these points, each times its own mean.
 */
export const equispacedRule = cached((points): QuadratureRule => {
  const offsets = new Float64Array(points).map((_, k) => (k + 0.5) / points - 0.5);
  const degree = Math.floor(2 * Math.sqrt(points));
  const gauss = gaussLegendre(degree);
  // Each polynomial is carried at the points, and then at the nodes that give its mean.
  const places = Float64Array.of(...offsets, ...gauss.offsets);
  const weights = new Float64Array(points);
  let lower = places.map(() => 0);
  let present = places.map(() => 1);
  let coupling = 0;
  for (let n = 1; n <= degree + 1; n++) {
    const mean = gauss.weights.reduce((sum, weight, k) => sum + weight * present[points + k], 0);
    weights.forEach((_, k) => (weights[k] += (mean * present[k]) / points));
    const next = (n / 2) * Math.sqrt((1 - (n / points) ** 2) / (4 * n * n - 1));
    [lower, present] = [
      present,
      places.map((t, k) => (t * present[k] - coupling * lower[k]) / next),
    ];
    coupling = next;
  }
  return { offsets, weights };
});

export const midpointRule: QuadratureRule = {
  offsets: Float64Array.of(0),
  weights: Float64Array.of(1),
};
