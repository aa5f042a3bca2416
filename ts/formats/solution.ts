/** The arrays of a solution, as `solution.npz` and `solution.nc` both hold them. */
import { gridFor } from "../model/grid.js";
import type { State } from "../model/state.js";
import type { Result, SteadyState } from "../simulation/result.js";

/** States that need not all be in memory at once. */
export interface StateList {
  times: number[];
  /** One of the arrays that `fieldNames` lists, of the n-th state. */
  read: (n: number, field: number) => Float64Array;
}

/** The array by which an npz says that its nodes are those of Fourier modes, and not of finite volumes. */
export const FOURIER_MARK = "isFourier";

type Dimension = [name: string, length: number];

export interface NamedArray {
  name: string;
  axes: Dimension[];
  /** Its values in C order, a part at a time. */
  parts: () => Iterable<Float64Array>;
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

export function whole(
  name: string,
  axes: NamedArray["axes"],
  values: ArrayLike<number>,
): NamedArray {
  return {
    name,
    axes,
    parts: () => [values instanceof Float64Array ? values : Float64Array.from(values)],
  };
}

/** @param states Those of a run. A steady state has its own, and no axis of time. */
export function solutionArrays(
  result: Result | SteadyState,
  states: StateList | undefined,
): NamedArray[] {
  // A result that was kept from an earlier release has no weights of its own.
  const { x, v, xWeights, vWeights, chi1, chi2, rhoInf } = { ...gridFor(result.config), ...result };
  const { times = [], read } = states ?? {};
  const alongT: Dimension = ["t", times.length];
  const alongX: Dimension = ["x", x.length];
  const alongV: Dimension = ["v", v.length];
  const inTime = (name: string, field: number): NamedArray => ({
    name,
    axes: [alongT, alongX, alongV],
    *parts() {
      for (let n = 0; read && n < times.length; n++) yield read(n, field);
    },
  });
  const steady =
    "state" in result
      ? { f: result.state.f, g: result.state.g }
      : result.steady && { steadyF: result.steady.f, steadyG: result.steady.g };
  return [
    whole("x", [alongX], x),
    whole("v", [alongV], v),
    whole("xWeights", [alongX], xWeights),
    whole("vWeights", [alongV], vWeights),
    ...(states ? [whole("t", [alongT], times)] : []),
    whole("chi1", [alongV], chi1),
    whole("chi2", [alongV], chi2),
    whole("rhoInf", [], [rhoInf]),
    ...(states ? fieldNames(result.config).map(inTime) : []),
    ...Object.entries(steady ?? {}).map(([name, values]) => whole(name, [alongX, alongV], values)),
  ];
}
