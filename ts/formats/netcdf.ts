/**
 * `solution.nc`, in the classic netCDF format with 64-bit offsets (Unidata, "File Format Specifications"). A
 * header gives the place of each variable, so the values can follow as a stream. All is big-endian.
 */
import { density } from "../diagnostics/moments.js";
import { gridFor } from "../model/grid.js";
import { currentSeries } from "../simulation/history.js";
import type { Result, SteadyState } from "../simulation/result.js";
import { plainJson } from "./plain-json.js";
import { type NamedArray, solutionArrays, type StateList, whole } from "./solution.js";

const tags = { text: 2, double: 6, dimensions: 10, variables: 11, attributes: 12 };

/** Whole words of four bytes, or one such word. */
type Piece = number | Uint8Array;

const lengthOf = (pieces: Piece[]): number =>
  pieces.reduce<number>((sum, piece) => sum + (typeof piece === "number" ? 4 : piece.length), 0);
const list = (tag: number, items: Piece[][]): Piece[] => [
  items.length > 0 ? tag : 0,
  items.length,
  ...items.flat(),
];
const sizeOf = ({ axes }: NamedArray): number =>
  axes.reduce((size, [, length]) => size * length, 8);

function text(content: string): Piece[] {
  const bytes = new TextEncoder().encode(content);
  const padded = new Uint8Array(4 * Math.ceil(bytes.length / 4));
  padded.set(bytes);
  return [bytes.length, padded];
}

function attributes(values: Record<string, string>): Piece[] {
  return list(
    tags.attributes,
    Object.entries(values).map(([name, value]) => [...text(name), tags.text, ...text(value)]),
  );
}

/** @param start The length of the header, which does not depend on this. */
function header(arrays: NamedArray[], global: Record<string, string>, start: number): Piece[] {
  const dimensions = new Map(arrays.flatMap(({ axes }) => axes));
  const names = [...dimensions.keys()];
  let offset = start;
  const variables = arrays.map((array): Piece[] => {
    const { name, axes } = array;
    const place = offset;
    const size = sizeOf(array);
    offset += size;
    // By the CF conventions, this makes the time of each step the coordinate of a series.
    const isSeries = axes[0]?.[0] === "step" && name !== "stepTime";
    return [
      ...text(name),
      axes.length,
      ...axes.map(([axis]) => names.indexOf(axis)),
      ...attributes(isSeries ? { coordinates: "stepTime" } : {}),
      tags.double,
      size,
      Math.floor(place / 2 ** 32),
      place % 2 ** 32,
    ];
  });
  // "CDF" and the version 2; no records.
  return [
    0x43444602,
    0,
    ...list(
      tags.dimensions,
      [...dimensions].map(([name, length]) => [...text(name), length]),
    ),
    ...attributes(global),
    ...list(tags.variables, variables),
  ];
}

function encode(pieces: Piece[]): Uint8Array {
  const bytes = new Uint8Array(lengthOf(pieces));
  const view = new DataView(bytes.buffer);
  let offset = 0;
  for (const piece of pieces) {
    if (typeof piece === "number") view.setUint32(offset, piece);
    else bytes.set(piece, offset);
    offset += lengthOf([piece]);
  }
  return bytes;
}

function bigEndian(values: Float64Array): Uint8Array {
  const view = new DataView(new ArrayBuffer(values.byteLength));
  for (let k = 0; k < values.length; k++) view.setFloat64(8 * k, values[k]);
  return new Uint8Array(view.buffer);
}

/** Those of the npz; the densities; and the history, or the currents and the observables of a steady state. */
function arraysOf(result: Result | SteadyState, states: StateList | undefined): NamedArray[] {
  const shared = solutionArrays(result, states);
  const grid = gridFor(result.config);
  const densities = shared
    .filter(({ name }) => name === "f" || name === "g")
    .map(({ name, axes, parts }): NamedArray => ({
      name: `rho${name.toUpperCase()}`,
      axes: axes.slice(0, -1),
      *parts() {
        for (const values of parts()) yield density(values, grid);
      },
    }));
  const others =
    "history" in result
      ? Object.entries(result.history).map(([name, values]) =>
          whole(name === "t" ? "stepTime" : name, [["step", values.length]], values),
        )
      : Object.entries({ ...currentSeries(result.currents), ...result.observables }).map(
          ([name, value]) => whole(name, [], [value]),
        );
  return [...shared, whole("rhoGInf", [], [result.rhoGInf]), ...densities, ...others];
}

/** @param global Attributes of the file, which come before its `config`. */
export function* netcdfChunks(
  result: Result | SteadyState,
  states: StateList | undefined,
  global: Record<string, string>,
): Generator<Uint8Array> {
  const arrays = arraysOf(result, states);
  const all = { ...global, config: plainJson(result.config) };
  yield encode(header(arrays, all, lengthOf(header(arrays, all, 0))));
  for (const { parts } of arrays) for (const part of parts()) yield bigEndian(part);
}
