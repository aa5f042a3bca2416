/**
 * The core's Fourier modes and exponential steps, with the FFT of fft.js, which takes powers of 2.
 *
 * As in the core, a row is f(x, v) + i f(−x, −v) for one species and speed, and an FFT of the modes
 * gives the values at −x. Real and imaginary parts alternate.
 */
import FFT from "fft.js";
import type { Solved } from "../../../ts/engine/stepper.js";
import type { Problem } from "../../../ts/model/problem.js";
import type { Pair } from "../../../ts/model/state.js";

const NODES = [1 / 5, 3 / 10, 4 / 5, 8 / 9, 1];
/** The rows of Dormand and Prince's table, then the weights of the error. */
const WEIGHTS = [
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
  [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40],
];

export class Fourier {
  private readonly nx: number;
  private readonly speeds: number;
  private readonly fft: FFT;
  private present: Float64Array;
  private next: Float64Array;
  private readonly stage: Float64Array;
  private readonly rows: Float64Array[];
  /** The seven slopes of each number, side by side. */
  private readonly slopes: Float64Array;
  private readonly shifts: Float64Array[];
  private readonly densityModes: Float64Array[];
  private readonly densities: Float64Array[];
  private readonly values: Float64Array;
  private readonly product: Float64Array;
  private dt = 0;

  constructor(
    private readonly problem: Problem,
    data: Pair,
  ) {
    const { nx, nv } = problem.grid;
    this.nx = nx;
    this.speeds = nv / 2;
    this.fft = new FFT(nx);
    const zeros = (length: number): Float64Array => new Float64Array(length);
    const size = 2 * nx * nv;
    [this.present, this.next, this.stage] = [size, size, size].map(zeros);
    this.rows = Array.from({ length: nv }, (_, r) =>
      this.stage.subarray(2 * nx * r, 2 * nx * (r + 1)),
    );
    this.slopes = zeros(7 * size);
    this.shifts = NODES.map(() => zeros(nx * nv));
    this.densityModes = [2 * nx, 2 * nx].map(zeros);
    this.densities = [2 * nx, 2 * nx].map(zeros);
    [this.values, this.product] = [2 * nx, 2 * nx].map(zeros);

    this.rows.forEach((row, r) => {
      const { values, equilibrium, j } = this.describe(r, data);
      for (let i = 0; i < nx; i++) {
        this.values[2 * i] = (values[i * nv + j] - equilibrium) / nx;
        this.values[2 * i + 1] = (values[((nx - i) % nx) * nv + nv - 1 - j] - equilibrium) / nx;
      }
      this.fft.transform(row, this.values);
    });
    this.present.set(this.stage);
    this.setShifts(0);
    this.transport(this.shifts[0]);
    this.react(this.shifts[0], 0);
  }

  attempt(dt: number): Solved {
    if (dt !== this.dt) this.setShifts(dt);
    for (let n = 0; n < 6; n++) {
      const shift = this.shifts[Math.min(n, 4)];
      this.combine(WEIGHTS[n], 1);
      this.transport(shift);
      if (n === 5) this.next.set(this.stage);
      this.react(shift, n + 1);
    }
    this.combine(WEIGHTS[6], 0);
    const error = this.norm(this.stage);
    const distance = this.norm(this.next);
    const [f, g] = this.densities;
    let rise = 0;
    for (let i = 0; i < f.length; i += 2) rise = Math.max(rise, f[i] + g[i]);
    const { rhoInf } = this.problem;
    return {
      iterations: 0,
      massInflow: 0,
      absorbedF: 0,
      absorbedG: 0,
      error,
      distance,
      stiffness: rhoInf + 1 / rhoInf + rise,
      tail: 0,
      undershoot: 0,
    };
  }

  accept(): void {
    [this.present, this.next] = [this.next, this.present];
    const slopes = this.slopes;
    const shift = this.shifts[4];
    for (let s = 0, k = 0; s < 2; s++) {
      for (let p = 0; p < shift.length; p += 2, k += 14) {
        slopes[k] = slopes[k + 6] * shift[p] - slopes[k + 13] * shift[p + 1];
        slopes[k + 7] = slopes[k + 6] * shift[p + 1] + slopes[k + 13] * shift[p];
      }
    }
  }

  state(): Pair {
    const { nx, nv } = this.problem.grid;
    const state = { f: new Float64Array(nx * nv), g: new Float64Array(nx * nv) };
    this.stage.set(this.present);
    this.rows.forEach((row, r) => {
      const { values, equilibrium, j } = this.describe(r, state);
      this.fft.transform(this.values, row);
      for (let i = 0; i < nx; i++) {
        values[((nx - i) % nx) * nv + j] = this.values[2 * i] + equilibrium;
        values[i * nv + nv - 1 - j] = this.values[2 * i + 1] + equilibrium;
      }
    });
    return state;
  }

  private describe(
    r: number,
    pair: Pair,
  ): { values: Float64Array; equilibrium: number; j: number } {
    const [species, j] = [r < this.speeds ? "f" : "g", this.speeds + (r % this.speeds)] as const;
    return { values: pair[species], equilibrium: this.problem.equilibrium[species][j], j };
  }

  /** The factor of the Nyquist mode stays 0, which drops it. */
  private setShifts(dt: number): void {
    const { nx, v, length } = this.problem.grid;
    this.dt = dt;
    this.shifts.forEach((shift, n) => {
      for (let r = 0, row = 0; r < this.speeds; r++, row += 2 * nx) {
        const angle = (2 * Math.PI * v[this.speeds + r] * NODES[n] * dt) / length;
        const cos = Math.cos(angle);
        const sin = -Math.sin(angle);
        shift[row] = 1;
        for (let k = row + 2, mirror = row + 2 * nx - 2; k < mirror; k += 2, mirror -= 2) {
          shift[mirror] = shift[k] = shift[k - 2] * cos - shift[k - 1] * sin;
          shift[k + 1] = shift[k - 2] * sin + shift[k - 1] * cos;
          shift[mirror + 1] = -shift[k + 1];
        }
      }
    });
  }

  /** Sets the stage to `share` of the present modes, plus Δt times these multiples of the slopes. */
  private combine(weights: number[], share: number): void {
    const { stage, present, slopes, dt } = this;
    const [a, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0] = weights.map((weight) => weight * dt);
    const size = stage.length;
    if (weights.length <= 2) {
      for (let n = 0, k = 0; n < size; n++, k += 7)
        stage[n] = present[n] + (a * slopes[k] + b * slopes[k + 1]);
    } else if (weights.length <= 4) {
      for (let n = 0, k = 0; n < size; n++, k += 7) {
        const late = c * slopes[k + 2] + d * slopes[k + 3];
        stage[n] = present[n] + (a * slopes[k] + b * slopes[k + 1] + late);
      }
    } else {
      // The second slope has a weight only where the last has none.
      const [other, place] = g === 0 && f === 0 ? [b, 1] : [g, 6];
      for (let n = 0, k = 0; n < size; n++, k += 7) {
        const early = a * slopes[k] + c * slopes[k + 2] + d * slopes[k + 3];
        const late = e * slopes[k + 4] + f * slopes[k + 5] + other * slopes[k + place];
        stage[n] = share * present[n] + (early + late);
      }
    }
  }

  /** Turns the stage, and finds its densities at −x and x. */
  private transport(shift: Float64Array): void {
    const { nx, speeds, stage } = this;
    for (let s = 0, n = 0; s < 2; s++) {
      const modes = this.densityModes[s].fill(0);
      for (let r = 0, p = 0; r < speeds; r++) {
        const weight = this.problem.grid.vWeights[speeds + r];
        for (let k = 0; k < 2 * nx; k += 2, n += 2, p += 2) {
          const re = stage[n] * shift[p] - stage[n + 1] * shift[p + 1];
          const im = stage[n] * shift[p + 1] + stage[n + 1] * shift[p];
          stage[n] = re;
          stage[n + 1] = im;
          modes[k] += weight * (re + im);
        }
      }
      for (let k = 0; k < 2 * nx; k += 2) modes[k + 1] = modes[k];
      this.fft.transform(this.densities[s], modes);
    }
  }

  /** Sets slope number `slot` to the reaction of the stage, turned back. */
  private react(shift: Float64Array, slot: number): void {
    const { nx, speeds, values, product, slopes, fft } = this;
    const { equilibrium, rhoInf } = this.problem;
    const scale = -1 / nx;
    for (let r = 0, n = slot; r < 2 * speeds; r++) {
      const isF = r < speeds;
      const partner = this.densities[isF ? 1 : 0];
      const loss = isF ? 1 / rhoInf : rhoInf;
      const level = (isF ? equilibrium.f : equilibrium.g)[speeds + (r % speeds)];
      fft.transform(values, this.rows[r]);
      for (let i = 0; i < 2 * nx; i++)
        values[i] = scale * (values[i] * (loss + partner[i]) + level * partner[i]);
      fft.transform(product, values);
      // Two FFTs have taken mode k to −k.
      for (let k = 0, p = 2 * nx * (r % speeds); k < 2 * nx; k += 2, p += 2, n += 14) {
        const from = (2 * nx - k) & (2 * nx - 1);
        slopes[n] = product[from] * shift[p] + product[from + 1] * shift[p + 1];
        slopes[n + 7] = product[from + 1] * shift[p] - product[from] * shift[p + 1];
      }
    }
  }

  private norm(modes: Float64Array): number {
    const { nx, speeds } = this;
    const { grid, equilibrium } = this.problem;
    let total = 0;
    for (let r = 0, n = 0; r < 2 * speeds; r++) {
      let squares = 0;
      for (const end = n + 2 * nx; n < end; n++) squares += modes[n] * modes[n];
      const j = speeds + (r % speeds);
      total += (squares * grid.vWeights[j]) / (r < speeds ? equilibrium.f : equilibrium.g)[j];
    }
    return Math.sqrt(grid.length * total);
  }
}
