/** The slowest modes with which a problem nears its steady state. */
import { brief, invalid, show, type Warning } from "../../config/errors.js";
import { layoutOf, nodeCount } from "../../config/grid.js";
import { count as counted, limits } from "../../config/limits.js";
import {
  completeForSteadyState,
  resolve,
  type ResolvedConfig,
  sparseLuFill,
} from "../../config/resolve.js";
import type { Config } from "../../config/schema.js";
import { isSpectral } from "../../config/space.js";
import { loadCore } from "../../engine/instance.js";
import { CoreFailure } from "../../engine/linearization.js";
import { gridFor, nodesOf } from "../../model/grid.js";
import { createEquations, createProblem } from "../../model/problem.js";
import { AbortError, SolverError } from "../errors.js";
import { checkOptions } from "../options.js";
import type { DecayModes, SteadyState } from "../result.js";
import { spectrum } from "../spectrum.js";
import { steadyState } from "../steady/steady-state.js";
import { TimeSlice } from "../time-slice.js";
import { noSpectrum, union } from "../warnings.js";
import { describe, type FoundMode } from "./mode.js";
import { leastCollisionRate, Operator, type SteadyProblem } from "./operator.js";
import { Search } from "./search.js";
import { slowestWaves } from "./waves.js";

export interface DecayModesOptions {
  /** How many modes. Default 1. */
  count?: number | undefined;
  /** Called with the share of the work that is done. The search may end early. */
  onProgress?: ((update: { progress: number }) => void) | undefined;
  /** Cancels the work, which then rejects with an `AbortError` that holds the modes so far. */
  signal?: AbortSignal | undefined;
}

/** A rate above this share of the least collision rate may be that of single velocities. */
const NEAR_COLLISIONS = 0.95;
/** A residual that is worth a warning. A mode that has converged has 1e-10, unless rounding is larger. */
const LARGE_RESIDUAL = 1e-6;

function hasWaves(config: ResolvedConfig): boolean {
  return isSpectral(config) || !noSpectrum(config);
}

function requireFeasible(config: ResolvedConfig, count: unknown): void {
  if (
    typeof count !== "number" ||
    !Number.isInteger(count) ||
    count < 1 ||
    count > limits.decayModes
  ) {
    throw invalid(
      "count",
      `must be an integer from 1 to the limit of ${limits.decayModes}, got ${show(count)}`,
    );
  }
  const layout = layoutOf(config);
  const fill = sparseLuFill(layout);
  if (hasWaves(config) || fill <= limits.sparseLuFill) return;
  throw invalid(
    "grid",
    `of ${nodeCount(layout)} × ${layout.nv} nodes is too large for decay modes: nx (nv + 8)² (degree + 1)² is ` +
      `${counted(fill)}, over the limit of ${counted(limits.sparseLuFill)}; use fewer cells or velocities`,
  );
}

function problemOf({ config, state, rhoInf, rhoGInf, chi1, chi2 }: SteadyState): SteadyProblem {
  const grid = gridFor(config);
  const setting = {
    ...createEquations(config, grid, { chi1, chi2 }),
    rhoInf,
    rhoGInf,
    steady: state,
  };
  return { ...createProblem(setting, grid.length * (rhoInf + rhoGInf), []), steady: state };
}

function findModeWarnings(
  problem: SteadyProblem,
  modes: FoundMode[],
  isInDoubt: boolean,
): Warning[] {
  const warnings: Warning[] = [];
  const collisionRate = leastCollisionRate(problem);
  const first = modes.findIndex(({ rate }) => rate >= NEAR_COLLISIONS * collisionRate);
  if (first >= 0) {
    const message =
      `the rate ${brief(modes[first].rate, 4)} of mode ${first + 1} is not well below the least collision rate, ` +
      `${brief(collisionRate, 4)}, so from there on the modes belong to the velocity grid and not to the equation; ` +
      `trust only those that stay when grid.nv is doubled`;
    warnings.push({ code: "grid-mode", message });
  }
  const residual = Math.max(...modes.map((mode) => mode.residual));
  if (isInDoubt || !(residual <= LARGE_RESIDUAL)) {
    const fault = isInDoubt
      ? "the search has not converged, and a slower mode may be missing"
      : `a mode has not converged: its residual is ${brief(residual, 1)}, and its rate may be off by that share`;
    warnings.push({
      code: "unconverged-modes",
      message: `${fault}; ask for fewer modes, or use a coarser grid`,
    });
  }
  return warnings;
}

/**
 * The slowest modes of the discrete equations, linearized about their steady state. It takes what `steadyState` takes.
 *
 * @example
 * const { rate, modes } = await decayModes({ boundary: "vacuum", scattering: { f: 1, g: 1 } }, { count: 3 });
 *
 * @throws {ConfigError} If the configuration is not valid, is too large, or has no steady state.
 * @throws {SolverError} If the steady state or the modes cannot be solved for.
 * @throws {AbortError} If the signal is aborted.
 */
export async function decayModes(
  given: Config,
  options: DecayModesOptions = {},
): Promise<DecayModes> {
  checkOptions(options, ["count", "onProgress", "signal"]);
  const { count = 1, onProgress, signal } = options;
  requireFeasible(resolve(given, completeForSteadyState), count);
  const steady = await steadyState(given, { signal });
  const problem = problemOf(steady);
  const { config, grid, chi1, chi2, rhoInf, rhoGInf } = problem;
  const resultOf = (found: FoundMode[], isInDoubt: boolean, more: Warning[] = []): DecayModes => ({
    rate: found.at(0)?.rate ?? NaN,
    modes: found.map((mode) => describe(mode, grid)),
    steady: steady.state,
    ...nodesOf(grid),
    chi1,
    chi2,
    rhoInf,
    rhoGInf,
    config,
    warnings: union(steady.warnings, more, findModeWarnings(problem, found, isInDoubt)),
  });

  let search: Search | undefined;
  let operator: Operator | undefined;
  const soFar = (): DecayModes => resultOf(search?.modes ?? [], true);
  const slice = new TimeSlice();
  const pause = async (progress: number): Promise<void> => {
    onProgress?.({ progress });
    if (slice.isOver) await slice.next();
    if (signal?.aborted)
      throw new AbortError("the decay modes were cancelled", signal.reason, soFar());
  };
  try {
    const core = await loadCore();
    if (hasWaves(config)) {
      const { modes, warnings } = await spectrum(given, {
        signal,
        onProgress: ({ progress }) => onProgress?.({ progress }),
      }).catch(async (error: unknown) => {
        // It is this call's result that a cancellation holds.
        if (signal?.aborted) await pause(0);
        throw error;
      });
      return resultOf(slowestWaves(core, problem, modes, count), false, warnings);
    }
    operator = new Operator(core, problem);
    search = new Search(core, problem, operator, count, pause);
    await search.run();
    onProgress?.({ progress: 1 });
    return resultOf(search.modes, search.isInDoubt);
  } catch (error) {
    if (!(error instanceof CoreFailure)) throw error;
    const message = `the decay modes could not be solved for (${error.kind}); try a coarser grid`;
    throw new SolverError(message, error.kind, 0, soFar());
  } finally {
    operator?.dispose();
  }
}
