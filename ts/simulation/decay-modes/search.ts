/**
 * The slowest modes by shift and invert. With a shift s > 0, a mode μ = −rate + i frequency of A has the eigenvalue
 * θ = 1/(1 − μ/s) of M⁻¹. Arnoldi's method finds first the θ that stand out, which are those with |μ| up to about s.
 *
 * 1. Take s at the slowest rate that the problem's scales suggest. Grow the basis until the slowest modes that have
 *    converged are enough, and no other that is still on its way lies nearer or is slower.
 * 2. Transport is reversible, so near equilibrium a mode that oscillates has half of its norm in the part that is odd in v.
 *    Collisions damp that part at their full rate. So if the modes found are slower than half the least collision rate,
 *    no faster oscillation can beat them, and the search ends.
 * 3. Otherwise a small problem gets a basis of the whole space, and so all its modes.
 * 4. A larger one gets shifts from the frequency of the longest wave to that of the shortest. At each, the basis grows while
 *    a mode that has not converged may be slower than those found. If one is left, the search is in doubt.
 *
 * The equation's own modes lie below the collision rate, and those of single velocities crowd along it. From afar they
 * hide a mode that is close to them. So where only real modes below a ceiling are wanted, steps 2 to 4 give way to
 * negative shifts, ever closer to that rate. Each shows the modes whose distance from it is about its own.
 */
import { flightRate } from "../../diagnostics/moments.js";
import type { Core } from "../../engine/instance.js";
import { type Eigenpair, eigenpairs } from "../../engine/linearization.js";
import { timeScales } from "../steady/time-scales.js";
import { addMultiple, Arnoldi, lengthOf } from "./arnoldi.js";
import { conditionOf } from "./conditioning.js";
import {
  admits,
  areSame,
  type Eigenvalue,
  type FoundMode,
  magnitudeOf,
  SAME,
  slowest,
  type Wanted,
} from "./mode.js";
import { leastCollisionRate, type Operator, type SteadyProblem } from "./operator.js";

/** A mode has converged once its residual could move it by this share of itself, or is down to rounding. */
const TOLERANCE = 1e-11;
const ROUNDING = 1e-14;
/** The sizes of the basis, for one mode: at the first look and at most, in step 1, in step 4 and towards a ceiling. */
const SIZES = {
  near: { first: 10, most: 60 },
  far: { first: 60, most: 240 },
  closing: { first: 16, most: 60 },
};
/** Each further mode takes about so many more vectors. */
const SIZE_PER_MODE = 4;
/** The eigenvalues of H cost its size cubed, so they are found again only once it has grown by this factor. */
const GROWTH = 1.3;
/** The values in a basis, which take 256 MiB. */
const MOST_VALUES = 2 ** 25;
/** Up to so many unknowns, step 3 takes under a second. */
export const SMALL_PROBLEM = 400;
/** A shift sees the frequencies within about this factor of it. */
const REACH = 2.5;
/** Each negative shift is so many times closer than the last. A mode between two then gains a factor 2 in each iteration. */
const APPROACH = 10;
/** The progress at the end of step 2. */
export const FIRST_SHARE = 0.2;

/** An eigenpair of H, as a mode of A. */
interface Candidate extends Eigenvalue {
  pair: Eigenpair;
  hasConverged: boolean;
}

export class Search {
  /** The slowest that have converged so far. */
  modes: FoundMode[] = [];
  /** Whether a slower one may be missing. */
  isInDoubt = true;
  private readonly collisionRate: number;

  /** @param pause Reports the progress, and may throw to end the search. */
  constructor(
    private readonly core: Core,
    private readonly problem: SteadyProblem,
    private readonly operator: Operator,
    private readonly wanted: Wanted,
    private readonly pause: (progress: number) => Promise<void>,
  ) {
    this.collisionRate = leastCollisionRate(problem);
  }

  async run(): Promise<void> {
    const { problem, operator, collisionRate } = this;
    this.isInDoubt = this.wanted.count > 0;
    if (!this.isInDoubt) return;
    const { crossing, reaction } = timeScales(problem);
    const slow =
      1 / (crossing + (reaction < Infinity && operator.excluded.length > 0 ? reaction : 0));
    if (this.wanted.ceiling < Infinity) return this.approachCeiling(slow);
    const near = await this.tryShift(slow, SIZES.near, collisionRate, [0, FIRST_SHARE]);
    this.isInDoubt = near.length > 0 || !(this.limit() < (collisionRate + operator.offset) / 2);
    if (!this.isInDoubt) return;

    const lowest = Math.max(flightRate(problem), slow);
    if (operator.length <= SMALL_PROBLEM) {
      const whole = { first: operator.length, most: operator.length };
      await this.tryShift(Math.max(lowest, collisionRate), whole, Infinity, [FIRST_SHARE, 1]);
      this.isInDoubt = false;
      return;
    }
    const shifts = Math.ceil(Math.log(problem.grid.nx) / Math.log(REACH ** 2));
    const suspects = [...near];
    for (let n = 0; n < shifts; n++) {
      const shares = [n, n + 1].map((done) => FIRST_SHARE + ((1 - FIRST_SHARE) * done) / shifts);
      const shift = lowest * REACH ** (2 * n);
      const reach = n + 1 < shifts ? REACH * shift : Infinity;
      suspects.push(...(await this.tryShift(shift, SIZES.far, reach, shares)));
    }
    // What an earlier shift saw dimly, a later one may have found or outdone.
    const unsettled = suspects.filter((suspect) => suspect.rate < this.limit() * (1 - SAME));
    const { count } = this.wanted;
    this.isInDoubt = unsettled.length > 0 || this.modes.length < count;
    const closest = unsettled
      .sort((a, b) => a.residual - b.residual)
      .slice(0, count - this.modes.length);
    this.modes = slowest([...this.modes, ...closest], count);
  }

  /** @param slow The shift of step 1. */
  private async approachCeiling(slow: number): Promise<void> {
    const { count, ceiling } = this.wanted;
    const { offset } = this.operator;
    const room = this.collisionRate - offset;
    // No mode is slower than the absorption that acts everywhere.
    this.isInDoubt = ceiling > offset;
    if (!this.isInDoubt) return;
    const margin = this.collisionRate - ceiling;
    const shares = [0, FIRST_SHARE];
    let distance = room;
    let suspects = await this.tryShift(Math.min(slow, room / APPROACH), SIZES.closing, 0, shares);
    while ((this.modes.length < count || suspects.length > 0) && distance > APPROACH * margin) {
      distance /= APPROACH;
      suspects = await this.tryShift(distance - room, SIZES.closing, 0, shares);
    }
    this.isInDoubt = suspects.some(({ rate }) => rate < ceiling - APPROACH * margin);
  }

  /** The rate that another mode must be below to count. */
  private limit(modes: Eigenvalue[] = this.modes): number {
    return modes.at(this.wanted.count - 1)?.rate ?? this.wanted.ceiling;
  }

  /**
   * Takes in the modes that converge at a shift. Gives those that have not, and may yet count.
   * @param reach The highest frequency that this shift answers for.
   */
  private async tryShift(
    shift: number,
    sizes: Record<"first" | "most", number>,
    reach: number,
    [from, to]: number[],
  ): Promise<FoundMode[]> {
    const { operator, wanted } = this;
    const { count } = wanted;
    await this.pause(from);
    operator.factor(shift);
    const arnoldi = new Arnoldi(operator.solve, operator.length, operator.excluded);
    const more = SIZE_PER_MODE * (count - 1);
    const most = Math.min(
      sizes.most + more,
      arnoldi.fullSize,
      Math.floor(MOST_VALUES / operator.length),
    );
    const noise = ROUNDING * arnoldi.fullSize * Math.abs(shift);
    for (
      let size = Math.min(sizes.first + more, most);
      ;
      size = Math.min(Math.ceil(GROWTH * size), most)
    ) {
      while (arnoldi.size < size) {
        arnoldi.extend();
        await this.pause(from + ((to - from) * (arnoldi.size - 1)) / most);
      }
      const candidates = eigenpairs(this.core, arnoldi.matrix())
        .map((pair) => this.candidateOf(pair, arnoldi))
        .filter((each) => admits(wanted, each));
      const converged = candidates.filter(({ hasConverged }) => hasConverged);
      const best = slowest<FoundMode | Candidate>([...this.modes, ...converged], count, noise);
      const limit = this.limit(best);
      const suspects = candidates.filter(
        (each) =>
          !each.hasConverged &&
          each.rate < limit &&
          each.rate > 0 &&
          each.frequency <= Math.max(reach, limit) &&
          !best.some((mode) => areSame(mode, each, noise)),
      );
      // Below a ceiling there may be no more.
      const isShort = best.length < count && wanted.ceiling === Infinity;
      if ((suspects.length > 0 || isShort) && size < most) continue;
      this.modes = best.map((each) => ("pair" in each ? this.modeOf(each, arnoldi) : each));
      return slowest(suspects, count).map((suspect) => this.modeOf(suspect, arnoldi));
    }
  }

  private candidateOf(pair: Eigenpair, arnoldi: Arnoldi): Candidate {
    const { shift, offset } = this.operator;
    const square = pair.re ** 2 + pair.im ** 2;
    const rate = shift * (pair.re / square - 1) + offset;
    const frequency = (Math.abs(shift) * pair.im) / square;
    const residual = arnoldi.residual(pair);
    const magnitude = magnitudeOf({ rate, frequency });
    const hasConverged =
      residual <= Math.max((TOLERANCE * magnitude * Math.sqrt(square)) / Math.abs(shift), ROUNDING);
    // Rounding may split a double eigenvalue into a pair.
    return { rate, frequency: frequency > SAME * magnitude ? frequency : 0, pair, hasConverged };
  }

  /** Its vector, and its residual ‖A x − μ x‖ / ‖μ x‖ from the matrix itself. */
  private modeOf({ rate, frequency, pair }: Candidate, arnoldi: Arnoldi): FoundMode {
    const { operator } = this;
    const { shift, offset } = operator;
    const [real, imaginary] = [pair.real, pair.imaginary].map((coefficients) =>
      arnoldi.combine(coefficients),
    );
    const parts = pair.im > 0 ? [real, imaginary] : [real];
    // One more solve damps what is left of the fast modes, which A would magnify.
    parts.forEach(operator.solve);
    const misfits = parts.map((part, n) => {
      const misfit = part.slice();
      operator.apply(misfit);
      addMultiple(misfit, -1 - (rate - offset) / shift, part);
      addMultiple(misfit, ((2 * n - 1) * frequency) / shift, n === 0 ? imaginary : real);
      return lengthOf(misfit);
    });
    const scale = Math.abs(shift);
    const size =
      Math.max(magnitudeOf({ rate, frequency }), ROUNDING * scale) *
      Math.hypot(...parts.map(lengthOf));
    return {
      // The operator is dissipative, so a rate below 0 by no more than this is rounding.
      rate: rate < -SAME * scale ? rate : Math.max(rate, 0),
      frequency,
      residual: (scale * Math.hypot(...misfits)) / size,
      condition: conditionOf(real, imaginary, this.problem.grid),
      real: operator.toUnknowns(real),
      imaginary: operator.toUnknowns(imaginary),
    };
  }
}
