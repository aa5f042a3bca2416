/** The rates, the speeds and the lengths of a problem, roughly and before any run. */
import { inflowOf, speciesNames, wallsOf } from "../config/boundary.js";
import { coefficientsOf, listRates } from "../config/coefficients.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { ratePaths } from "../config/schema.js";
import { hasVaryingSources } from "../config/sources.js";
import { snapshotTimes } from "../config/time.js";
import { exactProfile } from "../diagnostics/dispersion/profile.js";
import { type Formula, profileKeys } from "../model/inputs/formula.js";
import { type Input, inputsOf } from "../model/inputs/list.js";
import { integralOf, type Panel, panelRule, peakOf } from "../model/inputs/panels.js";
import { type Trace, traceOf } from "../model/inputs/traces.js";
import { Timeline } from "../model/sources/timeline.js";

export interface Scales {
  /** About the least and the largest R ρ + σ + a of either species, over ε². */
  leastRate: number;
  largestRate: number;
  /** The mean speeds of the two profiles, over ε. */
  slowerSpeed: number;
  fasterSpeed: number;
  /** The least time from the start, or from a jump of the sources, to a snapshot or the end. Fronts set out at each. */
  firstAge: number;
  /** How far a slow particle gets in that time: in a straight line at first, and then by diffusion. */
  firstReach: number;
  /** Whether steady generation keeps the densities up. If not, one may die out, and its digits are wanted all the way down. */
  persists: boolean;
}

function meanSpeed(profile: Panel[]): number {
  const timesSpeed = (panel: Panel): Panel => ({
    ...panel,
    values: panel.values.map((chi, k) => chi * panel.points[k]),
  });
  return 2 * integralOf(profile.map(timesSpeed));
}

/** The least and the largest value of a coefficient. A source that depends on time may be off. */
function rangeOf(rate: unknown, input: Input | undefined): Record<"least" | "most", number> {
  if (!input) return { least: Number(rate), most: Number(rate) };
  const { panels } = traceOf(input, "x");
  const least = Math.min(...panels.map(({ values }) => Math.min(...values)));
  return { least: input.timeAxis ? 0 : Math.max(least, 0), most: peakOf(panels) };
}

/** About the largest density of an input, from a few positions or times. */
function largestDensity({ sample, domain }: Formula, speeds: Trace[]): number {
  const x = new Float64Array(9).map((_, i) => (domain.x[1] * (i + 0.4)) / 9);
  const { panels } = speeds.reduce((a, b) => (b.panels.length > a.panels.length ? b : a));
  const middles = panels.map(({ points }) => points[panelRule.offsets.length >> 1]);
  // An inflow has values for one sign alone, and stands for the same at both.
  const [low, high] = domain.v;
  const velocities = [high > 0 ? 1 : -1, low < 0 ? -1 : 1].flatMap((sign) =>
    middles.map((speed) => sign * speed),
  );
  const values = sample(x, Float64Array.from(velocities));
  const size = 2 * panels.length;
  const densities = Array.from({ length: values.length / size }, (_, i) =>
    values.subarray(i * size, (i + 1) * size).reduce((sum, value, j) => {
      const { from, to } = panels[j % panels.length];
      return sum + (to - from) * Math.abs(value);
    }, 0),
  );
  return Math.max(0, ...densities.filter(Number.isFinite));
}

function youngestAge(problem: ResolvedConfig): number {
  const timeline = hasVaryingSources(problem) ? new Timeline(problem) : undefined;
  return [...snapshotTimes(problem.time), problem.time.end]
    .filter((t) => t > 0)
    .reduce((least, t) => Math.min(least, t - (timeline?.jumpBefore(t) ?? 0)), Infinity);
}

/**
 * @param sources The data and the inflows that are formulas.
 * @param speeds All that varies along the speeds.
 */
export function scalesOf(
  problem: ResolvedConfig,
  sources: Formula[],
  speeds: Trace[],
  isSteady: boolean,
): Scales {
  const { epsilon } = coefficientsOf(problem);
  const [generation, recombination, ...losses] = listRates(problem).map((rate, n) =>
    rangeOf(rate, inputsOf(problem).get(ratePaths[n])),
  );
  const inflows = wallsOf(problem).flatMap((wall) =>
    speciesNames.map((species) => inflowOf(wall, species)),
  );
  const density = Math.max(
    ...sources.map((source) => largestDensity(source, speeds)),
    ...inflows.map((level) => (typeof level === "number" ? 2 * problem.grid.vMax * level : 0)),
  );
  const mostReacting =
    recombination.most * density + 2 * Math.sqrt(generation.most * recombination.most);
  // The majority meets the fewest partners. In balance it recombines as often as it is generated.
  const majority = density + Math.sqrt(generation.most / recombination.least);
  const leastReacting = generation.least && generation.least / majority;
  const ownLosses = [0, 1].map((s) => losses[s].least + losses[2 + s].least);
  const largestRate = (mostReacting + Math.max(...losses.map(({ most }) => most))) / epsilon ** 2;
  const [slowerSpeed, fasterSpeed] = profileKeys
    .map((key) => meanSpeed(exactProfile(key, problem)) / epsilon)
    .sort((a, b) => a - b);
  const firstAge = isSteady ? Infinity : youngestAge(problem);
  return {
    leastRate: (leastReacting + Math.min(...ownLosses)) / epsilon ** 2,
    largestRate,
    slowerSpeed,
    fasterSpeed,
    firstAge,
    firstReach: slowerSpeed * Math.min(firstAge, Math.sqrt(firstAge / largestRate)),
    persists: generation.most > 0 && !hasVaryingSources(problem),
  };
}
