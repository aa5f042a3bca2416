/** `solution.npz`: a zip archive of `.npy` files, written as a stream. */
import { isSpectral } from "../config/space.js";
import type { Bytes } from "../simulation/checkpoint/container.js";
import type { Result, SteadyState } from "../simulation/result.js";
import { joined } from "./bytes.js";
import { bytesOf, npyHeader } from "./npy.js";
import {
  fieldsOf,
  FOURIER_MARK,
  solutionArrays,
  type StateList,
  whole,
  withFinal,
} from "./solution.js";
import { zipChunks } from "./zip.js";

export function npzChunks(
  result: Result | SteadyState,
  states: StateList | undefined,
): Iterable<Uint8Array> {
  const marks = isSpectral(result.config) ? [whole(FOURIER_MARK, [], [1])] : [];
  const entries = [...solutionArrays(result, states), ...marks].map(({ name, axes, parts }) => ({
    name: `${name}.npy`,
    *chunks() {
      yield npyHeader(axes.map(([, length]) => length));
      for (const part of parts()) yield bytesOf(part);
    },
  }));
  return zipChunks(entries);
}

function statesOf({ snapshots, final }: Result): StateList {
  const read: StateList["read"] = (n, field) => fieldsOf(snapshots[n])[field];
  return withFinal({ times: snapshots.map(({ t }) => t), read }, final);
}

/** The `solution.npz` of a result, or the `steady.npz` of a steady state. */
export function formatNpz(result: Result | SteadyState): Promise<Bytes> {
  return new Promise((resolve) => {
    const chunks = [...npzChunks(result, "state" in result ? undefined : statesOf(result))];
    resolve(joined(chunks));
  });
}
