/** The three decay rates in the summary of a run. */
import type { SlowestRates } from "../diagnostics/exact-rate.js";
import { diagnostics, type Result, spectrum } from "../index.js";

/** Cheap is up to five times the work of the paper's grid. Setting up a mode costs as 12 velocities. */
function spectrumIsCheap({ nx, nv }: Result["config"]["grid"]): boolean {
  const work = (cells: number, velocities: number): number => cells * (velocities + 12) ** 3;
  return work(nx, nv) <= 5 * work(101, 32);
}

export interface Rates {
  fitted: diagnostics.FittedRate | null;
  exact: SlowestRates | null;
  bound: number | null;
}

async function exactRates({ config, rhoInf }: Result): Promise<SlowestRates | null> {
  // A run that is done stays done, whatever keeps its spectrum from being computed.
  const found = await spectrum(config, { rhoInf }).catch(() => undefined);
  if (!found || found.warnings.length > 0) return null;
  const { rate, mode, discreteRate, discreteMode } = found;
  return { rate, mode, discreteRate, discreteMode };
}

export async function findRates(result: Result): Promise<Rates> {
  return {
    fitted: diagnostics.fittedRate(result),
    exact: spectrumIsCheap(result.config.grid) ? await exactRates(result) : null,
    bound: diagnostics.constants(result).rateBound,
  };
}
