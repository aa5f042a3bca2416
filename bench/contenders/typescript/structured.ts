/** The core's `structured/mod.rs` and `newton.rs`: Newton–Krylov on the densities. */
import { Diffusion } from "./diffusion.js";
import { Gmres } from "./gmres.js";
import { Predictor } from "./predictor.js";
import { measure, type Scheme } from "./scheme.js";
import { SpeciesSolver } from "./transport.js";

const NEAR = 4;

export class Structured {
  readonly deviations: Float64Array[];
  distance: number;
  transportSolves = 0;
  private trial: Float64Array[];
  private readonly solvers: SpeciesSolver[];
  private readonly predictor: Predictor;
  private readonly gmres = new Gmres();
  private readonly diffusion: Diffusion;
  private diffusionIsStale = true;
  /** What the densities of f and g are measured from. */
  private originF = 0.5;
  private originG = 0.5;
  private readonly guess: Float64Array;
  private readonly rhoF: Float64Array;
  private readonly rhoG: Float64Array;
  private readonly correction: Float64Array;
  private readonly fallF: Float64Array;
  private readonly fallG: Float64Array;

  constructor(
    private readonly scheme: Scheme,
    public state: Float64Array[],
    private readonly tolerance: number,
  ) {
    const cells = (): Float64Array => scheme.take(scheme.nx);
    this.guess = cells();
    this.rhoF = cells();
    this.rhoG = cells();
    this.correction = cells();
    this.fallF = cells();
    this.fallG = cells();
    this.deviations = [cells(), cells()];
    this.distance = measure(scheme, state, this.deviations);
    this.trial = state.map((field) => scheme.take(field.length));
    this.solvers = [new SpeciesSolver(scheme, 0), new SpeciesSolver(scheme, 1)];
    this.predictor = new Predictor(this.deviations[1]);
    this.diffusion = new Diffusion(scheme);
  }

  /** Takes a step, and returns its Newton iterations. */
  step(dt: number): number {
    const { scheme, state, trial, guess, rhoF, rhoG } = this;
    const [f, g] = this.solvers;
    const mass = scheme.species[0].equilibrium + scheme.species[1].equilibrium;
    const floor = (1e-8 * Math.sqrt(scheme.dx * scheme.nx * mass)) / this.distance;
    const slack = scheme.isLinear ? Math.min(Math.max(floor, 1), 1e7) : 1;
    const tolerance = this.tolerance * slack;
    const amplitude = scheme.isLinear ? this.amplitude() : 0;
    let mismatch = 0;
    let leastError = Infinity;
    let stalls = 0;
    for (let index = 0; index < 60; index++) {
      if (index === 0) this.start(dt);
      else this.findCorrection(dt, tolerance, mismatch);
      this.applyCorrection(dt);
      const known = index === 0 ? this.deviations : undefined;
      f.solve(dt, tolerance, this.originF, guess, state[0], known?.[0], trial[0], rhoF);
      g.solve(dt, tolerance, this.originG, rhoF, state[1], known?.[1], trial[1], rhoG);
      this.transportSolves++;
      this.diffusionIsStale ||= f.refactored || g.refactored;
      mismatch = this.mismatch(amplitude);
      const isAvoidable = !scheme.isLinear && this.originF === 0 && this.areNear(rhoG);
      const frameError = isAvoidable ? (Number.EPSILON * dt) / mass : 0;
      const error = Math.max(mismatch, f.error, g.error, frameError);
      const noise = Math.min(Math.max(32 * Math.max(f.rounding, g.rounding), 1e-13), 1e-8) * slack;
      stalls = error <= noise && error > leastError / 2 ? stalls + 1 : 0;
      leastError = Math.min(leastError, error);
      if (error <= tolerance || stalls === 2) {
        this.state = trial;
        this.trial = state;
        this.distance = measure(scheme, trial, this.deviations);
        this.predictor.record(dt, this.deviations[1]);
        return index + 1;
      }
    }
    throw new Error("the TypeScript contender did not converge");
  }

  private amplitude(): number {
    const { nx, dv } = this.scheme;
    let sum = 0;
    for (const field of this.state) {
      for (let k = 0; k < field.length;) {
        let right = 0;
        let left = 0;
        for (let i = 0; i < nx; i++, k += 2) {
          if (Math.abs(field[k]) > right) right = Math.abs(field[k]);
          if (Math.abs(field[k + 1]) > left) left = Math.abs(field[k + 1]);
        }
        sum += right + left;
      }
    }
    return dv * sum;
  }

  private start(dt: number): void {
    const { isLinear, species, nx } = this.scheme;
    const ownF = species[0].equilibrium;
    const ownG = species[1].equilibrium;
    const [f, g] = this.deviations;
    this.originF = isLinear ? 0 : ownF;
    this.originG = isLinear ? 0 : ownG;
    this.rhoF.set(f);
    this.guess.set(g);
    this.predictor.predict(dt, this.correction);
    if (this.predictor.count > 1) return;
    for (let i = 0; i < nx; i++) {
      const b = 1 / dt + ownF + ownG + (isLinear ? 0 : f[i] + g[i]);
      const c = ownF * g[i] + ownG * f[i] + (isLinear ? 0 : f[i] * g[i]);
      this.correction[i] = (-2 * c) / (b + Math.sqrt(Math.max(b * b - (isLinear ? 0 : 4 * c), 0)));
    }
  }

  private findCorrection(dt: number, tolerance: number, mismatch: number): void {
    const { guess, rhoG, correction, fallF, fallG, diffusion, trial, originG } = this;
    const { nx, isLinear } = this.scheme;
    const [f, g] = this.solvers;
    const neglected = isLinear ? 0 : 0.01 * Math.min(mismatch, 1);
    const reduction = Math.max((0.1 * tolerance) / mismatch, neglected, 1e-14);
    if (reduction >= 1) return void correction.fill(0);
    if (f.largestLoss * g.largestLoss <= reduction) {
      for (let i = 0; i < nx; i++) correction[i] = rhoG[i] - guess[i];
      return;
    }
    if (this.diffusionIsStale) diffusion.factor(dt, f.losses, g.losses);
    this.diffusionIsStale = false;
    for (let i = 0; i < nx; i++) {
      correction[i] = rhoG[i] - guess[i];
      const swept = rhoG[i] + originG;
      rhoG[i] =
        !isLinear && guess[i] + originG >= 0 && swept > 0 ? (guess[i] + originG) / swept : 1;
    }
    this.gmres.solve(correction, reduction, (x) => {
      diffusion.apply(x);
      f.jacobianProduct(dt, trial[0], x, fallF);
      for (let i = 0; i < nx; i++) fallF[i] *= rhoG[i];
      g.jacobianProduct(dt, trial[1], fallF, fallG);
      for (let i = 0; i < nx; i++) x[i] -= fallG[i];
      this.transportSolves++;
    });
    diffusion.apply(correction);
  }

  private applyCorrection(dt: number): void {
    const { guess, correction, originG } = this;
    const { nx, isLinear, downstream, speeds, species } = this.scheme;
    if (isLinear) {
      for (let i = 0; i < nx; i++) guess[i] += correction[i];
      return;
    }
    const lowest = (downstream[speeds - 1] >= 0 ? 0 : -0.99 / dt) - originG;
    for (let i = 0; i < nx; i++) {
      const value = guess[i] > lowest ? guess[i] : lowest;
      const room = value - lowest;
      const full = correction[i];
      guess[i] = value + (full >= -room / 2 ? full : room * (room / (-4 * full)) - room);
    }
    const isNear = this.areNear(guess);
    this.originF = isNear ? species[0].equilibrium : 0;
    this.originG = isNear ? species[1].equilibrium : 0;
    const shift = originG - this.originG;
    if (shift !== 0) for (let i = 0; i < nx; i++) guess[i] += shift;
  }

  private areNear(rhoG: Float64Array): boolean {
    const { species, nx } = this.scheme;
    for (let s = 0; s < 2; s++) {
      const values = s === 0 ? this.rhoF : rhoG;
      const origin = s === 0 ? this.originF : this.originG;
      const low = species[s].equilibrium / NEAR - origin;
      const high = species[s].equilibrium * NEAR - origin;
      for (let i = 0; i < nx; i++) if (!(low <= values[i] && values[i] < high)) return false;
    }
    return true;
  }

  private mismatch(amplitude: number): number {
    const { guess, rhoF, rhoG, originF, originG } = this;
    const { losses } = this.solvers[1];
    let most = 0;
    for (let i = 0; i < guess.length; i++) {
      const size = amplitude || Math.abs(rhoF[i] + originF) + Math.abs(rhoG[i] + originG);
      const error = (Math.abs(rhoG[i] - guess[i]) * (1 + Math.abs(losses[i]))) / size;
      if (error > most) most = error;
    }
    const reacting = this.solvers[0].largestLoss + this.solvers[1].largestLoss;
    return Math.min(Math.max(10 * reacting, 0.1), 1) * most;
  }
}
