/** The arrays of doubles in a classic netCDF file, such as `netcdf.ts` writes. */
import { ConfigError } from "../config/errors.js";
import type { NumericArray } from "./npy.js";

const DOUBLE = 6;
/** The bytes of each type, by its number. */
const TYPE_SIZES = [NaN, 1, 1, 2, 4, 4, 8];

export interface Netcdf {
  /** Those of the file, as text. */
  attributes: Map<string, string>;
  names: string[];
  /** Of a series in time, the last state. */
  read: (name: string) => NumericArray;
}

export function isNetcdf(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, 3)) === "CDF" && [1, 2].includes(bytes[3]);
}

/** Reads the words of a header in turn. One beyond the end throws a RangeError. */
class Header {
  private offset = 8;

  constructor(private readonly view: DataView) {}

  word(): number {
    return this.view.getUint32((this.offset += 4) - 4);
  }

  text(itemSize = 1): string {
    const length = this.word() * itemSize;
    if (!(this.offset + length <= this.view.byteLength)) throw new RangeError("past the end");
    const bytes = new Uint8Array(this.view.buffer, this.view.byteOffset + this.offset, length);
    this.offset += 4 * Math.ceil(length / 4);
    return new TextDecoder().decode(bytes);
  }

  repeat<Item>(read: () => Item): Item[] {
    const items: Item[] = [];
    for (let left = this.word(); left > 0; left--) items.push(read());
    return items;
  }

  /** A list starts with a tag, which its place already tells. */
  list<Item>(read: () => Item): Item[] {
    this.word();
    return this.repeat(read);
  }

  attributes(): Map<string, string> {
    return new Map(
      this.list(() => [this.text(), this.text(TYPE_SIZES[this.word()] ?? NaN)] as const),
    );
  }
}

export function parseNetcdf(bytes: Uint8Array, source: string): Netcdf {
  const damaged = (): ConfigError =>
    new ConfigError("", `${source} is cut short or damaged; write it again, or use solution.npz`);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const header = new Header(view);
  try {
    const dimensions = header.list(() => ({ name: header.text(), length: header.word() }));
    const attributes = header.attributes();
    const variables = header.list(() => {
      const name = header.text();
      const axes = header.repeat(() => dimensions.at(header.word()) ?? { name: "", length: 0 });
      header.attributes();
      const type = header.word();
      header.word();
      const start = bytes[3] === 2 ? header.word() * 2 ** 32 + header.word() : header.word();
      return { name, axes, type, start };
    });
    const read = (name: string): NumericArray => {
      const { axes = [], type, start = 0 } = variables.find((each) => each.name === name) ?? {};
      const states = axes.at(0)?.name === "t" ? axes[0].length : 1;
      const shape = axes.filter((axis) => axis.name !== "t").map(({ length }) => length);
      const size = shape.reduce((a, b) => a * b, 1);
      const end = start + 8 * size * states;
      if (type !== DOUBLE || size * states === 0 || end > bytes.length) throw damaged();
      return {
        shape,
        values: new Float64Array(size).map((_, k) => view.getFloat64(end - 8 * (size - k))),
      };
    };
    return { attributes, names: variables.map(({ name }) => name), read };
  } catch (error) {
    throw error instanceof RangeError ? damaged() : error;
  }
}
