/** Initial data that are an earlier result, on a grid of their own. `model/transfer.ts` takes them to the new one. */
import { resolveNumbers } from "./arrays.js";
import { brief, invalid } from "./errors.js";
import type { SpaceMethodName } from "./space.js";

const arrayNames = ["values", "x", "xWeights", "v", "vWeights"] as const;

/** The nodes and weights of a result, its `space.method`, and f or g indexed `i * v.length + j`. */
export type Solution<List = number[]> = Record<(typeof arrayNames)[number], List> & {
  method: SpaceMethodName;
};

/** Two lengths within this share of each other are the same. Single precision passes. */
const SAME_LENGTH = 2 ** -22;

export function isSolution(data: unknown): data is Solution {
  return typeof data === "object" && data !== null && "xWeights" in data;
}

export function resolveSolution(
  path: string,
  given: Solution<ArrayLike<unknown>>,
  { length }: { length: number },
): Solution {
  const [values, x, xWeights, v, vWeights] = arrayNames.map((name) =>
    resolveNumbers(`${path}.${name}`, given[name], (k) => `index ${k}`),
  );
  const isRule = (nodes: number[], weights: number[]): boolean =>
    nodes.length > 1 &&
    nodes.length === weights.length &&
    nodes.every((node, n) => weights[n] > 0 && (n === 0 || node > nodes[n - 1]));
  const cure = "take x, xWeights, v, vWeights and the values from one result";
  if (
    !isRule(x, xWeights) ||
    !isRule(v, vWeights) ||
    v.some((each, j) => each !== -v[v.length - 1 - j])
  ) {
    const rule = "rising nodes with a positive weight for each, and velocities in pairs ±v";
    throw invalid(path, `must have ${rule}; ${cure}`);
  }
  if (values.length !== x.length * v.length) {
    throw invalid(path, `has ${values.length} values on ${x.length} × ${v.length} nodes; ${cure}`);
  }
  const own = xWeights.reduce((sum, weight) => sum + weight);
  if (Math.abs(own - length) > SAME_LENGTH * length) {
    throw invalid(
      path,
      `is a result on a length of ${brief(own, 12)}, but grid.length is ${brief(length, 12)}; set grid.length to that of the result`,
    );
  }
  return { values, x, xWeights, v, vWeights, method: given.method };
}
