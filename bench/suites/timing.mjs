// Contenders take turns, so that a busy spell of the machine falls on all of them.

/** @typedef {import("../contenders/measure.js").Answer} Answer */
/** @typedef {{ median: number, spread: number, runs: number }} Timing */

const WARM_UP = 1000;
const LEAST_RUNS = 3;
/** Beyond those, a contender goes on until it has run for this long. */
const BUDGET = 3000;
const MOST_RUNS = 61;

/**
 * The median in milliseconds, and the interquartile range as a share of it.
 * @param {number[]} times
 * @returns {Timing}
 */
function summarize(times) {
  const sorted = [...times].sort((a, b) => a - b);
  const [low, median, high] = [0.25, 0.5, 0.75].map((share) => {
    const place = share * (sorted.length - 1);
    const below = sorted[Math.floor(place)];
    const above = sorted[Math.ceil(place)];
    return below + (place % 1) * (above - below);
  });
  return { median, spread: (high - low) / median, runs: times.length };
}

/**
 * @param {Record<string, () => Promise<Answer>>} contenders
 * @param {(answers: Record<string, Answer>) => void} [check] Sees the first answers.
 * @param {number} [leastRuns]
 * @returns {Promise<Record<string, Timing>>}
 */
export async function race(contenders, check, leastRuns = LEAST_RUNS) {
  /** @type {Record<string, Answer>} */
  const answers = {};
  for (const [name, run] of Object.entries(contenders)) answers[name] = await run();
  check?.(answers);

  const entries = Object.entries(contenders).map(([name, run]) => {
    const first = answers[name].milliseconds;
    // A run that is much longer than a warm-up needs none.
    return { name, run, first, times: first > 5 * WARM_UP ? [first] : [] };
  });
  for (const { run, first } of entries) {
    for (let spent = first; spent < WARM_UP;) spent += (await run()).milliseconds;
  }
  for (let round = 0; round < MOST_RUNS; round++) {
    for (const { run, times } of entries) {
      if (times.length < leastRuns || times.reduce((a, b) => a + b) < BUDGET) {
        times.push((await run()).milliseconds);
      }
    }
  }
  return Object.fromEntries(entries.map(({ name, times }) => [name, summarize(times)]));
}
