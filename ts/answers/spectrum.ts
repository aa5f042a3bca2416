/** The spectrum of a uniform ring: of the scheme that its configuration names, or else of the equation. */
import { asksForAccuracy } from "../config/method.js";
import type { Config } from "../config/schema.js";
import { equationSpectrum } from "../simulation/equation-spectrum.js";
import { checkOptions } from "../simulation/options.js";
import type { Spectrum } from "../simulation/result.js";
import { spectrumOnGrid, type SpectrumOptions } from "../simulation/spectrum.js";

/**
 * The exact decay rates near equilibrium, for each Fourier mode. They are the scheme's if the configuration names a
 * method and states no `accuracy`, and else the equation's. `time.end` may be left out, and with `rhoInf` the initial data too.
 *
 * @example
 * const { rate, discreteRate } = await spectrum({ preset: "test1" });
 *
 * @throws {ConfigError} If the configuration or an option is not valid.
 * @throws {SolverError} If the eigenvalues of a mode cannot be computed.
 * @throws {AbortError} If the signal is aborted.
 */
export async function spectrum(config: Config, options: SpectrumOptions = {}): Promise<Spectrum> {
  checkOptions(options, ["rhoInf", "modes", "onProgress", "signal"]);
  return asksForAccuracy(config)
    ? equationSpectrum(config, options)
    : spectrumOnGrid(config, options);
}
