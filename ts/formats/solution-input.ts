/** The last state of a `solution.npz`, `steady.npz` or `solution.nc`, with the grid that it lies on. */
import { ConfigError } from "../config/errors.js";
import type { Solution } from "../config/solution.js";
import { degreeOfNodes } from "../model/transfer.js";
import { isNetcdf, parseNetcdf } from "./netcdf-input.js";
import type { NumericArray } from "./npy.js";
import { isNpz, lastState, openNpz } from "./npz-input.js";
import { FOURIER_MARK } from "./solution.js";

interface OwnResult {
  names: string[];
  read: (name: string) => NumericArray;
  /** Its nodes are those of finite volumes too, so only the file can tell. */
  isFourier: boolean;
}

/** Undefined unless the bytes are a result of ours. */
export function openOwnResult(bytes: Uint8Array, source: string): OwnResult | undefined {
  let file: OwnResult | undefined;
  if (isNetcdf(bytes)) {
    const { attributes, names, read } = parseNetcdf(bytes, source);
    file = { names, read, isFourier: /"method":\s*"fourier"/.test(attributes.get("config") ?? "") };
  } else if (isNpz(bytes)) {
    const { names, array } = openNpz(bytes, source);
    file = {
      names,
      read: (name) => lastState(array(name), names),
      isFourier: names.includes(FOURIER_MARK),
    };
  }
  const isOwn = ["x", "v", "f", "g", "chi1", "chi2", "rhoInf"].every((name) =>
    file?.names.includes(name),
  );
  return isOwn ? file : undefined;
}

/**
 * f or g at the end of an earlier result, as `initial.f` and `initial.g` take it on any grid.
 *
 * @param source Names the file in errors.
 */
export function parseSolution(
  bytes: Uint8Array,
  species: "f" | "g",
  source = "the result",
): Solution {
  const file = openOwnResult(bytes, source);
  if (!file) {
    throw new ConfigError(
      "",
      `${source} is no result of kinreact; give a solution.npz, steady.npz or solution.nc`,
    );
  }
  const [values, x, v] = [species, "x", "v"].map((name) => Array.from(file.read(name).values));
  // The first release had equal cells, and stored no weights.
  const [xWeights, vWeights] = Object.entries({ xWeights: x, vWeights: v }).map(([name, nodes]) =>
    file.names.includes(name)
      ? Array.from(file.read(name).values)
      : nodes.map(() => (nodes[nodes.length - 1] - nodes[0]) / (nodes.length - 1)),
  );
  const method = file.isFourier
    ? "fourier"
    : degreeOfNodes({ x, xWeights })
      ? "dg"
      : "finite-volume";
  return { values, x, xWeights, v, vWeights, method };
}
