import type { Bytes } from "../simulation/checkpoint/container.js";

/** The parts of a binary file, one after the other in a single array. */
export function joined(parts: ArrayLike<number>[]): Bytes {
  const bytes = new Uint8Array(parts.reduce((size, { length }) => size + length, 0));
  let offset = 0;
  for (const part of parts) {
    bytes.set(part, offset);
    offset += part.length;
  }
  return bytes;
}
