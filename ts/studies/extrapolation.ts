/** Observed orders, and Richardson's extrapolation to a spacing of zero. */

const MAX_ORDER = 64;
/** Below this order, the limit would lie too far beyond the last value to be believed. */
const LEAST_ORDER = 0.5;
/** An observed order within this share of the scheme's bears it out. */
const ORDER_MARGIN = 0.2;
/** From this observed order on, errors count as falling faster than any power. */
const SPECTRAL_ORDER = 6;

/** What a scheme promises. */
export interface Order {
  /** Null if it depends on the problem, or if it is spectral. */
  power: number | null;
  /** Set where a higher order is no surprise: integrals of `dg` gain orders, and so do `exponential` steps. */
  mayBeHigher?: boolean;
  isSpectral?: boolean;
}

/** One quantity on each level of a study. What cannot be told is null. */
export interface Estimate {
  values: (number | null)[];
  /** |value / extrapolated − 1|; an estimate for a last value that is itself taken for the limit. */
  errors: (number | null)[];
  /** From each level and the two before it. */
  orders: (number | null)[];
  /** The last of `orders`. */
  order: number | null;
  /** The value at a spacing of zero, from the last three levels. */
  extrapolated: number | null;
  /** By what share `extrapolated` would differ without the last level. */
  uncertainty: number | null;
}

export interface Sample {
  spacing: number;
  value: number | null;
  /** The relative error that rounding leaves in the value. NaN if it is nothing but rounding. */
  noise: number;
}

/** What is expanded in powers of the spacing. */
export type Scale = "linear" | "log";

interface Fit {
  order: number | null;
  limit: number | null;
  /** Whether the values move, but not as the scheme's order says. */
  isIrregular: boolean;
}

/** The ratio of the two differences of hᵖ. */
function differenceRatio([coarse, middle, fine]: number[], p: number): number {
  return Math.expm1(p * Math.log(coarse / middle)) / -Math.expm1(p * Math.log(fine / middle));
}

/** The p that gives this ratio, by bisection. Null if it is not positive. */
export function solveOrder(spacings: number[], ratio: number): number | null {
  let low = 1e-3;
  let high = MAX_ORDER;
  if (!(ratio > differenceRatio(spacings, low))) return null;
  for (let n = 0; n < 60; n++) {
    const p = (low + high) / 2;
    [low, high] = differenceRatio(spacings, p) < ratio ? [p, high] : [low, p];
  }
  return low;
}

/** What is left to add to the last of three values q + a hᵖ + b hᵖ⁺¹, from their differences. */
function remainder(spacings: number[], earlier: number, later: number, p: number): number {
  const [[a, ratioA], [b, ratioB]] = [p, p + 1].map((power) => [
    1 / ((spacings[1] / spacings[2]) ** power - 1),
    differenceRatio(spacings, power),
  ]);
  const shareOfB = (earlier - ratioA * later) / (ratioB - ratioA);
  return a * (later - shareOfB) + b * shareOfB;
}

function fit(samples: Sample[], scale: Scale, promise: Order): Fit {
  const expected = promise.power;
  const values = samples.map(({ value, noise }) => (Number.isNaN(noise) ? NaN : (value ?? NaN)));
  const [coarse, middle, fine] = scale === "log" ? values.map(Math.log) : values;
  const earlier = middle - coarse;
  const later = fine - middle;
  if (!Number.isFinite(earlier + later)) return { order: null, limit: null, isIrregular: false };
  if (Math.abs(values[2] - values[1]) <= (samples[1].noise + samples[2].noise) * values[2]) {
    return { order: null, limit: values[2], isIrregular: false };
  }
  const spacings = samples.map(({ spacing }) => spacing);
  const order = solveOrder(spacings, Math.abs(earlier / later));
  if (order === null || order < LEAST_ORDER) return { order, limit: null, isIrregular: true };
  // The last value is then closer to the limit than a power could extrapolate.
  const isFaster = promise.mayBeHigher && order > (1 + ORDER_MARGIN) * Number(expected);
  if (isFaster || (promise.isSpectral && order >= SPECTRAL_ORDER)) {
    return { order, limit: values[2], isIrregular: false };
  }
  // Differences that shrink but change their sign do not tell on which side the limit lies.
  if (earlier * later < 0) return { order, limit: values[2], isIrregular: true };

  const isBorneOut = expected !== null && Math.abs(order / expected - 1) <= ORDER_MARGIN;
  // At the observed order the second term vanishes.
  const rest = remainder(spacings, earlier, later, isBorneOut ? expected : order);
  const limit = scale === "log" ? Math.exp(fine + rest) : fine + rest;
  if (!(limit > 0 && limit < Infinity)) return { order, limit: null, isIrregular: true };
  return { order, limit, isIrregular: !!promise.isSpectral || (expected !== null && !isBorneOut) };
}

/** For a positive quantity. */
export function extrapolate(
  samples: Sample[],
  scale: Scale,
  promise: Order,
): { estimate: Estimate; isIrregular: boolean } {
  const fits = samples.map((_, n) => fit(samples.slice(Math.max(0, n - 2), n + 1), scale, promise));
  const { order = null, limit = null, isIrregular = false } = fits.at(-1) ?? {};
  const error = (value: number | null): number | null =>
    value === null || !limit ? null : Math.abs(value / limit - 1);
  const values = samples.map(({ value }) => value);
  const errors = values.map(error);
  // A last value that is taken for the limit still has an error: what its order leaves, or else its last move.
  if (limit !== null && limit === values.at(-1)) {
    const [before, last] = samples.slice(-2).map(({ spacing }) => spacing);
    const gain = order === null ? 1 : (before / last) ** order - 1;
    errors[errors.length - 1] = Number(errors.at(-2)) / gain;
  }
  const estimate = {
    values,
    errors,
    orders: fits.map((each) => each.order),
    order,
    extrapolated: limit,
    uncertainty: error(fits.at(-2)?.limit ?? null),
  };
  return { estimate, isIrregular };
}
