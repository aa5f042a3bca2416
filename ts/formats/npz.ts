/** `solution.npz`: a zip archive of `.npy` files, written as a stream. */
import { ZipWriter } from "@zip.js/zip.js";
import { gridFor } from "../model/grid.js";
import type { State } from "../model/state.js";
import type { Result, SteadyState } from "../simulation/result.js";
import { bytesOf, npyHeader } from "./npy.js";

/** States that need not all be in memory at once. */
export interface StateList {
  times: number[];
  /** One of the arrays that `fieldNames` lists, of the n-th state. */
  read: (n: number, field: number) => Float64Array;
}

export function fieldNames({ model }: Result["config"]): string[] {
  return model === "linearized" ? ["f", "g", "perturbationF", "perturbationG"] : ["f", "g"];
}

export function fieldsOf({ f, g, perturbation }: State): Float64Array[] {
  return perturbation ? [f, g, perturbation.f, perturbation.g] : [f, g];
}

/** The snapshots, and then the final state unless it is the last of them. */
export function withFinal(snapshots: StateList, final: State): StateList {
  const { times, read } = snapshots;
  if (times.at(-1) === final.t) return snapshots;
  return {
    times: [...times, final.t],
    read: (n, field) => (n < times.length ? read(n, field) : fieldsOf(final)[field]),
  };
}

/** @param states Those of a run. A steady state has its own, and no axis of time. */
export async function writeNpz(
  output: WritableStream,
  result: Result | SteadyState,
  states: StateList | undefined,
): Promise<void> {
  // A fixed date, so that the same results give the same file.
  const options = {
    level: 0,
    lastModDate: new Date(1980, 0, 1),
    extendedTimestamp: false,
    useWebWorkers: false,
  };
  const archive = new ZipWriter(output, options);
  const add = (
    name: string,
    shape: number[],
    parts: number,
    part: (n: number) => Float64Array,
  ): Promise<unknown> => {
    const header = npyHeader(shape);
    let n = 0;
    const readable = new ReadableStream<Uint8Array>({
      start(controller) {
        controller.enqueue(header);
      },
      pull(controller) {
        if (n < parts) controller.enqueue(bytesOf(part(n++)));
        else controller.close();
      },
    });
    const source = { readable, size: header.length + shape.reduce((a, b) => a * b, 8) };
    return archive.add(`${name}.npy`, source);
  };

  // A result that was kept from an earlier release has no weights of its own.
  const { x, v, xWeights, vWeights, chi1, chi2, rhoInf } = {
    ...gridFor(result.config),
    ...result,
  };
  const times = states ? { t: Float64Array.from(states.times) } : {};
  for (const [name, values] of Object.entries({ x, v, xWeights, vWeights, ...times, chi1, chi2 })) {
    await add(name, [values.length], 1, () => values);
  }
  await add("rhoInf", [], 1, () => Float64Array.of(rhoInf));
  if (states) {
    const count = states.times.length;
    for (const [field, name] of fieldNames(result.config).entries()) {
      await add(name, [count, x.length, v.length], count, (n) => states.read(n, field));
    }
  }
  const fields =
    "state" in result
      ? { f: result.state.f, g: result.state.g }
      : result.steady && { steadyF: result.steady.f, steadyG: result.steady.g };
  for (const [name, values] of Object.entries(fields ?? {}))
    await add(name, [x.length, v.length], 1, () => values);
  await archive.close();
}

function statesOf({ snapshots, final }: Result): StateList {
  const read: StateList["read"] = (n, field) => fieldsOf(snapshots[n])[field];
  return withFinal({ times: snapshots.map(({ t }) => t), read }, final);
}

/** The `solution.npz` of a result, or the `steady.npz` of a steady state. */
export async function formatNpz(result: Result | SteadyState): Promise<Uint8Array<ArrayBuffer>> {
  const { readable, writable } = new TransformStream();
  const [buffer] = await Promise.all([
    new Response(readable).arrayBuffer(),
    writeNpz(writable, result, "state" in result ? undefined : statesOf(result)),
  ]);
  return new Uint8Array(buffer);
}
