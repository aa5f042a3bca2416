/** The slowest modes with which a problem nears its steady state. */
import { speciesNames } from "../../config/boundary.js";
import { invalid, type Warning } from "../../config/errors.js";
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
import { repeatRow } from "../../model/equilibrium.js";
import { gridFor, nodesOf } from "../../model/grid.js";
import { createEquations, createProblem } from "../../model/problem.js";
import { escapeRate } from "../../model/throughput.js";
import { AbortError, SolverError } from "../errors.js";
import { algebraicDecay, isBimolecular, noMode } from "../rate-warnings.js";
import type { DecayModes, SteadyState } from "../result.js";
import { spectrumOnGrid } from "../spectrum.js";
import { steadyStateOnGrid } from "../steady/steady-state.js";
import { TimeSlice } from "../time-slice.js";
import { noSpectrum, union } from "../warnings.js";
import { edgeOf } from "./edge.js";
import { describe, type FoundMode } from "./mode.js";
import { hasLoneMass, Operator, type SteadyProblem } from "./operator.js";
import { Search } from "./search.js";
import { findModeWarnings } from "./warnings.js";
import { slowestWaves } from "./waves.js";

export interface GridModesOptions {
  /** How many modes. */
  count: number;
  /** Called with the share of the work that is done. The search may end early. */
  onProgress?: ((update: { progress: number }) => void) | undefined;
  signal?: AbortSignal | undefined;
  /** Keeps only the modes that the equation may have: those that are at least this share below the edge. */
  edgeMargin?: number;
  /** Of those, only the real ones are kept, unless this is set and the ring has Fourier modes. */
  mayOscillate?: boolean;
}

function hasWaves(config: ResolvedConfig): boolean {
  return isSpectral(config) || !noSpectrum(config);
}

function requireFeasible(config: ResolvedConfig): void {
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

/** What is left of both species as they die out together. No linear term acts on it. */
function bimolecularMode({ grid, chi1, chi2 }: SteadyProblem): FoundMode {
  const real = new Float64Array(2 * grid.nx * grid.nv);
  real.set(repeatRow(chi1, grid.nx));
  real.set(repeatRow(chi2, grid.nx), real.length / 2);
  const imaginary = new Float64Array(real.length);
  return { rate: 0, frequency: 0, residual: 0, condition: 1, real, imaginary };
}

/** The slowest modes of the scheme that the configuration names, linearized about its steady state. */
export async function decayModesOnGrid(
  given: Config,
  { count, onProgress, signal, edgeMargin, mayOscillate = false }: GridModesOptions,
): Promise<DecayModes> {
  requireFeasible(resolve(given, completeForSteadyState));
  const steady = await steadyStateOnGrid(given, { signal });
  const problem = problemOf(steady);
  const { config, grid, chi1, chi2, rhoInf, rhoGInf } = problem;
  const edge = edgeOf(problem);
  const isOfEquation = edgeMargin !== undefined;
  const canLeave = speciesNames.some((species) => escapeRate(problem, species) > 0);
  const isAlgebraic = isBimolecular(config, [rhoInf, rhoGInf], canLeave);
  // What the eigenvalues hold beside the modes that are sought: 0 to rounding, and so the slowest.
  const zeros = Number(hasWaves(config) ? isAlgebraic : hasLoneMass(problem));
  const wanted = {
    count: count + zeros - Number(isAlgebraic),
    ceiling: isOfEquation ? edge * (1 - edgeMargin) : Infinity,
    areReal: isOfEquation && !(mayOscillate && hasWaves(config)),
  };
  const resultOf = (found: FoundMode[], isInDoubt: boolean, more: Warning[] = []): DecayModes => {
    const others = found.slice(zeros);
    const all = isAlgebraic ? [bimolecularMode(problem), ...others] : others;
    const modes = all.map((mode) => describe(mode, grid));
    return {
      rate: modes.at(0)?.rate ?? (isOfEquation ? edge : NaN),
      edge,
      modes,
      steady: steady.state,
      ...nodesOf(grid),
      chi1,
      chi2,
      rhoInf,
      rhoGInf,
      config,
      warnings: union(
        isAlgebraic ? [algebraicDecay] : [],
        isOfEquation && modes.length === 0 ? [noMode(edge)] : [],
        steady.warnings,
        more,
        findModeWarnings(problem, all, isInDoubt),
      ),
    };
  };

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
      const { modes, warnings } = await spectrumOnGrid(given, {
        signal,
        onProgress: ({ progress }) => onProgress?.({ progress }),
      }).catch(async (error: unknown) => {
        // It is this call's result that a cancellation holds.
        if (signal?.aborted) await pause(0);
        throw error;
      });
      return resultOf(slowestWaves(core, problem, modes, wanted), false, warnings);
    }
    operator = new Operator(core, problem);
    search = new Search(core, problem, operator, wanted, pause);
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
