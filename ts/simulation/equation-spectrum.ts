/** The slowest eigenvalue of each Fourier mode of the equations themselves, from their dispersion relation. */
import { limits } from "../config/limits.js";
import { DEFAULT_ACCURACY, statedAccuracy } from "../config/method.js";
import type { Config } from "../config/schema.js";
import { PRECISION } from "../diagnostics/dispersion/relation.js";
import { type ModeSpectrum, slowestRates } from "../diagnostics/exact-rate.js";
import { slowestOf } from "./equation-rate.js";
import { AbortError } from "./errors.js";
import { resolveModes } from "./modes.js";
import { noMode } from "./rate-warnings.js";
import type { Spectrum } from "./result.js";
import { type Ring, ringOf } from "./ring.js";
import type { SpectrumOptions } from "./spectrum.js";
import { TimeSlice } from "./time-slice.js";

/** By default the modes go up to this one, as on the paper's grid. */
const LAST_MODE = 50;

/** The slowest root of a wave, in the units of the ring. Undefined if it has none below the edge. */
function rootOf(ring: Ring, mode: number): Record<"rate" | "frequency", number> | undefined {
  const { dispersion, edge, uniformRate } = ring;
  if (mode === 0) return uniformRate < edge ? { rate: uniformRate, frequency: 0 } : undefined;
  const q = ring.firstWave * mode;
  const limit = edge * (1 - 10 * PRECISION);
  if (edge === 0 || !dispersion.examine(q, limit).hasRoot) return undefined;
  const rate = dispersion.slowestRoot(q, limit);
  return { rate, frequency: dispersion.frequencyAt(q, rate) };
}

function describeWave(ring: Ring, mode: number): ModeSpectrum {
  const { edge, epsilon } = ring;
  const root = rootOf(ring, mode);
  const rate = (root?.rate ?? edge) / epsilon ** 2;
  const frequency = (root?.frequency ?? 0) / epsilon ** 2;
  const im = Float64Array.from(!root ? [] : frequency > 0 ? [frequency, -frequency] : [0]);
  const wavenumber = (ring.firstWave * mode) / epsilon;
  return { mode, wavenumber, rate, discreteRate: rate, re: im.map(() => -rate), im };
}

export async function equationSpectrum(
  config: Config,
  options: SpectrumOptions,
): Promise<Spectrum> {
  const { onProgress, signal } = options;
  const accuracy = statedAccuracy(config) ?? DEFAULT_ACCURACY;
  const ring = ringOf(config, options.rhoInf ?? null);
  const edge = ring.edge / ring.epsilon ** 2;
  const nx = options.modes ? limits.nx : 2 * LAST_MODE;
  const wanted = resolveModes(options.modes, { grid: { nx } });
  if (!options.modes) {
    const { mode } = await slowestOf(ring, undefined);
    if (mode !== null && mode > LAST_MODE) wanted.push(mode);
  }
  const modes: ModeSpectrum[] = [];
  const soFar = (): Spectrum => {
    const hasMode = modes.some(({ re }) => re.length > 0);
    const warnings = hasMode ? ring.warnings : [...ring.warnings, noMode(edge)];
    return { rhoInf: ring.rhoInf, dt: 0, ...slowestRates(modes), modes, accuracy, edge, warnings };
  };
  const slice = new TimeSlice();
  for (const mode of wanted) {
    if (slice.isOver) await slice.next();
    if (signal?.aborted) {
      const message = `the spectrum was cancelled after ${modes.length} of ${wanted.length} modes`;
      throw new AbortError(message, signal.reason, soFar());
    }
    modes.push(describeWave(ring, mode));
    onProgress?.({ mode, progress: modes.length / wanted.length });
  }
  return soFar();
}
