/**
 * The error of the finest run, from the gaps between each run and the one before it.
 *
 * A gap is about the error of the coarser run. If the gaps go on shrinking at the pace r, the error of the finer is
 * the sum of all that are to come, r / (1 − r) times the last. The estimate is twice that, within bounds that depend on how
 * evenly the errors fall.
 */
import { GAIN, GROWTH } from "./ladder.js";

/** `smooth` errors fall ever faster. Those of `fronts` fall geometrically, but not at each level. `rough` ones fall slowly. */
export type Regularity = "smooth" | "fronts" | "rough";

/** One gap shows no pace, so it is taken to be this slow. */
const UNKNOWN_PACE = 0.55;
/** The most that the error is taken to exceed a gap by: at the order ½, it does so by 4.7. */
const LARGEST_FACTOR = 8;
/**
 * At a front an error may rise from one level to the next, and is then about as large as their gap. That is ruled out
 * only by a pace below this, and then the error is taken as half of the gap at least. The most that was measured is a third.
 */
const STEEP_PACE = 0.1;
/** Where errors fall unevenly a gap may be small by chance, though no more than this many times too small. */
const CHANCE = 3;

/** The last gap over the one before it. Undefined if there are not two. */
export function paceOf(gaps: number[]): number | undefined {
  if (gaps.length < 2) return undefined;
  const [before, last] = gaps.slice(-2);
  return last < before ? last / before : 1;
}

/** @param noise Gaps below this say nothing. */
export function estimateError(gaps: number[], regularity: Regularity, noise: number): number {
  const last = gaps.at(-1) ?? Infinity;
  if (last <= noise) return noise;
  const pace = paceOf(gaps) ?? UNKNOWN_PACE;
  const factor = Math.min((2 * pace) / (1 - pace), LARGEST_FACTOR);
  const before = gaps.at(-2) ?? 0;
  if (regularity === "smooth") return Math.max(factor, 1) * last;
  if (regularity === "rough")
    return Math.max(factor * last, CHANCE * last, (CHANCE * before) / GROWTH);
  const leastFactor = Math.min(Math.max(pace / STEEP_PACE, 1 / 2), 1);
  // A fall of more than two levels' gain at once is suspect.
  return Math.max(
    Math.max(factor, leastFactor) * last,
    Math.min(before / GAIN ** 2, CHANCE * last),
  );
}

/** That of a direction which has gained all that it needs to, and has one gap. Any level at least halves its error, unless that is `rough`. */
export function errorAtRest(gap: number, regularity: Regularity, noise: number): number {
  return regularity === "rough" ? estimateError([gap], regularity, noise) : Math.max(gap, noise);
}
