/**
 * A zip archive of stored entries (PKWARE's APPNOTE, section 4.3). Readers that stream, such as Java's, need
 * each checksum before its data. Libraries hold an entry in memory for that; here it is read twice.
 */
import { crc32 } from "../simulation/checkpoint/crc32.js";

export interface ZipEntry {
  /** In ASCII. */
  name: string;
  chunks: () => Iterable<Uint8Array>;
}

/** 1 January 1980, so that the same results give the same file. */
const DATE = (1 << 5) | 1;
const VERSION = 20;

/** Little-endian fields, each as its width in bytes and its value, and then a name. */
function record(fields: [2 | 4, number][], name = ""): Uint8Array {
  const bytes = fields.flatMap(([width, value]) => {
    // The limit on snapshots keeps an archive well below this.
    if (value >= 256 ** width)
      throw new RangeError("the archive would pass 4 GiB; save fewer snapshots");
    return Array.from({ length: width }, (_, k) => (value >>> (8 * k)) & 255);
  });
  return Uint8Array.from([...bytes, ...Array.from(name, (letter) => letter.charCodeAt(0))]);
}

export function* zipChunks(entries: ZipEntry[]): Generator<Uint8Array> {
  const directory: Uint8Array[] = [];
  let offset = 0;
  for (const { name, chunks } of entries) {
    let sum = 0;
    let size = 0;
    for (const chunk of chunks()) {
      sum = crc32(chunk, sum);
      size = size + chunk.length;
    }
    // The version needed, flags, method, time and date; checksum and sizes; the lengths of name and extra field.
    const common: [2 | 4, number][] = [
      [2, VERSION],
      [2, 0],
      [2, 0],
      [2, 0],
      [2, DATE],
      [4, sum],
      [4, size],
      [4, size],
      [2, name.length],
      [2, 0],
    ];
    const header = record([[4, 0x04034b50], ...common], name);
    // No comment, the first disk, and no attributes.
    directory.push(
      record(
        [[4, 0x02014b50], [2, VERSION], ...common, [2, 0], [2, 0], [2, 0], [4, 0], [4, offset]],
        name,
      ),
    );
    yield header;
    yield* chunks();
    offset += header.length + size;
  }
  yield* directory;
  const size = directory.reduce((sum, { length }) => sum + length, 0);
  yield record([
    [4, 0x06054b50],
    [2, 0],
    [2, 0],
    [2, entries.length],
    [2, entries.length],
    [4, size],
    [4, offset],
    [2, 0],
  ]);
}
