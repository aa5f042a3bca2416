/**
 * Whether a mode of the equation may oscillate. A grid has many that do, one for each velocity and wave, and they
 * fade a little more slowly than the edge. They would be taken for the slowest, so a search keeps real modes alone
 * unless it knows better. That misses nothing where one of these holds, near equilibrium:
 *
 * - Both profiles fall with the speed. Each is then a sum of boxes, for which all modes are real.
 * - The modes are slower than half the edge; see step 2 of `decay-modes/search.ts`.
 * - Only the slowest is wanted, and both species can leave. With the sign of g turned, the linearized equations keep
 *   a perturbation positive, so the slowest mode is positive too.
 */
import { forgetsData } from "../../config/coefficients.js";
import type { Warning } from "../../config/errors.js";
import type { ResolvedConfig } from "../../config/resolve.js";
import { isSpectral } from "../../config/space.js";
import { exactProfile } from "../../diagnostics/dispersion/profile.js";
import { profileKeys } from "../../model/inputs/formula.js";
import { equationSpectrum } from "../../simulation/equation-spectrum.js";
import type { DecayModes } from "../../simulation/result.js";

function hasHump(config: ResolvedConfig): boolean {
  return profileKeys.some((key) => {
    const values = exactProfile(key, config).flatMap((panel) => [...panel.values]);
    return values.some((value, k) => k > 0 && value > values[k - 1] + Number.EPSILON * values[0]);
  });
}

/** On a ring of Fourier modes, the dispersion relation tells. */
export async function hasOscillatingWave(config: ResolvedConfig): Promise<boolean> {
  if (!isSpectral(config) || !hasHump(config)) return false;
  const { modes } = await equationSpectrum(config, {});
  return modes.some(({ im }) => im.some(Boolean));
}

export function findMissedOscillation(
  { config, modes, edge }: DecayModes,
  count: number,
): Warning[] {
  const areSlow = (modes.at(count - 1)?.rate ?? edge) <= edge / 2;
  const isPositive = count === 1 && forgetsData(config);
  if (isSpectral(config) || areSlow || isPositive || !hasHump(config)) return [];
  const message =
    "a profile has a hump away from v = 0, so there may be modes that oscillate too, at rates above half the " +
    "edge; to look for them, name a method, and see which modes stay when grid.nv is doubled";
  return [{ code: "real-modes-only", message }];
}
