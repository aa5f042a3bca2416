/** Ever finer choices for one direction, and where among them to start. */

/** Each rung has this many times the nodes of the last. It is no simple fraction, so two rungs alias differently. */
export const GROWTH = 1.47;
/** A ladder starts no higher than this, whatever its first rungs miss. */
const HIGHEST_START = 12;

export type Ladder<Choice> = (rung: number) => Choice;

/** The ladder from its first rung that sees the formulas: two that both miss a feature would agree. */
export function fromFirst<Choice>(
  ladder: Ladder<Choice>,
  isFineEnough: (choice: Choice) => boolean,
): Ladder<Choice> {
  let start = 0;
  while (start < HIGHEST_START && !isFineEnough(ladder(start))) start++;
  return (rung) => ladder(start + rung);
}
