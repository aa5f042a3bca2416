/**
 * The dispersion relation of the linearized equations. A wave exp(μ t + i k x) with z = ε²μ and q = εk exists where
 *
 *     (1 − σ_f I₁)(1 − σ_g I₂) = b₁ b₂ I₁ I₂,    Iₛ = ∫ χₛ/(z + aₛ + bₛ + σₛ + i q v) dv,    b₁ = R ρ_g,  b₂ = R ρ_f
 *
 * With Aₛ = 1 − (bₛ + σₛ) Iₛ = (z + aₛ) Iₛ + Mₛ that is A₁A₂ + b₁I₁A₂ + b₂I₂A₁ = 0, in which nothing cancels as ε → 0.
 * It holds to the right of the continuous spectrum, for Re z > −min(aₛ + bₛ + σₛ).
 */
import type { Panel } from "../../model/inputs/panels.js";
import { type Complex, magnitude, plus, scaled, times } from "./complex.js";
import { createResolvent, type Resolvent } from "./resolvent.js";

export interface Species {
  /** Those of its profile. */
  panels: Panel[];
  /** a, b and σ. */
  absorption: number;
  recombination: number;
  scattering: number;
}

interface Sample {
  /** Im z. */
  height: number;
  value: Complex;
  /** |I₁| and |I₂|. */
  sizes: number[];
}

/** The relative accuracy of a rate, and how close to the continuous spectrum roots are looked for. */
export const PRECISION = 1e-11;

export class Dispersion {
  private readonly resolvents: Resolvent[];
  /** Where the profiles have their structure. */
  private readonly speeds: number[];

  constructor(private readonly species: Species[]) {
    this.resolvents = species.map(({ panels }) => createResolvent(panels));
    const speeds = species.flatMap(({ panels }) =>
      panels.flatMap(({ points }) => [5, 8, 11, 16].map((k) => points[k])),
    );
    this.speeds = [...new Set(speeds)];
  }

  /** The relation at z = −rate + i height. */
  private at(q: number, rate: number, height: number): Sample {
    const [f, g] = this.species.map(({ absorption, recombination, scattering }, s) => {
      const shift = absorption - rate;
      const { mean, deficit } = this.resolvents[s]([recombination + scattering + shift, height], q);
      return {
        mean,
        loss: scaled(recombination, mean),
        balance: plus(times([shift, height], mean), deficit),
      };
    });
    const value = plus(times(f.balance, plus(g.balance, g.loss)), times(f.loss, g.balance));
    return { height, value, sizes: [magnitude(f.mean), magnitude(g.mean)] };
  }

  /** The relation up the line Re z = −rate, until it is near 1 for good, so densely that it turns little between samples. */
  private follow(q: number, rate: number): Sample[] {
    const collisions = this.species.reduce(
      (sum, { absorption, recombination, scattering }) =>
        sum + absorption + recombination + scattering,
      0,
    );
    const heights = this.speeds.map((speed) => q * speed);
    const top = Math.max(...heights) + 4 * collisions;
    for (let height = top; height > rate / 4; height /= 8) heights.push(height);
    const isClose = ({ value: a }: Sample, { value: b }: Sample): boolean =>
      magnitude(plus(a, scaled(-1, b))) <= 0.5 * Math.min(magnitude(a), magnitude(b));
    // The middle is always looked at, since a double root turns the value back to where it was.
    const between = (low: Sample, high: Sample): Sample[] => {
      const middle = this.at(q, rate, (low.height + high.height) / 2);
      const isLeast = high.height - low.height <= (PRECISION / 100) * (rate + high.height);
      if (isLeast || (isClose(low, middle) && isClose(middle, high))) return [middle, high];
      return [...between(low, middle), ...between(middle, high)];
    };
    const first = [0, ...heights.sort((a, b) => a - b)].map((height) => this.at(q, rate, height));
    return first.flatMap((sample, n) => (n === 0 ? sample : between(first[n - 1], sample)));
  }

  /**
   * Whether a root of this wave decays more slowly than the rate, by the argument principle; and whether the
   * integrals are so small that no root does, and none of a shorter wave, for which they are smaller still.
   */
  examine(q: number, rate: number): { hasRoot: boolean; isLast: boolean } {
    const samples = this.follow(q, rate);
    let turn = 0;
    samples.forEach(({ value }, n) => {
      const [re, im] = times(samples.at(n + 1)?.value ?? [1, 0], [value[0], -value[1]]);
      turn += Math.atan2(im, re);
    });
    const [f, g] = this.species.map(({ recombination, scattering }, s) => {
      const size = samples.reduce((most, { sizes }) => Math.max(most, sizes[s]), 0);
      return { kept: 1 - scattering * size, lost: recombination * size };
    });
    // The lower half of the line mirrors the upper, so each root is half a turn.
    const hasRoot = Math.abs(turn) > Math.PI / 2;
    return { hasRoot, isLast: !hasRoot && f.kept > 0 && f.kept * g.kept > f.lost * g.lost };
  }

  /** Im z of a root that has this rate. The samples crowd at it, since the relation turns there. */
  frequencyAt(q: number, rate: number): number {
    const { height } = this.follow(q, rate).reduce((nearest, next) =>
      magnitude(next.value) < magnitude(nearest.value) ? next : nearest,
    );
    return height > Math.sqrt(PRECISION) * rate ? height : 0;
  }

  /** The rate of the slowest root of a wave that has one below the limit. */
  slowestRoot(q: number, limit: number): number {
    const bisect = (high: number, isBeyond: (rate: number) => boolean): [number, number] => {
      let low = 0;
      while (high - low > PRECISION * high) {
        const middle = low > 0 ? (low + high) / 2 : high / 8;
        if (isBeyond(middle)) high = middle;
        else low = middle;
      }
      return [low, high];
    };
    const hasRoot = (rate: number): boolean => this.examine(q, rate).hasRoot;
    // Mostly the root is real, and a change of sign finds it a hundred times faster.
    const isNegative = (rate: number): boolean => this.at(q, rate, 0).value[0] < 0;
    const [low, high] = bisect(limit, isNegative);
    const below = low * (1 - 10 * PRECISION);
    return isNegative(high) && !hasRoot(below) ? high : bisect(limit, hasRoot)[1];
  }
}
