/**
 * Values from NumPy's `.npz`, such as a run's own `solution.npz`. `parseValues` is synchronous and
 * zip.js is not, so this file uses fflate.
 */
import { unzipSync } from "fflate";
import { ConfigError } from "../config/errors.js";
import { describeMismatch, firstMismatch } from "./coordinates.js";
import { type NumericArray, parseNpy } from "./npy.js";
import { chooseName, type Target } from "./target.js";

/** The most that one array may unpack to. */
const MAX_BYTES = 2 ** 30;
const NO_VALUES = /^(x|v|t|[xv]Weights|rhoInf|isFourier)$/;

function unzip(
  bytes: Uint8Array,
  source: string,
  isWanted: (name: string, size: number) => boolean,
): Record<string, Uint8Array> {
  try {
    return unzipSync(bytes, { filter: ({ name, originalSize }) => isWanted(name, originalSize) });
  } catch (cause) {
    if (cause instanceof ConfigError) throw cause;
    throw new ConfigError("", `${source} is a damaged archive; write it again with numpy.savez`, {
      cause,
    });
  }
}

/** Whether the bytes are a zip archive that begins with an array. */
export function isNpz(bytes: Uint8Array): boolean {
  const name = bytes.subarray(30, 30 + bytes[26]);
  return bytes[0] === 0x50 && bytes[1] === 0x4b && String.fromCharCode(...name).endsWith(".npy");
}

function arrayNames(bytes: Uint8Array, source: string): string[] {
  const names: string[] = [];
  unzip(bytes, source, (name) => {
    names.push(name.replace(/\.npy$/, ""));
    return false;
  });
  return names;
}

/** The names of the arrays, and a way to read each. */
export function openNpz(
  bytes: Uint8Array,
  source: string,
): { names: string[]; array: (name: string) => NumericArray } {
  const array = (name: string): NumericArray => {
    const isWanted = (entry: string, size: number): boolean => {
      if (entry !== `${name}.npy` || size <= MAX_BYTES) return entry === `${name}.npy`;
      throw new ConfigError(
        "",
        `${source} unpacks beyond the limit of ${MAX_BYTES / 2 ** 30} GiB; save one state as .npy`,
      );
    };
    return parseNpy(
      Object.values(unzip(bytes, source, isWanted)).at(0) ?? new Uint8Array(),
      `${name} in ${source}`,
    );
  };
  return { names: arrayNames(bytes, source), array };
}

/** Of a series in time, the last state. @param names Those of all the arrays beside it. */
export function lastState({ shape, values }: NumericArray, names: string[]): NumericArray {
  if (shape.length !== 3 || !names.includes("t")) return { shape, values };
  return { shape: shape.slice(1), values: values.subarray(values.length - shape[1] * shape[2]) };
}

/** The array that the target names, or the only one. Any coordinates beside it must be those of the grid. */
export function chooseArray(
  names: string[],
  array: (name: string) => NumericArray,
  target: Target,
): NumericArray {
  const { axes, source } = target;
  for (const axis of axes.filter(({ name }) => names.includes(name))) {
    const { shape, values } = array(axis.name);
    // Another length shows in the shape of the values.
    const wrong =
      shape.length === 1 && shape[0] === axis.nodes.length ? firstMismatch([...values], axis) : -1;
    if (wrong >= 0)
      throw new ConfigError("", `${source}: ${describeMismatch(axis, values[wrong], wrong)}`);
  }
  const candidates = names.filter((name) => !NO_VALUES.test(name));
  return lastState(array(candidates[chooseName(target, candidates, "array")]), names);
}
