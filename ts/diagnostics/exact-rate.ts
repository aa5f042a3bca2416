/** Decay rates from the eigenvalues μ of the linearized operator. */
import { coefficientsOf } from "../config/coefficients.js";
import type { ResolvedConfig } from "../config/resolve.js";
import type { TimeMethod } from "../config/time-methods.js";
import { nominalStep, type ResolvedTime } from "../config/time.js";
import type { Eigenvalues } from "../engine/eigenvalues.js";

interface Rates {
  /** The least −Re μ: the slowest decay as Δt → 0. */
  rate: number;
  /**
   * The slowest decay under `time.method`. For backward Euler, the least log|1 − Δt μ| / Δt. For
   * exponential steps, which follow the equations to order 5, it is `rate`.
   */
  discreteRate: number;
}

/** One Fourier mode. Mode 0 lists the zeros of conserved masses first; its rates leave them out. */
export interface ModeSpectrum extends Rates {
  mode: number;
  /** 2π mode / `grid.length`. */
  wavenumber: number;
  /** The 2 nv eigenvalues, slowest first. Of the equation, the slowest alone, and none if `rate` is the edge. */
  re: Float64Array;
  im: Float64Array;
}

export interface SlowestRates extends Rates {
  /** The modes that attain the two rates; in a tie, the lowest. */
  mode: number;
  discreteMode: number;
}

/** log|1 − Δt μ|, for μ = re + i im. */
function logModulus(re: number, im: number, dt: number): number {
  const a = -dt * re;
  const b = dt * im;
  // |1 − Δt μ|² − 1, so that a small step keeps its digits.
  const excess = a * (2 + a) + b * b;
  return excess > -0.5 && excess < 1 ? Math.log1p(excess) / 2 : Math.log(Math.hypot(1 + a, b));
}

/** −log|R(z)| for R(z) = (1 − z/4 − z²/8 + z³/96 + 7z⁴/768) / (1 − z/4)⁵. */
function esdirk4Decay(re: number, im: number): number {
  const size = Math.hypot(re, im);
  if (size > 1e30) return Math.log((3 * size) / 28);
  // The numerator less 1, by Horner's rule.
  const [a, b] = [7 / 768, 1 / 96, -1 / 8, -1 / 4].reduce(
    ([x, y], term) => [(x + term) * re - y * im, (x + term) * im + y * re],
    [0, 0],
  );
  return 5 * logModulus(re, im, 1 / 4) - logModulus(a, b, -1);
}

/** For each method, −log|R(Δt μ)| / Δt, where a step multiplies an eigenvector by R. */
const stepRates: Record<TimeMethod, (re: number, im: number, dt: number) => number> = {
  // R(z) = 1 / (1 − z).
  "backward-euler": (re, im, dt) => logModulus(re, im, dt) / dt,
  // R(z) = (1 + (√2 − 1) z) / (1 − (1 − 1/√2) z)².
  "tr-bdf2"(re, im, dt) {
    const denominator = 2 * logModulus(re, im, (1 - Math.SQRT1_2) * dt);
    return Math.max(0, denominator - logModulus(re, im, (1 - Math.SQRT2) * dt)) / dt;
  },
  esdirk4: (re, im, dt) => Math.max(0, esdirk4Decay(re * dt, im * dt)) / dt,
  exponential: (re) => Math.abs(re),
};

/** The rate at which `time.method` lets the eigenvalue re + i im decay. */
export function stepRate(re: number, im: number, time: ResolvedTime): number {
  return stepRates[time.method](re, im, nominalStep(time));
}

/** Without recombination each species that is not absorbed keeps its mass. With it, at most one mass is left. */
export function conservedMasses(config: ResolvedConfig): number {
  const { reaction, absorption } = coefficientsOf(config);
  const kept = [absorption.f, absorption.g].filter((rate) => rate === 0).length;
  return reaction.recombination === 0 ? kept : Math.min(kept, 1);
}

export function describeMode(
  mode: number,
  config: ResolvedConfig,
  values: Eigenvalues,
): ModeSpectrum {
  const { grid, time } = config;
  const order = [...values.re.keys()].sort(
    (a, b) => values.re[b] - values.re[a] || values.im[b] - values.im[a],
  );
  // The operator is dissipative, so a positive real part is rounding.
  const re = Float64Array.from(order, (n) => Math.min(0, values.re[n]));
  const im = Float64Array.from(order, (n) => values.im[n]);
  const first = mode > 0 ? 0 : conservedMasses(config);
  const discreteRates = re.map((part, n) => stepRate(part, im[n], time));
  const discreteRate = Math.min(...discreteRates.subarray(first));
  const wavenumber = (2 * Math.PI * mode) / grid.length;
  return { mode, wavenumber, rate: Math.abs(re[first]), discreteRate, re, im };
}

/** The rate that a run should show. Error-controlled steps follow the equations, not one Δt. */
export function expectedRate(
  { tolerance }: ResolvedTime,
  rates: Partial<Rates> & Pick<Rates, "discreteRate">,
): number {
  return (tolerance ? rates.rate : undefined) ?? rates.discreteRate;
}

/** The rates over some modes. All are NaN if there are none. */
export function slowestRates(modes: ModeSpectrum[]): SlowestRates {
  const slowest = (key: keyof Rates): Rates & { mode: number } =>
    modes.length === 0
      ? { mode: NaN, rate: NaN, discreteRate: NaN }
      : modes.reduce((best, next) => (next[key] < best[key] ? next : best));
  const { rate, mode } = slowest("rate");
  const { discreteRate, mode: discreteMode } = slowest("discreteRate");
  return { rate, mode, discreteRate, discreteMode };
}
