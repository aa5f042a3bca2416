/**
 * The container of a PNG image (ISO 15948), for pixels of 8 bits a channel. The caller compresses, since the
 * images within a figure must do so at once, and a whole figure is better done on another thread.
 */
import { joined } from "../formats/bytes.js";
import { crc32 } from "../simulation/checkpoint/crc32.js";

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
const colourTypes = { palette: 3, rgba: 6 };

const word = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);

function chunk(type: string, data: ArrayLike<number>): Uint8Array {
  const body = joined([Array.from(type, (letter) => letter.charCodeAt(0)), data]);
  return joined([word(data.length), body, word(crc32(body))]);
}

/** Each row after its filter: 0, for none. Figures are flat enough to do without. */
export function scanlines(pixels: Uint8Array, height: number): Uint8Array {
  const rows = new Uint8Array(pixels.length + height);
  const size = pixels.length / height;
  for (let y = 0; y < height; y++)
    rows.set(pixels.subarray(y * size, (y + 1) * size), y * (size + 1) + 1);
  return rows;
}

/**
 * @param compressed The `scanlines` in zlib's format.
 * @param palette Without one, a pixel is red, green, blue and alpha.
 */
export function pngFile(
  width: number,
  height: number,
  compressed: Uint8Array,
  palette?: number[][],
): Uint8Array {
  const header = [
    ...word(width),
    ...word(height),
    8,
    colourTypes[palette ? "palette" : "rgba"],
    0,
    0,
    0,
  ];
  const colours = palette ? chunk("PLTE", palette.flat()) : [];
  return joined([
    SIGNATURE,
    chunk("IHDR", header),
    colours,
    chunk("IDAT", compressed),
    chunk("IEND", []),
  ]);
}
