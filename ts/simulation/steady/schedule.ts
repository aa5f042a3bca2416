/**
 * The steps of a continuation. An open domain first tries one infinite step, which is Newton's method
 * on the steady equation, and tries it again after each long one. A closed domain never does: finite
 * steps keep its masses, without which its steady equation is singular.
 */
import { isOpen, wallsOf } from "../../config/boundary.js";
import { coefficientsOf } from "../../config/coefficients.js";
import { roundingUnit } from "../../diagnostics/fitted-rate.js";
import { profileMeans } from "../../diagnostics/moments.js";
import type { Problem } from "../../model/problem.js";
import { meanRate } from "../../model/rates.js";

/** A step grows by this factor, and shrinks by its square after a failure. */
const GROWTH = 8;
/** A step need not grow once it leaves no more than this share of the change that the last one made. */
const GOOD_CONTRACTION = 0.02;
/** A change that has stopped falling counts as rounding below this many units of rounding. */
const NOISE = 1e4;
/** A change above this size never counts as rounding. */
const MOST_NOISE = 1e-8;

/** With more collisions in a step, double precision could no longer keep its mass. */
const MOST_COLLISIONS = 3e13;

/** Roughly how long the bulk of the mass takes to settle, and the last particles; and the longest step. */
function relaxationTimes(problem: Problem): Record<"bulk" | "slowest" | "longest", number> {
  const { config, grid, rates, rhoInf, rhoGInf } = problem;
  const { epsilon } = coefficientsOf(config);
  const { length, nx, nv, v, degree } = grid;
  const [, recombination, ...scattering] = rates.map(
    (values) => meanRate(values, grid) / epsilon ** 2,
  );
  const collisions = [rhoGInf, rhoInf].map((partner, s) => recombination * partner + scattering[s]);
  const crossings = profileMeans(problem, Math.abs).map((speed, s) => {
    const flight = (epsilon * length) / speed;
    // Finite volumes diffuse as if no free path were shorter than a cell.
    const paths = Math.min(collisions[s] * flight, degree > 0 ? Infinity : nx);
    return flight * (1 + paths / 10);
  });
  const reaction = isOpen(config) ? 0 : 1 / (recombination * (rhoInf + rhoGInf));
  const bulk = Math.min(...crossings) + reaction;
  const wallRate = wallsOf(config).some((wall) => wall !== "specular")
    ? v[nv / 2] / (epsilon * length)
    : 0;
  const slowest = Math.max(bulk, ...crossings, 1 / (Math.min(...collisions) + wallRate));
  const longest = Math.max(GROWTH * bulk, MOST_COLLISIONS / Math.max(...collisions));
  return { bulk, slowest: Math.min(slowest, longest), longest };
}

export class Schedule {
  /** The next step. */
  dt: number;
  private finite: number;
  private readonly times;
  /** That of the last step, if it was long enough to tell. */
  private lastChange = Infinity;
  private stalls = 0;

  constructor(private readonly problem: Problem) {
    this.times = relaxationTimes(problem);
    this.finite = GROWTH * this.times.bulk;
    this.dt = isOpen(problem.config) ? Infinity : this.finite;
  }

  /** The change that rounding explains. A slow mode's would grow faster with the step. */
  private get noise(): number {
    const growth = Math.sqrt(Math.max(1, this.finite / this.times.slowest));
    return Math.min(NOISE * roundingUnit(this.problem.config) * growth, MOST_NOISE);
  }

  /** After a step that failed. */
  reject(): void {
    if (this.dt < Infinity) this.finite /= GROWTH ** 2;
    // Nothing moves any more, and double precision allows no longer look.
    const { bulk, slowest } = this.times;
    if (this.lastChange <= this.noise)
      this.times.slowest = Math.max(bulk, Math.min(slowest, this.finite));
    this.dt = this.finite;
  }

  /** Whether the state is steady, after a step that made this relative change. */
  accept(change: number): boolean {
    if (this.dt === Infinity) return true;
    const { config } = this.problem;
    // A short step changes little, however far off the state is.
    const isLong = this.dt >= this.times.slowest;
    const isNoise = change <= this.noise;
    const contraction = change / this.lastChange;
    this.lastChange = this.dt >= this.times.bulk ? change : Infinity;
    this.stalls = isLong && isNoise && contraction > 0.5 ? this.stalls + 1 : 0;
    if (isLong && (change <= config.solver.tolerance || this.stalls === 2)) return true;
    if (!isLong || (contraction > GOOD_CONTRACTION && !isNoise)) {
      this.finite = Math.min(GROWTH * this.finite, this.times.longest);
    }
    this.dt = isOpen(config) && this.dt >= this.times.bulk ? Infinity : this.finite;
    return false;
  }
}
