/** The `grid` section. `model/grid.ts` makes nodes and weights of it. */
import { invalid, isList, show } from "./errors.js";
import { inlineParameters, parse } from "./expression/parse.js";
import { count, limits } from "./limits.js";
import { type Parameters, resolveReal } from "./numbers.js";
import type { Config } from "./schema.js";

type Given = NonNullable<Config["grid"]>;

/** `"uniform"`, an expression in `s`, the positions, or the width of the end cells. */
export type Faces = string | number[] | { smallest: number };

export interface ResolvedGrid {
  nx: number;
  nv: number;
  length: number;
  vMax: number;
  /** These two are uniform where they are left out. An expression holds no parameters. */
  faces?: Faces;
  velocities?: NonNullable<Given["velocities"]>;
}

function resolveFaces(given: Given["faces"], nx: number, parameters: Parameters): Faces {
  const path = "grid.faces";
  if (given === undefined || given === null || given === "uniform") return "uniform";
  if (typeof given === "string") {
    if (Object.hasOwn(parameters, "s")) {
      const cure = "rename the parameter";
      throw invalid(path, `= ${show(given)} runs over s, which parameters.s would hide; ${cure}`);
    }
    parse(given, { path, parameters, variables: ["s"], keywords: ["uniform"] });
    return inlineParameters(given, parameters);
  }
  if (!isList(given)) {
    return { smallest: resolveReal(`${path}.smallest`, given.smallest, parameters, "positive") };
  }
  if (given.length !== nx + 1) {
    const cure = given.length > 3 ? `set grid.nx to ${given.length - 1}` : "give at least 4";
    const rule = `must have grid.nx + 1 = ${nx + 1} positions, both ends included`;
    throw invalid(path, `${rule}, got ${given.length}; ${cure}`);
  }
  return Array.from(given, (face, i) => {
    try {
      // Adding 0 drops the sign of a zero, as JSON would.
      return resolveReal(path, face, parameters, "any") + 0;
    } catch (error) {
      if (error instanceof Error) error.message += ` (face ${i})`;
      throw error;
    }
  });
}

export function resolveGrid(grid: Given, parameters: Parameters): ResolvedGrid {
  const [nx, nv, velocities] = [grid.nx ?? 101, grid.nv ?? 32, grid.velocities ?? "uniform"];
  if (nv % 2 !== 0) throw invalid("grid.nv", `must be even, got ${nv}; use ${nv - 1} or ${nv + 1}`);
  if (nx * nv > limits.cells) {
    throw invalid(
      nx >= nv ? "grid.nx" : "grid.nv",
      `= ${Math.max(nx, nv)} makes a grid of ${nx} × ${nv} = ${count(nx * nv)} cells, over the ` +
        `limit of ${count(limits.cells)}; use a coarser grid`,
    );
  }
  if (velocities === "gauss" && nv > limits.gaussNv) {
    const limit = `the limit of ${count(limits.gaussNv)} for Gauss velocities`;
    throw invalid("grid.nv", `= ${nv} is over ${limit}; use fewer, or uniform ones`);
  }
  return {
    nx,
    nv,
    length: resolveReal("grid.length", grid.length ?? Math.PI, parameters, "positive"),
    vMax: resolveReal("grid.vMax", grid.vMax ?? 12, parameters, "positive"),
    faces: resolveFaces(grid.faces, nx, parameters),
    velocities,
  };
}
