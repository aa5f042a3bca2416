/** What the playground shows of a whole run, worked out in a worker. */
import { spectrumBudgets, spectrumCost } from "../../config/limits.js";
import { paperBound } from "../../diagnostics/constants.js";
import { expectedRate } from "../../diagnostics/exact-rate.js";
import { type Config, diagnostics, equationRate, simulate, spectrum } from "../../index.js";
import type { Point } from "../../plot/thinning.js";
import { aboutResult } from "../../simulation/spectrum.js";
import { noSpectrum } from "../../simulation/warnings.js";
import { cheapModeRate } from "../../studies/mode-rate.js";

const MOST_DOTS = 3000;

export interface Analysis {
  fitted: number | null;
  equation: number | null;
  bound: number | null;
  /** Why `exact` is absent, if it is. */
  obstacle?: string;
  /** `eigenvalues` is empty where only the slowest is known. */
  exact?: { expected: number; rate: number; eigenvalues: Point[] };
}

export async function analyse(config: Config, signal: AbortSignal): Promise<Analysis> {
  const result = await simulate(config, { signal, onSnapshot: () => undefined });
  const rates = {
    fitted: diagnostics.fittedRate(result)?.rate ?? null,
    equation: await equationRate(result.config, aboutResult(result)).then(
      ({ rate }) => rate,
      () => null,
    ),
    bound: paperBound(result) ?? null,
  };
  const { grid } = result.config;
  if (result.warnings.some(({ code }) => code === "no-steady-state"))
    return { ...rates, obstacle: "no steady state" };
  if (noSpectrum(result.config)) {
    const slowest = await cheapModeRate(result, spectrumBudgets.figures);
    if (!slowest) return { ...rates, obstacle: "too costly here" };
    const expected = expectedRate(result.config.time, slowest);
    return { ...rates, exact: { expected, rate: slowest.rate, eigenvalues: [] } };
  }
  if (spectrumCost(grid) > spectrumBudgets.figures) return { ...rates, obstacle: "grid too fine" };
  const { rate, discreteRate, modes } = await spectrum(result.config, {
    ...aboutResult(result),
    signal,
  });
  const slow = modes.flatMap(({ re, im }) =>
    Array.from(re, (part, n): Point => [part, im[n]]).filter(([part]) => part >= -(12 * rate || 1)),
  );
  const eigenvalues = slow.sort(([a], [b]) => b - a).slice(0, MOST_DOTS);
  const expected = expectedRate(result.config.time, { rate, discreteRate });
  return { ...rates, exact: { expected, rate, eigenvalues } };
}
