/**
 * Steady currents that are far smaller than the flows around them, as that of a majority carrier between
 * two contacts is. Each is found in whichever of these ways rounds it least.
 *
 * - **More iterations**, where almost nothing arrives at a wall. They go on until the current stays.
 * - The **balance**: ε (right current − left current) = ∫ (G − R ρ_f ρ_g − a ρ) dx for each species, so one
 *   wall's current gives the other's.
 * - The **deviation**: where the inflows at both walls just keep up c χ, which carries no current, δ = f − c χ obeys
 *   a linear equation with no inflow, the absorption A = R ρ_g + a, and the source G − A c.
 */
import { sharesOf, type Side, sides, wallsOf } from "../../config/boundary.js";
import { coefficientsOf } from "../../config/coefficients.js";
import { limits } from "../../config/limits.js";
import { density } from "../../diagnostics/moments.js";
import type { Currents } from "../../model/inflow.js";
import { guessProblem, type Problem } from "../../model/problem.js";
import { absorptionOf, rateAt, type Rates } from "../../model/rates.js";
import type { Pair } from "../../model/state.js";
import { inflowLevel } from "../../model/steady-guess.js";
import { escapeRate } from "../../model/throughput.js";
import {
  eachCurrent,
  inflowRounding,
  lacksDigits,
  RELATIVE_ROUNDING,
  unitRoundings,
} from "../currents.js";
import { absorbedTotal, densitiesOf, peakOf, reactionTotals } from "./balance.js";
import { findSteadyState, type Found } from "./continuation.js";

type Species = keyof Pair;

export interface RoundedCurrents {
  /** With the best currents, and all the work. */
  found: Found;
  roundings: Currents;
}

/** More solves are worth their cost if they can gain a digit. */
const LEAST_GAIN = 10;
/** Each solve again takes a current several digits further below the rounding of the peak. */
const MAX_REPEATS = 6;

function addStats(total: Found["stats"], part: Found["stats"]): void {
  for (const key of Object.keys(total) as (keyof Found["stats"])[]) total[key] += part[key];
}

/** Solves again from the state, with no tolerance, while a current lacks digits that it could have. */
async function iterateOn(first: Found, signal?: AbortSignal): Promise<RoundedCurrents> {
  const { config, grid, inflows, steady } = first.problem;
  const least = inflowRounding(first.problem);
  const units = unitRoundings(first.problem);
  const densities = densitiesOf(steady, grid);
  let roundings = eachCurrent((side, species) => {
    const ofPeak = inflows[side] ? units[species] * peakOf(densities[species]) : 0;
    return Math.max(least[side][species], ofPeak);
  });
  let found = first;
  const couldGain = (side: Side, species: Species): boolean =>
    lacksDigits(found.currents[side][species], roundings[side][species]) &&
    roundings[side][species] > LEAST_GAIN * least[side][species];
  const exacting = { ...config, solver: { ...config.solver, tolerance: 0 } };
  for (let repeat = 0; repeat < MAX_REPEATS; repeat++) {
    if (!sides.some((side) => couldGain(side, "f") || couldGain(side, "g"))) break;
    const { currents, problem, stats } = found;
    const next = await findSteadyState({ ...problem, config: exacting }, problem.steady, signal);
    addStats(stats, next.stats);
    if (next.failure) break;
    roundings = eachCurrent((side, species) => {
      const change = Math.abs(next.currents[side][species] - currents[side][species]);
      return Math.max(
        least[side][species],
        Math.min(roundings[side][species], LEAST_GAIN * change),
      );
    });
    found = { ...next, problem: { ...next.problem, config }, stats };
  }
  return { found, roundings };
}

/** The c of both walls, if they let in the same values to the bit, and lose the same share. */
function commonLevel(problem: Problem, species: Species): number | undefined {
  const left = problem.inflows.left?.[species];
  const right = problem.inflows.right?.[species].slice().reverse();
  const isSymmetric = left && right && left.every((value, j) => value === right[j]);
  const [first, second] = wallsOf(problem.config).map((wall) => sharesOf(wall, species).lost);
  return isSymmetric && first === second ? inflowLevel(problem, species) : undefined;
}

/** The problem of one species with this source and absorption, and no inflow. Its partner is of no account. */
function linearProblem(
  problem: Problem,
  species: Species,
  { source, absorption }: Record<"source" | "absorption", Float64Array>,
): Problem {
  const withoutUnderflow = (rate: number): number => (rate < limits.magnitude ** -2 ? 0 : rate);
  const own = absorption.map(withoutUnderflow);
  // The walls may keep the partner, so it gets a way out of its own.
  const ofPartner = Float64Array.of(escapeRate(problem, species));
  const [, , scatteringF, scatteringG] = problem.rates;
  const [absorptionF, absorptionG] = species === "f" ? [own, ofPartner] : [ofPartner, own];
  const generation = source.map(withoutUnderflow);
  const rates: Rates = [
    generation,
    Float64Array.of(0),
    scatteringF,
    scatteringG,
    absorptionF,
    absorptionG,
  ];
  return guessProblem({ ...problem, rates, inflows: {} });
}

/** The currents of the deviation. Sources cannot be negative, so their two signs are solved apart. */
async function fromDeviation(
  { problem, stats }: Found,
  species: Species,
  signal?: AbortSignal,
): Promise<Record<Side, number> | undefined> {
  const { grid, rates, steady } = problem;
  const level = commonLevel(problem, species);
  const partner = density(steady[species === "f" ? "g" : "f"], grid);
  const absorption = partner.map(
    (rho, i) => rateAt(rates[1], i) * rho + rateAt(absorptionOf(rates, species), i),
  );
  if (!level || absorption.some((rate) => rate < 0)) return undefined;
  const currents = { left: 0, right: 0 };
  for (const sign of [1, -1]) {
    const source = absorption.map((rate, i) => sign * (rateAt(rates[0], i) - rate * level));
    const part = linearProblem(problem, species, { source, absorption });
    if (!source.some((rate) => rate > 0) || !part.steady) continue;
    const found = await findSteadyState(part, part.steady, signal);
    addStats(stats, found.stats);
    if (found.failure) return undefined;
    for (const side of sides) currents[side] += sign * found.currents[side][species];
  }
  return currents;
}

/** @param first A state that was found. */
export async function withBestCurrents(
  first: Found,
  signal?: AbortSignal,
): Promise<RoundedCurrents> {
  const { found, roundings } = await iterateOn(first, signal);
  const { problem, currents } = found;
  const { epsilon } = coefficientsOf(problem.config);
  for (const species of ["f", "g"] as const) {
    const isDrowned = (side: Side): boolean =>
      lacksDigits(currents[side][species], roundings[side][species]);
    if (!sides.some(isDrowned)) continue;
    const densities = densitiesOf(problem.steady, problem.grid);
    const { generated, recombined } = reactionTotals(problem, densities);
    const absorbed = absorbedTotal(problem, densities, species);
    const ofReaction =
      (RELATIVE_ROUNDING * (generated + Math.abs(recombined) + Math.abs(absorbed))) / epsilon;
    const offer = (side: Side, current: number, rounding: number): void => {
      if (rounding >= roundings[side][species]) return;
      currents[side][species] = current;
      roundings[side][species] = rounding;
    };

    const gain = (generated - recombined - absorbed) / epsilon;
    for (const side of sides.filter(isDrowned)) {
      const other = side === "left" ? "right" : "left";
      const known = currents[other][species];
      const rounding = roundings[other][species] + RELATIVE_ROUNDING * Math.abs(known) + ofReaction;
      offer(side, side === "left" ? known - gain : known + gain, rounding);
    }
    if (
      !sides.some((side) => isDrowned(side) && roundings[side][species] > LEAST_GAIN * ofReaction)
    )
      continue;
    const deviation = await fromDeviation(found, species, signal);
    if (deviation) for (const side of sides) offer(side, deviation[side], ofReaction);
  }
  return { found, roundings };
}
