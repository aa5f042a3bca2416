/** The linearized equations as a search sees them: in variables whose plain length is the weighted norm. */
import { speciesNames } from "../../config/boundary.js";
import { coefficientsOf } from "../../config/coefficients.js";
import { density } from "../../diagnostics/moments.js";
import type { Core } from "../../engine/instance.js";
import { Linearization } from "../../engine/linearization.js";
import { typicalDensity } from "../../model/equilibrium.js";
import { peaks } from "../../model/inputs/cells.js";
import type { Problem } from "../../model/problem.js";
import { absorptionOf, rateAt, type Rates } from "../../model/rates.js";
import type { Pair } from "../../model/state.js";
import { escapeRate } from "../../model/throughput.js";
import { lengthOf } from "./arnoldi.js";

export type SteadyProblem = Problem & { steady: Pair };

const leastOf = (values: Float64Array): number => values.reduce((a, b) => Math.min(a, b));

/** The least (R ρ + σ + a)/ε² of either species at any node. */
export function leastCollisionRate(problem: SteadyProblem): number {
  return Math.min(...collisionRates(problem).map(leastOf));
}

/** That rate of f and of g at each node. */
export function collisionRates({ config, grid, rates, steady }: SteadyProblem): Float64Array[] {
  const { epsilon } = coefficientsOf(config);
  return [steady.g, steady.f].map((partner, s) =>
    density(partner, grid).map((rho, i) => {
      const others = rateAt(rates[2 + s], i) + rateAt(rates[4 + s], i);
      return (rateAt(rates[1], i) * Math.max(rho, 0) + others) / epsilon ** 2;
    }),
  );
}

/** For each unknown, the root of its weight in the norm. That divides by F∞ where it stands above its profile. */
function weightsOf(problem: SteadyProblem): Float64Array {
  const { grid, steady, chi1, chi2, rhoInf, rhoGInf } = problem;
  const weights = new Float64Array(2 * grid.nx * grid.nv);
  speciesNames.forEach((species, s) => {
    const mean = [rhoInf, rhoGInf][s] || typicalDensity(problem);
    const chi = [chi1, chi2][s];
    const alongV = peaks(steady[species], grid.nv).map((peak, j) =>
      Math.sqrt(grid.vWeights[j] / Math.max(peak, mean * chi[j])),
    );
    for (let i = 0, k = s * grid.nx * grid.nv; i < grid.nx; i++) {
      const alongX = Math.sqrt(grid.xWeights[i]);
      for (let j = 0; j < grid.nv; j++) weights[k++] = alongX * alongV[j];
    }
  });
  return weights;
}

/** The masses that a perturbation keeps, as the signs of f and of g in each. */
function conservedMasses(problem: SteadyProblem): number[][] {
  const isKept = speciesNames.map((species) => escapeRate(problem, species) === 0);
  const reacts = problem.rates[1].some(Boolean) && problem.rhoInf + problem.rhoGInf > 0;
  if (reacts) return isKept.every(Boolean) ? [[1, -1]] : [];
  return [0, 1].filter((s) => isKept[s]).map((s) => [1 - s, s]);
}

/**
 * Whether one species cannot leave, and its partner has died out. Its mass is then conserved at F∞, but not beside it,
 * where some recombines. So the zero of that mass cannot be excluded from a search, and is among the modes that it finds.
 */
export function hasLoneMass(problem: SteadyProblem): boolean {
  const densities = [problem.rhoInf, problem.rhoGInf];
  const isKept = speciesNames.map((species) => escapeRate(problem, species) === 0);
  const isAlone = (s: number): boolean =>
    isKept[s] && !isKept[1 - s] && densities[s] > 0 && densities[1 - s] === 0;
  return problem.rates[1].some(Boolean) && [0, 1].some(isAlone);
}

/**
 * M = I − (A + `offset`) / shift. The offset is the absorption that both species have everywhere. It adds to each
 * rate, and would crowd them together.
 */
export class Operator {
  readonly offset: number;
  readonly length: number;
  /** The modes of the conserved masses are left out by staying orthogonal to these. */
  readonly excluded: Float64Array[];
  shift = NaN;
  private readonly weights: Float64Array;
  private readonly linearization: Linearization;

  constructor(core: Core, problem: SteadyProblem) {
    const { config, grid, rates } = problem;
    const absorptions = speciesNames.map((species) => absorptionOf(rates, species));
    const common = Math.min(...absorptions.map(leastOf));
    this.offset = common / coefficientsOf(config).epsilon ** 2;
    this.weights = weightsOf(problem);
    this.length = this.weights.length;
    this.excluded = conservedMasses(problem).map((signs) => {
      const vector = this.weights.map((weight, k) => {
        const node = Math.floor(k / grid.nv);
        const sign = signs[Math.floor(node / grid.nx)];
        return (sign * grid.xWeights[node % grid.nx] * grid.vWeights[k % grid.nv]) / weight;
      });
      const length = lengthOf(vector);
      return vector.map((value) => value / length);
    });
    const rest = absorptions.map((absorption) => absorption.map((rate) => rate - common));
    this.linearization = new Linearization(core, {
      ...problem,
      config: { ...config, model: "nonlinear" },
      rates: [...rates.slice(0, 4), ...rest] as Rates,
    });
  }

  factor(shift: number): void {
    this.linearization.factor((this.shift = shift));
  }

  /** Replaces x by M⁻¹ x. */
  readonly solve = (values: Float64Array): void => {
    this.linearization.solve(this.toUnknowns(values));
    this.fromUnknowns(values);
  };

  /** Replaces x by M x. */
  apply(values: Float64Array): void {
    this.linearization.apply(this.toUnknowns(values));
    this.fromUnknowns(values);
  }

  /** In place, to the values of f and g. */
  toUnknowns(values: Float64Array): Float64Array {
    for (let k = 0; k < values.length; k++) values[k] /= this.weights[k];
    return values;
  }

  dispose(): void {
    this.linearization.dispose();
  }

  private fromUnknowns(values: Float64Array): void {
    for (let k = 0; k < values.length; k++) values[k] *= this.weights[k];
  }
}
