/** Forward Euler at its stability limit: what a web developer would write first. */
import { measure, type Scheme } from "./scheme.js";

export class Explicit {
  readonly deviations: Float64Array[];
  distance: number;
  transportSolves = 0;
  private readonly densities: Float64Array[];
  private readonly sums: Float64Array[];

  constructor(
    private readonly scheme: Scheme,
    readonly state: Float64Array[],
  ) {
    const pair = (): Float64Array[] => state.map(() => new Float64Array(scheme.nx));
    [this.deviations, this.densities, this.sums] = [pair(), pair(), pair()];
    this.distance = measure(scheme, state, this.deviations);
  }

  /** Covers a step of the implicit scheme with as few explicit ones as are stable. */
  step(span: number): number {
    const { scheme, state, densities, sums, deviations } = this;
    const { nx, dv, speeds, upstream, downstream, species, isLinear } = scheme;
    species.forEach(({ equilibrium }, s) => {
      for (let i = 0; i < nx; i++)
        densities[s][i] = deviations[s][i] + (isLinear ? 0 : equilibrium);
    });
    // No coefficient may turn negative. Without monotonicity, von Neumann asks (l − u)² Δt ≤ l + u.
    const [l, u] = [upstream[speeds - 1], downstream[speeds - 1]];
    const transport = Math.max(l + u, (l - u) ** 2 / (l + u));
    for (let left = span; left > 0; this.transportSolves++) {
      let reaction = species[0].equilibrium + species[1].equilibrium;
      for (let i = 0; i < nx && !isLinear; i++) {
        reaction = Math.max(reaction, densities[0][i] + densities[1][i]);
      }
      const dt = left / Math.ceil(left * (transport + reaction));
      this.advance(0, dt);
      this.advance(1, dt);
      for (let s = 0; s < 2; s++) for (let i = 0; i < nx; i++) densities[s][i] = dv * sums[s][i];
      left -= dt;
    }
    this.distance = measure(scheme, state, deviations);
    return 1;
  }

  private advance(s: number, dt: number): void {
    const { nx, speeds, upstream, downstream, species, isLinear } = this.scheme;
    const { chi, equilibrium } = species[s];
    const field = this.state[s];
    const partner = this.densities[1 - s];
    const sums = this.sums[s].fill(0);
    for (let speed = 0, k = 0; speed < speeds; speed++) {
      const l = dt * upstream[speed];
      const u = dt * downstream[speed];
      const source = dt * chi[speed] * (isLinear ? -equilibrium : 1);
      const constantLoss = dt / equilibrium;
      const firstRight = field[k];
      const firstLeft = field[k + 1];
      let behindRight = field[k + 2 * nx - 2];
      let behindLeft = field[k + 2 * nx - 1];
      let right = firstRight;
      let left = firstLeft;
      for (let i = 0; i < nx; i++, k += 2) {
        const aheadRight = i + 1 < nx ? field[k + 2] : firstRight;
        const aheadLeft = i + 1 < nx ? field[k + 3] : firstLeft;
        const kept = 1 - l - u - (isLinear ? constantLoss : dt * partner[i]);
        const gain = isLinear ? source * partner[i] : source;
        const newRight = kept * right + l * behindRight + u * aheadRight + gain;
        const newLeft = kept * left + u * behindLeft + l * aheadLeft + gain;
        field[k] = newRight;
        field[k + 1] = newLeft;
        sums[i] += newRight + newLeft;
        behindRight = right;
        behindLeft = left;
        right = aheadRight;
        left = aheadLeft;
      }
    }
  }
}
