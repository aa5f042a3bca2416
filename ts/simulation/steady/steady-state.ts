/** The steady state of a configuration, for its own sake and as what a run measures itself from. */
import { isOpen, sharesOf, speciesNames, wallsOf } from "../../config/boundary.js";
import { forgetsData } from "../../config/coefficients.js";
import { brief } from "../../config/errors.js";
import { findParameterWarnings } from "../../config/parameters.js";
import { completeForSteadyState, resolve, type ResolvedConfig } from "../../config/resolve.js";
import type { Config } from "../../config/schema.js";
import { checkInputs } from "../../diagnostics/inputs/check.js";
import { createObserver } from "../../diagnostics/observables.js";
import { equilibriumDensities, repeatRow } from "../../model/equilibrium.js";
import { gridFor, meanDensity, nodesOf } from "../../model/grid.js";
import {
  createEquations,
  createProblem,
  type GuessedProblem,
  guessProblem,
  type Problem,
} from "../../model/problem.js";
import { suppliedDensity } from "../../model/sources/supply.js";
import type { Pair, State } from "../../model/state.js";
import { growsForEver } from "../../model/steady-guess.js";
import { eachCurrent, findRoundedCurrents, knownDigits } from "../currents.js";
import { AbortError, explainFailure, explainNegativeDensity, SolverError } from "../errors.js";
import type { RunOptions } from "../interface.js";
import type { SteadyState, Warning } from "../result.js";
import { setUp } from "../set-up.js";
import { withDensities } from "../states.js";
import { findWarnings, negativeValues, nonFiniteObservable } from "../warnings.js";
import { imbalance } from "./balance.js";
import { findSteadyState, type Found, noWork } from "./continuation.js";
import { withBestCurrents } from "./small-currents.js";
import { type Start, startingState } from "./start.js";
import { timeScales } from "./time-scales.js";

export interface GridOptions extends Pick<RunOptions, "signal"> {
  /** The steady state of a like problem, on any grid. Where both species can leave, the iteration starts from its densities. */
  start?: Start | undefined;
}

function firstGuess(config: ResolvedConfig): GuessedProblem {
  if (!forgetsData(config)) return setUp(config).problem;
  const grid = gridFor(config);
  return { ...guessProblem(createEquations(config, grid)), warnings: checkInputs(config, grid) };
}

/** A run needs the rows of F∞ wherever its sources vary. A steady state does not. */
function withUniformSteadyState(guess: Problem): Problem {
  return createProblem({ ...guess, steady: undefined }, guess.totalMass, guess.warnings);
}

/** A uniform F∞ is known in closed form, and has no current. */
function uniformState(problem: Problem): Found {
  const { grid, equilibrium } = problem;
  const f = repeatRow(equilibrium.f, grid.nx);
  const g = repeatRow(equilibrium.g, grid.nx);
  return {
    problem: { ...problem, steady: { f, g } },
    currents: eachCurrent(() => 0),
    residual: 0,
    undershoot: 0,
    stats: noWork(),
    failure: undefined,
  };
}

/** A species that never collides, and meets no wall but mirrors, keeps whatever speeds it has. */
function findFreeFlight(problem: Problem): Warning[] {
  const { config, rates } = problem;
  const densities = equilibriumDensities(problem);
  const free = speciesNames.filter(
    (species, s) =>
      wallsOf(config).every((wall) => sharesOf(wall, species).specular === 1) &&
      densities[s] > 0 &&
      !rates[2 + s].some(Boolean) &&
      !rates[4 + s].some(Boolean) &&
      !(densities[1 - s] > 0 && rates[1].some(Boolean)),
  );
  return free.map((species) => ({
    code: "no-relaxation",
    message:
      `${species} meets no collision in this state, so it is one of many that are steady, and the data ` +
      `need not reach it; set scattering.${species}, or boundary to "diffuse"`,
  }));
}

function explainSteadyFailure({ problem, failure, negativePlace, isTooSlow }: Found): string {
  const { config } = problem;
  if (failure === "trap" || failure === "out-of-memory") return explainFailure(failure, config);
  if (negativePlace !== undefined) return explainNegativeDensity(negativePlace, config);
  if (!isTooSlow) return "try a larger solver.tolerance or solver.maxIterations";
  const { slowestTransport, collision, passage } = timeScales(problem);
  return (
    `its slowest mode takes about ${brief(slowestTransport, 1)} to settle, which double precision cannot ` +
    `follow beside others of ${brief(Math.min(collision, passage), 1)}; let both species scatter, or lower the fastest rate`
  );
}

function describeFailure(found: Found): string {
  const residual = brief(found.residual, 2);
  return `no steady state was found, and the best state has a residual of ${residual}; ${explainSteadyFailure(found)}`;
}

/** See `SteadyState`. */
function relativeResidual({ problem, currents, residual }: Found, { rhoF, rhoG }: State): number {
  const { passage, collision } = timeScales(problem);
  const { nx, length, xWeights } = problem.grid;
  const narrowest = (xWeights.reduce((a, b) => Math.min(a, b)) * nx) / length;
  return Math.max(
    residual * Math.min(narrowest * passage, collision),
    imbalance(problem, { f: rhoF, g: rhoG }, currents),
  );
}

function withoutSteadyState(guess: Problem, obstacle: Error): Problem {
  const message = `distances are from a state that the run need not reach: ${obstacle.message}`;
  return { ...guess, warnings: [...guess.warnings, { code: "no-steady-state", message }] };
}

/** The problem of a run, with F∞ in place of the guess at it. Without one the run still goes ahead. */
export async function withSteadyState(guess: GuessedProblem, data: Pair): Promise<Problem> {
  if (guess.obstacle) return withoutSteadyState(guess, guess.obstacle);
  if (!guess.steady || guess.isExact) return guess;
  // However roughly the steps are solved, their distances should be true.
  const { config, grid } = guess;
  const solver = {
    ...config.solver,
    tolerance: 2e-15,
    maxIterations: Math.max(config.solver.maxIterations, 60),
  };
  const found = await findSteadyState({ ...guess, config: { ...config, solver } }, guess.steady);
  if (found.unbounded) return withoutSteadyState(guess, growsForEver(found.unbounded));
  // A solve of `dg` that fails may end far below 0, where no norm is defined.
  const problem = Math.min(found.problem.rhoInf, found.problem.rhoGInf) < 0 ? guess : found.problem;
  if (found.failure || problem === guess) {
    const message = `distances are from a state that is not steady: ${describeFailure(found)}`;
    problem.warnings.push({ code: "no-steady-state", message });
  }
  const totalMass =
    grid.length *
    Math.max(
      meanDensity(data.f, grid) + meanDensity(data.g, grid),
      problem.rhoInf + problem.rhoGInf,
      2 * suppliedDensity(guess),
    );
  return { ...problem, config, totalMass };
}

/** The steady state of the scheme that the configuration names. */
export async function steadyStateOnGrid(
  given: Config,
  { signal, start }: GridOptions,
): Promise<SteadyState> {
  const { obstacle, isExact, ...guessed } = firstGuess(resolve(given, completeForSteadyState));
  if (obstacle) throw obstacle;
  const guess = isExact ? withUniformSteadyState(guessed) : guessed;
  const first = guess.steady
    ? await findSteadyState(guess, startingState(guess, start) ?? guess.steady, signal)
    : uniformState(guess);
  if (first.unbounded) throw growsForEver(first.unbounded);
  const hasCurrents = guess.steady && isOpen(guess.config) && !first.failure;
  const { found, roundings } = hasCurrents
    ? await withBestCurrents(first, signal)
    : { found: first, roundings: eachCurrent(() => 0) };
  const { problem, currents, residual, stats, failure } = found;
  const { config, grid, chi1, chi2, rhoInf, rhoGInf } = problem;
  const state = withDensities(problem.steady, grid, Infinity);
  const observables = config.observables && createObserver(problem)(state);
  const warnings = [
    ...findParameterWarnings(given),
    ...findWarnings({ ...problem, steady: guess.steady && state }),
    ...findFreeFlight(problem),
    ...findRoundedCurrents(currents, roundings),
    ...negativeValues(found.undershoot),
    ...Object.entries(observables ?? {}).flatMap(([name, value]) =>
      nonFiniteObservable(name, value, Infinity),
    ),
  ];
  const result = {
    state,
    currents: knownDigits(currents, roundings),
    residual,
    relativeResidual: guess.steady ? relativeResidual(found, state) : 0,
    rhoInf,
    rhoGInf,
    ...nodesOf(grid),
    chi1,
    chi2,
    config,
    stats,
    warnings,
    ...(guess.steady && { steady: state }),
    ...(observables && { observables }),
  };
  if (signal?.aborted)
    throw new AbortError("the steady state was cancelled", signal.reason, result);
  if (failure && failure !== "cancelled")
    throw new SolverError(describeFailure(found), failure, 0, result, found.negativePlace);
  return result;
}
