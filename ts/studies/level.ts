/** What one level of a convergence study gives. */
import { brief } from "../config/errors.js";
import { spaceOf } from "../config/space.js";
import { FLOOR_MARGIN, roundOffFloor } from "../diagnostics/fitted-rate.js";
import { simulate, spectrum, type Warning } from "../index.js";
import { aboutResult } from "../simulation/spectrum.js";
import { noSpectrum, union } from "../simulation/warnings.js";
import type { LevelDensities } from "./density-errors.js";
import type { Sample } from "./extrapolation.js";
import type { Direction, Level } from "./refinement.js";

/** The relative accuracy of a rate, and at best of a distance. */
const NOISE = 1e-12;
/** Steps leave up to this many times their tolerance in a distance. A high order in x gets below that. */
const STEP_NOISE = 10;

export interface LevelResult {
  size: number;
  distance: Sample;
  densities: LevelDensities;
  /** The rate of each mode. */
  rates: Sample[];
  warnings: Warning[];
}

export interface StudyRequest {
  direction: Direction;
  modes: number[];
  signal: AbortSignal | undefined;
  /** Those of the configuration as the user wrote it. */
  warnings: Warning[];
}

export async function runLevel(
  { size, spacing, config }: Level,
  { direction, modes, signal }: StudyRequest,
  report: (share: number) => void,
): Promise<LevelResult> {
  const result = await simulate(config, {
    signal,
    onSnapshot: () => undefined,
    onStep({ progress }) {
      report(progress / 2);
    },
  });
  const warnings = [...result.warnings];
  const note = (code: string, message: string): void => {
    warnings.push({ code, message: `at ${direction} = ${brief(size)} ${message}` });
  };

  const value = result.history.distance[result.stats.steps];
  const floor = roundOffFloor(result, result.history.massDifference);
  const { isHighOrder } = spaceOf(config);
  const stepNoise = isHighOrder ? STEP_NOISE * (config.time.tolerance ?? 0) : 0;
  const distance = { spacing, value, noise: NOISE + stepNoise + (10 * floor) / value };
  const { rhoF, rhoG } = result.final;
  const densities = { config, rhoF, rhoG, spacing, noise: NOISE + stepNoise };
  // A state stops moving once a step would change it by less than its rounding.
  const stepsToDecay =
    result.stats.steps / Math.max(1, Math.log(result.history.distance[0] / value) || 0);
  if (value <= floor * Math.max(FLOOR_MARGIN, 10 * stepsToDecay)) {
    distance.noise = NaN;
    note("round-off", "the final distance is down to round-off, and has no order; lower time.end");
  }
  if (direction === "dt" && result.stats.rejectedSteps > 0) {
    note(
      "redone-steps",
      "backward Euler stood in for steps of time.method; trust the finer levels",
    );
  }

  const obstacle = noSpectrum(config);
  if (obstacle) {
    const rates = modes.map(() => ({ spacing, value: null, noise: NaN }));
    return { size, distance, densities, rates, warnings: [...warnings, obstacle] };
  }
  const found = await spectrum(config, {
    ...aboutResult(result),
    modes,
    signal,
    onProgress({ progress }) {
      report((1 + progress) / 2);
    },
  });
  // The rates of Fourier modes depend on nx through ρ∞ alone, and need be no better than the run.
  const isUnresolved = found.warnings.some(({ code }) => code === "unresolved-rate");
  const noise = isUnresolved ? NaN : NOISE + stepNoise;
  const key = direction === "dt" ? "discreteRate" : "rate";
  const rates = found.modes.map((mode) => ({ spacing, value: mode[key], noise }));
  return { size, distance, densities, rates, warnings: union(warnings, found.warnings) };
}
