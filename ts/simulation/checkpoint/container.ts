/**
 * The envelope of a checkpoint. All numbers are little-endian.
 *
 *     "KINREACT" | version: u32 | header length: u32 | file length: u64
 *     | header: JSON, padded with spaces to a multiple of 8 | arrays: f64 | CRC-32 of all before: u32
 *
 * The header's `arrays` lists the name and length of each array, in order.
 */
import { ConfigError } from "../../config/errors.js";
import { count } from "../../config/limits.js";
import { crc32 } from "./crc32.js";

const MAGIC = "KINREACT";
const VERSION = 1;
const PREAMBLE = 24;

export type Arrays = Map<string, Float64Array>;

export function unreadable(reason: string, cause?: unknown): ConfigError {
  return new ConfigError("checkpoint", `the checkpoint ${reason}`, { cause });
}

/** `Uint8Array<ArrayBuffer>`, in a way that TypeScript before 5.7 understands too. */
export type Bytes = ReturnType<Uint8Array["slice"]>;

export function pack(header: object, arrays: Arrays): Bytes {
  const lengths = [...arrays].map(([name, { length }]) => [name, length]);
  const text = new TextEncoder().encode(JSON.stringify({ ...header, arrays: lengths }));
  let offset = PREAMBLE + 8 * Math.ceil(text.length / 8);
  const size = [...arrays.values()].reduce((sum, { byteLength }) => sum + byteLength, offset + 4);
  const bytes = new Uint8Array(size).fill(0x20, PREAMBLE, offset);
  const view = new DataView(bytes.buffer);
  bytes.set(new TextEncoder().encode(MAGIC));
  view.setUint32(8, VERSION, true);
  view.setUint32(12, offset - PREAMBLE, true);
  view.setBigUint64(16, BigInt(size), true);
  bytes.set(text, PREAMBLE);
  for (const values of arrays.values()) {
    for (let k = 0; k < values.length; k++, offset += 8) view.setFloat64(offset, values[k], true);
  }
  view.setUint32(offset, crc32(bytes.subarray(0, offset)), true);
  return bytes;
}

function verify(bytes: Uint8Array, view: DataView): void {
  const cure = "use an intact copy, or run again";
  if (!MAGIC.startsWith(String.fromCharCode(...bytes.subarray(0, 8)))) {
    throw unreadable(`does not start with "${MAGIC}", so it is another kind of file; ${cure}`);
  }
  if (bytes.length < PREAMBLE) throw unreadable(`is truncated to ${bytes.length} bytes; ${cure}`);
  const version = view.getUint32(8, true);
  if (version > VERSION) {
    throw unreadable(
      `has format version ${version}, newer than the ${VERSION} known here; upgrade kinreact`,
    );
  }
  const size = Number(view.getBigUint64(16, true));
  if (bytes.length < size) {
    throw unreadable(`is truncated to ${count(bytes.length)} of ${count(size)} bytes; ${cure}`);
  }
  const end = bytes.length - 4;
  if (crc32(bytes.subarray(0, end)) !== view.getUint32(end, true)) {
    throw unreadable(`does not match its checksum, so it was altered or damaged; ${cure}`);
  }
}

export function unpack(bytes: Uint8Array): { header: unknown; arrays: Arrays } {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  verify(bytes, view);
  let offset = PREAMBLE + view.getUint32(12, true);
  try {
    const text = new TextDecoder().decode(bytes.subarray(PREAMBLE, offset));
    const header = JSON.parse(text) as { arrays: [string, number][] };
    const arrays: Arrays = new Map();
    for (const [name, length] of header.arrays) {
      if (offset + 8 * length > bytes.length) throw new RangeError(name);
      const values = new Float64Array(length);
      for (let k = 0; k < length; k++, offset += 8) values[k] = view.getFloat64(offset, true);
      arrays.set(name, values);
    }
    return { header, arrays };
  } catch (cause) {
    throw unreadable("has a malformed header, so kinreact did not write it", cause);
  }
}
