/**
 * The default steps are the paper's, and suit rates near 1. They double from the first on, so they
 * follow all that is slower than that step about as well as in the paper, and nothing that is faster.
 */
import { wallsOf } from "../config/boundary.js";
import { coefficientsOf } from "../config/coefficients.js";
import { brief, type Warning } from "../config/errors.js";
import { hasDefaultSteps } from "../config/time.js";
import { density, flightRate } from "../diagnostics/moments.js";
import { equilibriumDensities } from "../model/equilibrium.js";
import type { Problem } from "../model/problem.js";
import type { Pair } from "../model/state.js";

/** The most that a rate times the first step may be. The paper's Test 4 has 0.03. */
const LONGEST = 0.1;

function largest(values: Float64Array): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

export function findLongDefaultSteps(problem: Problem, unknowns: Pair): Warning[] {
  const { config, grid, rates } = problem;
  if (!hasDefaultSteps(config.time)) return [];
  const { epsilon } = coefficientsOf(config);
  const [f, g] = equilibriumDensities(problem);
  // The unknowns of the linearized model are no densities: it reacts at those of the equilibrium.
  const initial = [density(unknowns.f, grid), density(unknowns.g, grid)];
  const peak = config.model === "nonlinear" ? largest(initial[0]) + largest(initial[1]) : 0;
  const isLevel = (values: Float64Array): boolean => values.every((value) => value === values[0]);
  const isUniform = wallsOf(config).length === 0 && [...initial, ...rates].every(isLevel);
  const processes: [string, number][] = [
    ["the reaction", (largest(rates[1]) * Math.max(peak, f + g)) / epsilon ** 2],
    ["scattering", Math.max(largest(rates[2]), largest(rates[3])) / epsilon ** 2],
    ["absorption", Math.max(largest(rates[4]), largest(rates[5])) / epsilon ** 2],
    ["free flight", isUniform ? 0 : flightRate(problem)],
  ];
  const step = Math.min(config.time.dt, config.time.end);
  const [name, rate] = processes.reduce((a, b) => (b[1] > a[1] ? b : a));
  if (!(rate * step > LONGEST)) return [];
  const message =
    `the default steps are too long for this problem: the first is ${brief(step, 3)}, but ${name} takes ` +
    `about ${brief(1 / rate, 2)}; set time.tolerance, such as to 1e-6 with time.method "esdirk4"`;
  return [{ code: "long-steps", message }];
}
