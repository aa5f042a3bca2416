/**
 * Where a source rises or falls: each peak of its slope, with the width at half of that slope. A pulse has
 * two such flanks, however low it is and whatever it stands on.
 */
import { type Course, FAINT, slackAt } from "./course.js";

export interface Flank {
  from: number;
  to: number;
  /** Whether it is only a slight piece of a slower one, which the start or the end has cut off. */
  isRemnant: boolean;
}

/** A flank at the start or the end is a pulse if it covers this share of the source's range. Decay covers half. */
const SLIGHT = 0.1;

/** The slope after each point; 0 across a jump, since steps land on that. */
function slopesOf({ times, values, jumps }: Course): number[] {
  let next = 0;
  return times.slice(1).map((end, k) => {
    while (next < jumps.length && jumps[next] + slackAt(jumps[next]) < times[k]) next++;
    const isJump = next < jumps.length && jumps[next] - slackAt(jumps[next]) <= end;
    return isJump ? 0 : (values[k + 1] - values[k]) / (end - times[k]);
  });
}

/** In no order. */
export function findFlanks(course: Course): Flank[] {
  const { times, values, peak } = course;
  const slopes = slopesOf(course);
  const range = values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
  const isTaken = new Uint8Array(slopes.length);
  const flanks: Flank[] = [];
  const steepestFirst = [...slopes.keys()]
    .filter((k) => slopes[k] !== 0)
    .sort((a, b) => Math.abs(slopes[b]) - Math.abs(slopes[a]));
  for (const steepest of steepestFirst) {
    if (isTaken[steepest]) continue;
    const isSteep = (k: number): boolean => slopes[k] / slopes[steepest] >= 1 / 2;
    let first = steepest;
    let last = steepest;
    while (isSteep(first - 1) && !isTaken[first - 1]) first--;
    while (isSteep(last + 1) && !isTaken[last + 1]) last++;
    isTaken.fill(1, first, last + 1);
    // What adjoins a steeper flank is its foot.
    const height = Math.abs(values[last + 1] - values[first]);
    if (isSteep(first - 1) || isSteep(last + 1) || height <= FAINT * peak) continue;
    const isCut = first === 0 || last === slopes.length - 1;
    flanks.push({
      from: times[first],
      to: times[last + 1],
      isRemnant: isCut && height < SLIGHT * range,
    });
  }
  return flanks;
}
