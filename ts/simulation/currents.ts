/**
 * The rounding of the currents through the walls. A current is what enters less what leaves, so beside
 * a large inflow a small one has few digits or none. And Newton's iteration holds a density to the rounding
 * of its peak, so a current has none either where almost nothing arrives.
 */
import { type Side, sides } from "../config/boundary.js";
import { brief, type Warning } from "../config/errors.js";
import { moments, profileMeans } from "../diagnostics/moments.js";
import type { Measures } from "../engine/stepper.js";
import type { Currents } from "../model/inflow.js";
import type { Problem } from "../model/problem.js";
import type { Setting } from "../model/setting.js";
import type { Pair, State } from "../model/state.js";

/** The relative error of a sum of the solver's values. Its default tolerance is 9 roundings. */
export const RELATIVE_ROUNDING = 16 * Number.EPSILON;
/** Summaries print nine digits. A current with fewer is cut to those that it has. */
const ALL_DIGITS = 1e-9;
/** With fewer than six digits it is worth a warning. */
const FEW_DIGITS = 1e-6;
/** But not if it is known to this share of the largest current, as one that is 0 by symmetry is. */
const NEGLIGIBLE = 1e-12;

/** Makes the four currents. */
export function eachCurrent(value: (side: Side, species: keyof Pair) => number): Currents {
  return {
    left: { f: value("left", "f"), g: value("left", "g") },
    right: { f: value("right", "f"), g: value("right", "g") },
  };
}

/** The rounding that the inflows leave in the currents. Nothing of a perturbation flows in. */
export function inflowRounding({ config, grid, inflows }: Problem): Currents {
  return eachCurrent((side, species) => {
    const inflow = config.model === "nonlinear" ? inflows[side]?.[species] : undefined;
    const entering = inflow?.reduce(
      (sum, f, j) => sum + grid.vWeights[j] * Math.abs(grid.v[j]) * f,
      0,
    );
    return 2 * RELATIVE_ROUNDING * (entering ?? 0);
  });
}

/** For a density of 1, the rounding of the current of f and of g. */
export function unitRoundings(run: Setting): Record<keyof Pair, number> {
  const [f, g] = profileMeans(run, Math.abs).map((speed) => RELATIVE_ROUNDING * speed);
  return { f, g };
}

/**
 * The roundings in a run, from the measures of its state. A species that does not scatter is solved for
 * without iterating on its density, and keeps its digits however little of it arrives.
 */
export function createRunRoundings(problem: Problem): (measures: Measures) => Currents {
  const { config, grid, inflows, rates, rhoInf, rhoGInf } = problem;
  const ofInflows = inflowRounding(problem);
  const units = unitRoundings(problem);
  const scatters = { f: rates[2].some(Boolean), g: rates[3].some(Boolean) };
  const means = config.model === "nonlinear" ? { f: rhoInf, g: rhoGInf } : { f: 0, g: 0 };
  return ({ rhoFDistance, rhoGDistance }) =>
    eachCurrent((side, species) => {
      const deviation = (species === "f" ? rhoFDistance : rhoGDistance) / Math.sqrt(grid.length);
      const density = scatters[species] && inflows[side] ? means[species] + deviation : 0;
      return Math.max(ofInflows[side][species], units[species] * density);
    });
}

export function lacksDigits(current: number, rounding: number): boolean {
  return rounding > ALL_DIGITS * Math.abs(current);
}

/** A current without its digits below the rounding. */
function cut(current: number, rounding: number): number {
  if (!lacksDigits(current, rounding)) return current;
  const exponent = Math.ceil(Math.log10(rounding));
  return Number(`${Math.round(current / 10 ** exponent)}e${exponent}`);
}

/** The currents at the nodes, without their digits below the rounding. */
export function knownProfiles(
  run: Setting,
  state: State,
): Record<"currentF" | "currentG", Float64Array> {
  const { currentF, currentG } = moments(run, state);
  const units = unitRoundings(run);
  return {
    currentF: currentF.map((current, i) => cut(current, units.f * Math.abs(state.rhoF[i]))),
    currentG: currentG.map((current, i) => cut(current, units.g * Math.abs(state.rhoG[i]))),
  };
}

/** The currents through the walls, likewise. */
export function knownDigits(currents: Currents, roundings: Currents): Currents {
  return eachCurrent((side, species) => cut(currents[side][species], roundings[side][species]));
}

export function largestCurrent({ left, right }: Currents): number {
  return Math.max(...[left.f, left.g, right.f, right.g].map(Math.abs));
}

export function findRoundedCurrents(currents: Currents, roundings: Currents): Warning[] {
  const largest = largestCurrent(currents);
  return (["f", "g"] as const).flatMap((species) => {
    const drowned = sides.filter((side) => {
      const rounding = roundings[side][species];
      return (
        rounding > FEW_DIGITS * Math.abs(currents[side][species]) && rounding > NEGLIGIBLE * largest
      );
    });
    if (drowned.length === 0) return [];
    const rounding = Math.max(...drowned.map((side) => roundings[side][species]));
    const message =
      `the current of ${species} through the ${drowned.join(" and the ")} wall is far smaller than the ` +
      `flows around it, and rounding hides all of it below ${brief(rounding, 1)}; no digit below that is ` +
      `given. If the response is linear, drive the current harder and scale the result down`;
    return [{ code: "rounded-current", message }];
  });
}
