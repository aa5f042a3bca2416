/** Fewer points for the same picture, so that a large run gives a small file. */

export type Point = [x: number, y: number];

const BUCKETS = 400;

/** The ends of a line, and its lowest and highest point in each of some hundred stretches. */
export function thinLine(x: ArrayLike<number>, y: ArrayLike<number>): Point[] {
  const kept = new Set([0]);
  const width = (x[x.length - 1] - x[0]) / BUCKETS;
  for (let start = 0, n; start < x.length; start = n) {
    let low = start;
    let high = start;
    for (n = start + 1; n < x.length && x[n] < x[start] + width; n++) {
      if (y[n] < y[low] || Number.isNaN(y[low])) low = n;
      if (y[n] > y[high] || Number.isNaN(y[high])) high = n;
    }
    kept.add(Math.min(low, high)).add(Math.max(low, high));
  }
  return Array.from(kept.add(x.length - 1), (n) => [x[n], y[n]]);
}

/** At most this many items, evenly spread, with the first and the last. */
export function pickEvenly<Item>(items: Item[], most: number): Item[] {
  if (items.length <= most) return items;
  return Array.from(
    { length: most },
    (_, n) => items[Math.round((n * (items.length - 1)) / (most - 1))],
  );
}

/** The least and the largest of any number of values. */
export function extent(values: Iterable<number>): [number, number] {
  let least = Infinity;
  let most = -Infinity;
  for (const value of values) {
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return [least, most];
}
