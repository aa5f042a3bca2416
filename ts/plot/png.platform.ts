/** Pixels as PNG, by Node's zlib. It works on another thread, where the renderer's own encoder would block this one. */
import { promisify } from "node:util";
import { deflate } from "node:zlib";
import { crc32 } from "../simulation/checkpoint/crc32.js";

export interface Picture {
  width: number;
  height: number;
  /** Red, green, blue and alpha, with the colours multiplied by the alpha. */
  pixels: Uint8Array;
  asPng: () => Uint8Array;
}

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(type: string, ...parts: Uint8Array[]): Uint8Array[] {
  const body = Buffer.concat([Buffer.from(type), ...parts]);
  return [word(body.length - 4), body, word(crc32(body))];
}

/** It has read the picture by the time that it returns its promise. */
export async function encodePng(picture: Picture): Promise<Uint8Array> {
  const { width, height, pixels } = picture;
  // Figures are opaque. Anything else must be divided by its alpha, which the renderer does.
  for (let k = 3; k < pixels.length; k += 4) if (pixels[k] !== 255) return picture.asPng();
  // Each row begins with its filter: 0, for none. A figure is flat enough to do without.
  const rows = Buffer.alloc(pixels.length + height);
  for (let y = 0, size = 4 * width; y < height; y++)
    rows.set(pixels.subarray(y * size, (y + 1) * size), y * (size + 1) + 1);
  const data = await promisify(deflate)(rows, { level: 4, chunkSize: 2 ** 20 });
  // 8 bits for each of four channels.
  const header = chunk("IHDR", word(width), word(height), Uint8Array.of(8, 6, 0, 0, 0));
  return new Uint8Array(
    Buffer.concat([
      Uint8Array.from(SIGNATURE),
      ...header,
      ...chunk("IDAT", data),
      ...chunk("IEND"),
    ]),
  );
}
