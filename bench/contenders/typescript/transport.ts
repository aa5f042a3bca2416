/** The core's `structured/species.rs` and `tridiagonal.rs`, one speed at a time. */
import type { Scheme } from "./scheme.js";

const NEGLIGIBLE = 1e-100;
const MAX_STALENESS = 1e-6;

/** Where a view starts in the heap. */
function address(view: Float64Array): number {
  return view.byteOffset >>> 3;
}

export class SpeciesSolver {
  readonly losses: Float64Array;
  /** What the last solve reports. */
  error = 0.5;
  rounding = 0.5;
  largestLoss = 0.5;
  refactored = false;
  private readonly gains: Float64Array;
  /** Addresses in the heap. A pivot is its inverse and its two fills. */
  private readonly pivots: number;
  private readonly reduced: number;
  /** The losses, followed by the gains. */
  private readonly cells: number;
  private readonly factoredLosses: Float64Array;
  private factoredDt = NaN;
  private firstChange = 1;

  constructor(
    private readonly scheme: Scheme,
    private readonly s: number,
  ) {
    const { nx, speeds } = scheme;
    [this.losses, this.gains, this.factoredLosses] = [0, 0, 0].map(() => scheme.take(nx));
    this.cells = address(this.losses);
    this.pivots = address(scheme.take(3 * nx * speeds));
    this.reduced = address(scheme.take(2 * nx));
  }

  /**
   * Corrects `field` for the `partner` densities, and gives its `densities`.
   * @param origin What this species' densities are measured from: 0, or its equilibrium.
   * @param deviations Those of `previous`, on the first solve of a step.
   */
  solve(
    dt: number,
    tolerance: number,
    origin: number,
    partner: Float64Array,
    previous: Float64Array,
    deviations: Float64Array | undefined,
    field: Float64Array,
    densities: Float64Array,
  ): void {
    const { scheme, losses, gains, factoredLosses } = this;
    const { nx, speeds, dv, isLinear, upstream, downstream } = scheme;
    const own = scheme.species[this.s].equilibrium;
    const isAbsolute = !isLinear && origin === 0;
    let staleness = 0;
    let most = 0;
    let least = Infinity;
    for (let i = 0; i < nx; i++) {
      const sigma = partner[i];
      const loss = dt * (isAbsolute ? sigma : isLinear ? 1 / own : 1 / own + sigma);
      gains[i] = isAbsolute ? dt : -dt * own * sigma;
      losses[i] = loss;
      const moved = Math.abs(loss - factoredLosses[i]);
      if (moved > staleness) staleness = moved;
      if (loss > most) most = loss;
      if (loss < least) least = loss;
    }
    const l = dt * upstream[speeds - 1];
    const u = dt * downstream[speeds - 1];
    this.rounding = Number.EPSILON * (1 + most + l + Math.abs(u));
    this.largestLoss = most;
    const allowed = tolerance * Math.min(10 * most, 1);
    const isFirst = deviations !== undefined;
    const isUsable =
      staleness <= MAX_STALENESS &&
      2 * staleness * (isFirst ? this.firstChange : staleness) <= allowed;
    this.refactored = !isUsable || dt !== this.factoredDt;
    if (this.refactored) {
      this.factoredDt = dt;
      factoredLosses.set(losses);
      staleness = 0;
    }

    const isFresh = isFirst && !isAbsolute;
    if (isFirst && !isFresh) field.set(previous);
    const before = address(previous);
    const after = address(field);
    const sums = address(densities.fill(0));
    const start = isFresh ? before : after;
    let change = 0;
    for (let speed = 0; speed < speeds; speed++) {
      this.eliminate(speed, dt, origin, before, start);
      change = Math.max(change, this.substitute(speed, dt, origin, start, after, sums));
    }
    for (let i = 0; i < nx; i++) densities[i] = dv * densities[i] + (isFresh ? deviations[i] : 0);
    if (isFirst) this.firstChange = change;
    const instability = (Number.EPSILON * Math.max(0, -l * u)) / (1 + least);
    this.error = (staleness + this.rounding + instability) * change;
  }

  private eliminate(
    speed: number,
    dt: number,
    originDensity: number,
    previous: number,
    current: number,
  ): void {
    const { scheme, refactored } = this;
    const { heap, nx } = scheme;
    const l = dt * scheme.upstream[speed];
    const u = dt * scheme.downstream[speed];
    const chi = scheme.species[this.s].chi[speed];
    const origin = chi * originDensity;
    const isFirst = previous === current;
    const toPrevious = previous - current;
    const toGain = nx;
    let k = current + 2 * speed * nx;
    let p = this.pivots + 3 * speed * nx;
    let r = this.reduced;
    let c = this.cells;
    const end = k + 2 * nx - 2;
    const lastLoss = heap[c + nx - 1];
    const lastGain = chi * heap[c + nx - 1 + toGain];
    let right = heap[k];
    let left = heap[k + 1];
    let carriedRight = l * (heap[end] - right);
    let carriedLeft = u * (heap[end + 1] - left);
    let borderRight = u * (right - heap[end]) - ((heap[end] - origin) * lastLoss - lastGain);
    let borderLeft = l * (left - heap[end + 1]) - ((heap[end + 1] - origin) * lastLoss - lastGain);
    borderRight += heap[end + toPrevious] - heap[end] + l * (heap[end - 2] - heap[end]);
    borderLeft += heap[end + 1 + toPrevious] - heap[end + 1] + u * (heap[end - 1] - heap[end + 1]);
    const transport = l + u + 1;
    const product = l * u;
    let inverse = 0;
    let columnRight = l;
    let columnLeft = u;
    let corner = transport + lastLoss;
    for (; k < end; k += 2, p += 3, r += 2, c++) {
      const loss = heap[c];
      const gain = chi * heap[c + toGain];
      let fillRight;
      let fillLeft;
      if (refactored) {
        heap[p] = inverse = 1 / (transport + loss - product * inverse);
        if (k + 2 === end) {
          columnRight += u;
          columnLeft += l;
        }
        heap[p + 1] = fillRight = columnRight * inverse;
        heap[p + 2] = fillLeft = columnLeft * inverse;
        corner -= fillRight * columnLeft;
        columnRight = l * fillRight + NEGLIGIBLE;
        columnLeft = u * fillLeft + NEGLIGIBLE;
      } else {
        inverse = heap[p];
        fillRight = heap[p + 1];
        fillLeft = heap[p + 2];
      }
      const nextRight = heap[k + 2];
      const nextLeft = heap[k + 3];
      const riseRight = nextRight - right;
      const riseLeft = nextLeft - left;
      let yRight = u * riseRight - ((right - origin) * loss - gain);
      let yLeft = l * riseLeft - ((left - origin) * loss - gain);
      if (!isFirst) {
        yRight += heap[k + toPrevious] - right;
        yLeft += heap[k + toPrevious + 1] - left;
      }
      yRight += carriedRight;
      yLeft += carriedLeft;
      borderRight += fillLeft * yRight;
      borderLeft += fillRight * yLeft;
      carriedRight = l * ((heap[r] = yRight * inverse) - riseRight);
      carriedLeft = u * ((heap[r + 1] = yLeft * inverse) - riseLeft);
      right = nextRight;
      left = nextLeft;
    }
    if (refactored) heap[p] = 1 / corner;
    heap[r] = borderRight * heap[p];
    heap[r + 1] = borderLeft * heap[p];
  }

  /** Adds the correction, and returns its relative size. */
  private substitute(
    speed: number,
    dt: number,
    originDensity: number,
    start: number,
    field: number,
    sums: number,
  ): number {
    const { scheme } = this;
    const { heap, nx } = scheme;
    const l = dt * scheme.upstream[speed];
    const u = dt * scheme.downstream[speed];
    const origin = scheme.species[this.s].chi[speed] * originDensity;
    const toField = field - start;
    let k = start + 2 * (speed * nx + nx - 1);
    let p = this.pivots + 3 * (speed * nx + nx - 1);
    let r = this.reduced + 2 * (nx - 1);
    const endRight = heap[r];
    const endLeft = heap[r + 1];
    const own = toField === 0 ? heap[k] - origin + (heap[k + 1] - origin) : 0;
    heap[sums + nx - 1] += own + endRight + endLeft;
    heap[k + toField] = heap[k] + endRight;
    heap[k + toField + 1] = heap[k + 1] + endLeft;
    let changeRight = Math.abs(endRight);
    let changeLeft = Math.abs(endLeft);
    let xRight = 0;
    let xLeft = 0;
    for (let c = sums + nx - 2; c >= sums; c--) {
      k -= 2;
      p -= 3;
      r -= 2;
      const inverse = heap[p];
      xRight = heap[r] + heap[p + 1] * endRight + u * inverse * xRight;
      xLeft = heap[r + 1] + heap[p + 2] * endLeft + l * inverse * xLeft;
      const right = heap[k];
      const left = heap[k + 1];
      heap[c] += toField === 0 ? right - origin + xRight + (left - origin + xLeft) : xRight + xLeft;
      heap[k + toField] = right + xRight;
      heap[k + toField + 1] = left + xLeft;
      // The core takes maxima. In scalar code sums are faster, and serve as well.
      changeRight += Math.abs(xRight);
      changeLeft += Math.abs(xLeft);
    }
    const stride = nx < 64 ? 1 : 15;
    let sizeRight = 0;
    let sizeLeft = 0;
    for (let i = 0; i < nx; i += stride) {
      sizeRight += stride * Math.abs(heap[k + toField + 2 * i]);
      sizeLeft += stride * Math.abs(heap[k + toField + 2 * i + 1]);
    }
    return Math.max(
      changeRight / (sizeRight + changeRight + 1e-300),
      changeLeft / (sizeLeft + changeLeft + 1e-300),
    );
  }

  /** The fall of this species' densities for a rise of its partner's, to first order. */
  jacobianProduct(dt: number, field: Float64Array, rise: Float64Array, fall: Float64Array): void {
    const { scheme } = this;
    const { heap, nx, speeds, isLinear } = scheme;
    const { chi, equilibrium } = scheme.species[this.s];
    const last = nx - 1;
    const start = address(field);
    const first = address(fall.fill(0));
    for (let speed = 0; speed < speeds; speed++) {
      const l = dt * scheme.upstream[speed];
      const u = dt * scheme.downstream[speed];
      const level = chi[speed] * equilibrium;
      let k = start + 2 * speed * nx;
      let p = this.pivots + 3 * speed * nx;
      let r = this.reduced;
      let right = 0;
      let left = 0;
      let endRight = (isLinear ? level : heap[k + 2 * last]) * rise[last];
      let endLeft = (isLinear ? level : heap[k + 2 * last + 1]) * rise[last];
      for (let i = 0; i < last; i++, k += 2, p += 3, r += 2) {
        const inverse = heap[p];
        const yRight = (isLinear ? level : heap[k]) * rise[i] + right;
        const yLeft = (isLinear ? level : heap[k + 1]) * rise[i] + left;
        right = l * (heap[r] = yRight * inverse);
        left = u * (heap[r + 1] = yLeft * inverse);
        endRight += heap[p + 2] * yRight;
        endLeft += heap[p + 1] * yLeft;
      }
      endRight *= heap[p];
      endLeft *= heap[p];
      fall[last] += endRight + endLeft;
      right = left = 0;
      for (let c = first + last - 1; c >= first; c--) {
        p -= 3;
        r -= 2;
        const inverse = heap[p];
        right = heap[r] + heap[p + 1] * endRight + u * inverse * right;
        left = heap[r + 1] + heap[p + 2] * endLeft + l * inverse * left;
        heap[c] += right + left;
      }
    }
    for (let i = 0; i < nx; i++) fall[i] *= dt * scheme.dv;
  }
}
