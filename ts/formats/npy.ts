/** NumPy's `.npy`: a header that is a Python literal, and then the bytes of one array. */
import { ConfigError, show } from "../config/errors.js";

const MAGIC = "\x93NUMPY";

export interface NumericArray {
  shape: number[];
  /** In C order: the last index runs fastest. */
  values: Float64Array;
}

type Reader = (view: DataView, offset: number, littleEndian: boolean) => number;

const readers: Partial<Record<string, Reader>> = {
  f8: (view, at, little) => view.getFloat64(at, little),
  f4: (view, at, little) => view.getFloat32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  i4: (view, at, little) => view.getInt32(at, little),
  i2: (view, at, little) => view.getInt16(at, little),
  i1: (view, at) => view.getInt8(at),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  u4: (view, at, little) => view.getUint32(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  u1: (view, at) => view.getUint8(at),
  b1: (view, at) => view.getUint8(at),
};

export function isNpy(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, MAGIC.length)) === MAGIC;
}

/** Where the k-th value in C order lies when the first index runs fastest. */
function fortranIndex(shape: number[], k: number): number {
  let index = 0;
  let rest = k;
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    index = index * shape[axis] + (rest % shape[axis]);
    rest = Math.floor(rest / shape[axis]);
  }
  return index;
}

/** Reads real numbers of any width, byte order and memory order. */
export function parseNpy(bytes: Uint8Array, source = "the array"): NumericArray {
  const refuse = (reason: string): ConfigError => new ConfigError("", `${source} ${reason}`);
  if (!isNpy(bytes) || bytes.length < 12) throw refuse("is no .npy file; write it with numpy.save");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [from, length] =
    bytes[6] === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  const header = new TextDecoder().decode(bytes.subarray(from, from + Math.min(length, 4096)));
  const dimensions = /'shape':\s*\(([\d\s,L]*)\)/.exec(header)?.[1];
  if (dimensions === undefined)
    throw refuse("has a damaged header; write it again with numpy.save");
  const type = /'descr':\s*'([^']*)'/.exec(header)?.[1] ?? "a record";
  const read = /^[<>|=]\w\d$/.test(type) ? readers[type.slice(1)] : undefined;
  if (!read)
    throw refuse(`holds the type ${show(type)}; save it as float64, with array.astype(float)`);

  const shape = (dimensions.match(/\d+/g) ?? []).map(Number);
  const count = shape.reduce((a, b) => a * b, 1);
  const width = Number(type[2]);
  const start = from + length;
  if (start + count * width !== bytes.length) {
    const found = `has ${Math.max(0, bytes.length - start)} bytes of data`;
    throw refuse(
      `${found}, but its shape (${shape.join(", ")}) needs ${count * width}; write it again`,
    );
  }
  const isFortran = /'fortran_order':\s*True/.test(header);
  const little = type[0] !== ">";
  const values = new Float64Array(count);
  for (let k = 0; k < count; k++) {
    values[k] = read(view, start + width * (isFortran ? fortranIndex(shape, k) : k), little);
  }
  return { shape, values };
}

/** The header of an array of doubles in C order, in this machine's byte order. */
export function npyHeader(shape: number[]): Uint8Array<ArrayBuffer> {
  const order = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1 ? "<" : ">";
  const dimensions = shape.map((length) => `${length},`).join(" ");
  const literal = `{'descr': '${order}f8', 'fortran_order': False, 'shape': (${dimensions}), }`;
  const text = `${literal.padEnd(64 * Math.ceil((literal.length + 11) / 64) - 11)}\n`;
  const start = `${MAGIC}\x01\x00${String.fromCharCode(text.length % 256, text.length >> 8)}`;
  return Uint8Array.from(start + text, (character) => character.charCodeAt(0));
}

export function bytesOf(values: Float64Array): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}
