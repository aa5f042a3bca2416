/** The decay rate of the linearized equations themselves, with no grid in x or in v. */
import type { Config } from "../config/schema.js";
import { PRECISION } from "../diagnostics/dispersion/relation.js";
import { AbortError } from "./errors.js";
import { checkOptions } from "./options.js";
import type { EquationRate } from "./result.js";
import { type Ring, ringOf } from "./ring.js";
import type { SpectrumOptions } from "./spectrum.js";
import { TimeSlice } from "./time-slice.js";

export type EquationRateOptions = Pick<SpectrumOptions, "rhoInf" | "signal">;

/** Past so many modes, neighbours differ so little that the search may take longer strides. */
const CLOSE_MODES = 64;

export async function slowestOf(
  ring: Ring,
  signal: AbortSignal | undefined,
): Promise<EquationRate> {
  const { dispersion, edge, epsilon, rhoInf, warnings } = ring;
  let rate = ring.uniformRate;
  let mode = rate < edge ? 0 : null;
  const soFar = (): EquationRate => ({
    rate: rate / epsilon ** 2,
    mode,
    edge: edge / epsilon ** 2,
    rhoInf,
    warnings,
  });
  const slice = new TimeSlice();
  for (let k = 1; rate > 0; k += Math.ceil(k / CLOSE_MODES)) {
    if (slice.isOver) await slice.next();
    if (signal?.aborted)
      throw new AbortError("the equation's rate was cancelled", signal.reason, soFar());
    const q = ring.firstWave * k;
    const limit = rate * (1 - 10 * PRECISION);
    const { hasRoot, isLast } = dispersion.examine(q, limit);
    if (isLast) break;
    if (hasRoot) {
      rate = dispersion.slowestRoot(q, limit);
      mode = k;
    }
  }
  return soFar();
}

/**
 * The rate at which the equations near their equilibrium: that of the slowest Fourier mode, or of the edge of
 * the continuous spectrum. `time` may be left out, and with `rhoInf` the initial data too.
 *
 * @example
 * const { rate, mode } = await equationRate({ preset: "test3" }); // 0.3412, and null for the edge
 *
 * @throws {ConfigError} If the configuration is not valid, or has walls or coefficients that depend on x.
 * @throws {AbortError} If the signal is aborted. `partial` is then an upper bound on the rate.
 */
export async function equationRate(
  given: Config,
  options: EquationRateOptions = {},
): Promise<EquationRate> {
  checkOptions(options, ["rhoInf", "signal"]);
  const { rhoInf = null, signal } = options;
  return slowestOf(ringOf(given, rhoInf), signal);
}
