/**
 * Uniform numbers in (0, 1) from Doty-Humphrey's sfc32 generator. It uses 32-bit integers alone,
 * so a seed gives the same numbers everywhere. Stored seeds rely on that: never change it.
 *
 * @param stream Tells apart the sequences of one seed: 0 for f, 1 for g.
 */
export function uniformValues(length: number, seed: number, stream: number): Float64Array {
  let [a, b, c, counter] = [stream, seed | 0, Math.floor(seed / 2 ** 32) | 0, 1];
  const next = (): number => {
    const word = (a + b + counter++) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + word) | 0;
    return word >>> 6;
  };
  // Similar seeds take a few rounds to part.
  for (let round = 0; round < 20; round++) next();
  return new Float64Array(length).map(() => (next() * 2 ** 26 + next() + 0.5) / 2 ** 52);
}
