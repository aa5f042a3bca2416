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
const NO_VALUES = /^(x|v|t|[xv]Weights|rhoInf)$/;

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

/** Whether the bytes are a `solution.npz` or a `steady.npz`. */
export function isOwnResult(bytes: Uint8Array, source: string): boolean {
  const names = isNpz(bytes) ? arrayNames(bytes, source) : [];
  return ["f", "g", "chi1", "chi2", "rhoInf"].every((name) => names.includes(name));
}

/** The array that the target names, or the only one. Of a series in time, the last state. */
export function parseNpz(bytes: Uint8Array, target: Target): NumericArray {
  const { axes, source } = target;
  const names = arrayNames(bytes, source);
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

  for (const axis of axes.filter(({ name }) => names.includes(name))) {
    const { shape, values } = array(axis.name);
    // Another length shows in the shape of the values.
    const wrong =
      shape.length === 1 && shape[0] === axis.nodes.length ? firstMismatch([...values], axis) : -1;
    if (wrong >= 0)
      throw new ConfigError("", `${source}: ${describeMismatch(axis, values[wrong], wrong)}`);
  }
  const candidates = names.filter((name) => !NO_VALUES.test(name));
  const { shape, values } = array(candidates[chooseName(target, candidates, "array")]);
  if (shape.length !== 3 || !names.includes("t")) return { shape, values };
  return { shape: shape.slice(1), values: values.subarray(values.length - shape[1] * shape[2]) };
}
