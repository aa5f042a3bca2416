/**
 * Uniform numbers in (0, 1) from Doty-Humphrey's sfc32 generator. It uses 32-bit integers alone,
 * so a seed gives the same numbers everywhere. Stored seeds rely on that: never change it.
 *
 * @param stream Tells apart the sequences of one seed: 0 for f, 1 for g.
 */
export function uniformValues(length: number, seed: number, stream: number): Float64Array {
  // In a typed array, where the words are not boxed. The last is a counter.
  const state = Int32Array.of(stream, seed, Math.floor(seed / 2 ** 32), 1);
  const next = (): number => {
    const b = state[1];
    const c = state[2];
    const word = (state[0] + b + state[3]++) | 0;
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + word;
    return word >>> 6;
  };
  // Similar seeds take a few rounds to part.
  for (let round = 0; round < 20; round++) next();
  const values = new Float64Array(length);
  for (let k = 0; k < length; k++) values[k] = (next() * 2 ** 26 + next() + 0.5) / 2 ** 52;
  return values;
}
