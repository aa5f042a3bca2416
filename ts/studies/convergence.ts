/** A convergence study: how far the final densities, the final distance and the decay rate are from their limits. */
import { aboutTheAnswer } from "../accuracy/warnings.js";
import { brief, invalid, show } from "../config/errors.js";
import { limits } from "../config/limits.js";
import { asksForAccuracy } from "../config/method.js";
import { findParameterWarnings } from "../config/parameters.js";
import { resolve, type ResolvedConfig } from "../config/resolve.js";
import { AbortError, type Config, searchFor, SolverError, type Warning } from "../index.js";
import { resolveModes } from "../simulation/modes.js";
import { checkOptions } from "../simulation/options.js";
import { resolveCount } from "./counts.js";
import { type DensityErrors, densityErrors } from "./density-errors.js";
import {
  type Estimate,
  extrapolate,
  type Order,
  type Sample,
  type Scale,
} from "./extrapolation.js";
import { runLevel, type LevelResult, type StudyRequest } from "./level.js";
import {
  affordableLevels,
  type Direction,
  directions,
  expectedOrder,
  refinements,
} from "./refinement.js";

export interface ConvergeOptions {
  /** What to refine. */
  in: Direction;
  /** How many runs, each twice as fine as the last or a degree higher. By default 4 to 8, as the cost allows. */
  levels?: number | undefined;
  /** The Fourier modes to take the rate from. By default all, and in `nx` those up to nx/4. */
  modes?: ArrayLike<number> | undefined;
  /** Called during the work, with the level (from 0) and about the share that is done. */
  onProgress?: ((update: { level: number; progress: number }) => void) | undefined;
  /** Cancels the study, which then rejects with an `AbortError` that holds the levels so far. */
  signal?: AbortSignal | undefined;
}

export interface Convergence {
  in: Direction;
  /** Δt, nx, nv or the degree of each level, coarsest first. */
  sizes: number[];
  /** The order of the scheme. Null in `nv`, where it depends on the profiles, and if `isSpectral`. */
  expectedOrder: number | null;
  /** Whether the scheme converges faster than any power on smooth data, as `fourier` does in `nx` and `dg` in `degree`. */
  isSpectral: boolean;
  /** ρ_f and ρ_g at `time.end`. */
  densities: DensityErrors;
  /** ‖F − F∞‖ at `time.end`. */
  distance: Estimate;
  /** The exact rate of `mode`: its `discreteRate` in `dt`, and otherwise its `rate`. */
  rate: Estimate;
  /** The Fourier mode that is slowest in the limit. */
  mode: number;
  warnings: Warning[];
}

/** What a study is there to cure. On its coarse levels that is no news. */
const cured: Record<Direction, string[]> = {
  dt: ["long-steps"],
  nx: ["unresolved-data", "unresolved-modes", "negative-values", "thick-cells"],
  nv: ["recurrence"],
  degree: ["negative-values"],
};

/**
 * The place of the mode that is slowest in the limit. It need not be so on any level: numerical
 * viscosity may lift it above mode 0, whose rate would then seem to have converged.
 */
function slowestInTheLimit(results: LevelResult[], order: number | null): number {
  const [fine = [], coarse = fine] = results
    .map(({ rates }) => rates)
    .filter(([{ value }]) => value !== null)
    .reverse();
  const ends = fine.map(({ spacing, value }, k) => {
    const richardsonFactor =
      order === null || coarse === fine ? 0 : 1 / ((coarse[k].spacing / spacing) ** order - 1);
    return Number(value) + richardsonFactor * (Number(value) - Number(coarse[k].value));
  });
  return ends.reduce((best, end, k) => (end < ends[best] * (1 - 1e-9) ? k : best), 0);
}

function notAsymptotic(name: string, { power, isSpectral }: Order): Warning {
  const [how, doubt] = isSpectral
    ? ["spectrally", ", and see that the data are smooth and periodic"]
    : [power === null ? "steadily" : `at order ${power}`, ""];
  const message = `the ${name} does not converge ${how} on the last levels; add more, or start finer${doubt}`;
  return { code: "not-asymptotic", message };
}

function summarize(
  base: ResolvedConfig,
  { direction, modes, warnings: given }: StudyRequest,
  results: LevelResult[],
): Convergence {
  const expected = expectedOrder(base, direction);
  const order = expected.power;
  // Of each kind, the warning of the finest level that has it.
  const kinds = new Map(
    results.flatMap(({ warnings }, n) =>
      warnings
        .filter(({ code }) => n === results.length - 1 || !cured[direction].includes(code))
        .map((each) => [each.code, each]),
    ),
  );
  const warnings = [...given, ...kinds.values()];
  const estimateOf = (name: string, scale: Scale, samples: Sample[]): Estimate => {
    const { estimate, isIrregular } = extrapolate(samples, scale, expected);
    if (isIrregular) warnings.push(notAsymptotic(name, expected));
    return estimate;
  };
  // A distance depends on the error of the rate exponentially.
  const distance = estimateOf(
    "distance",
    "log",
    results.map((result) => result.distance),
  );
  const place = slowestInTheLimit(results, order);
  const rate = estimateOf(
    "rate",
    "linear",
    results.map(({ rates }) => rates[place]),
  );

  const sizes = results.map(({ size }) => size);
  const first = slowestInTheLimit(results.slice(0, 1), null);
  if (first !== place) {
    const other = `mode ${modes[first]} is slower, at ${brief(Number(results[0].rates[first].value))}`;
    const message = `the rate is that of mode ${modes[place]}, the slowest in the limit; at ${direction} = ${brief(sizes[0])} ${other}`;
    warnings.push({ code: "slowest-mode", message });
  }
  return {
    in: direction,
    sizes,
    expectedOrder: order,
    isSpectral: expected.isSpectral ?? false,
    densities: densityErrors(results.map(({ densities }) => densities)),
    distance,
    rate,
    mode: modes[place],
    warnings,
  };
}

async function searchedLevel(config: Config, signal?: AbortSignal): Promise<ResolvedConfig> {
  try {
    const { answer } = await searchFor("run", config, { signal });
    // The study follows the distance all the way down.
    return resolve({ ...answer.config, time: { ...answer.config.time, absoluteTolerance: null } });
  } catch (error) {
    if (!(error instanceof AbortError)) throw error;
    throw new AbortError("the study was cancelled before its first level", error.cause, undefined);
  }
}

/**
 * Refines Δt, nx, nv or the degree, and gives the errors, the observed orders and the limits of the final
 * distance and of the exact decay rate, and the errors and orders of the final densities. If the configuration names no
 * method, the first level is the run that meets its accuracy.
 *
 * @example
 * const { rate } = await converge({ preset: "test1", flux: "upwind" }, { in: "nx" });
 *
 * @throws {ConfigError} If the configuration or an option is not valid.
 * @throws {SolverError} If a level cannot be solved.
 * @throws {AbortError} If the signal is aborted.
 */
export async function converge(config: Config, options: ConvergeOptions): Promise<Convergence> {
  const given = { ...options };
  checkOptions(given, ["in", "levels", "modes", "onProgress", "signal"]);
  const direction = given.in;
  if (!directions.includes(direction)) {
    throw invalid(
      "in",
      `must be "dt", "nx", "nv" or "degree", got ${show(direction)}; name what to refine`,
    );
  }
  const isSearched = asksForAccuracy(config);
  const base = isSearched ? await searchedLevel(config, given.signal) : resolve(config);
  const count = resolveCount(
    "levels",
    given.levels ?? affordableLevels(base, direction),
    3,
    limits.levels,
  );
  // Shorter waves are modes of a grid, and not of the equations.
  const isCut = direction === "nx" && !given.modes;
  const modes = resolveModes(given.modes, base).filter(
    (k) => !isCut || k <= Math.max(1, base.grid.nx / 4),
  );
  const request = {
    direction,
    modes,
    signal: given.signal,
    warnings: findParameterWarnings(config),
  };

  const results: LevelResult[] = [];
  for (const [n, level] of refinements(base, direction, count).entries()) {
    // A level costs about twice the one before.
    const report = (share: number): void =>
      given.onProgress?.({ level: n, progress: (2 ** n * (1 + share) - 1) / (2 ** count - 1) });
    try {
      const result = await runLevel(level, request, report);
      results.push(isSearched ? { ...result, warnings: aboutTheAnswer(result.warnings) } : result);
    } catch (error) {
      if (error instanceof AbortError) {
        const message = `the study was cancelled after ${n} of ${count} levels`;
        throw new AbortError(message, error.cause, summarize(base, request, results));
      }
      if (error instanceof SolverError)
        error.message = `at ${direction} = ${brief(level.size)}, ${error.message}`;
      throw error;
    }
  }
  return summarize(base, request, results);
}
