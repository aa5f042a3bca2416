/** The `grid` section. `model/grid.ts` makes nodes and weights of it. */
import { invalid, isList, show } from "./errors.js";
import { evaluateAlong } from "./expression/evaluate.js";
import { inlineParameters, parse } from "./expression/parse.js";
import { tokenize } from "./expression/tokens.js";
import { isFileName, unreadFile } from "./file-names.js";
import { count, limits } from "./limits.js";
import { type Definitions, resolveReal } from "./numbers.js";
import type { Config } from "./schema.js";
import { degreeOf } from "./space.js";
import type { Tables } from "./tables.js";

type Given = NonNullable<Config["grid"]>;

/** `"uniform"`, an expression in `s`, the positions, or the width of the end cells. */
export type Faces = string | number[] | { smallest: number };

/** A Gauss rule on each interval between 0, the `breaks` and vMax. On the first, v is a power of its nodes. */
export interface SplitRule {
  breaks: number[];
  grading: number;
}

export type Velocities = "uniform" | "gauss" | "profile" | SplitRule;

export type Profile = string | number[] | ((v: number) => number);

/** The profiles, and the names that they may use. */
export interface Profiles {
  parameters: Record<string, number>;
  tables?: Tables;
  chi1: Profile;
  chi2: Profile;
}

/** The largest `grading`. It puts the slowest of 100 speeds at 1e-16 of the fastest. */
export const MOST_GRADING = 4;

export interface ResolvedGrid {
  nx: number;
  nv: number;
  length: number;
  vMax: number;
  /** These two are uniform where they are left out. An expression holds no parameters. */
  faces?: Faces;
  velocities?: Velocities;
}

/** A grid whose cells have `degree` + 1 nodes each; by default one. */
export interface Layout extends ResolvedGrid {
  degree?: number;
  /** Only the velocities `"profile"` need them. */
  profiles?: Profiles;
}

export function layoutOf(
  config: Profiles & { grid: ResolvedGrid; space?: Config["space"] },
): Layout {
  return { ...config.grid, degree: degreeOf(config), profiles: config };
}

export function nodeCount({ nx, degree = 0 }: Pick<Layout, "nx" | "degree">): number {
  return nx * (degree + 1);
}

/** How the number of nodes in x comes about, for an error. */
export function nodeRule({ degree }: Pick<Layout, "degree">): string {
  return degree ? "grid.nx × (space.degree + 1)" : "grid.nx";
}

function resolveFaces(
  given: Given["faces"],
  { nx, length }: Pick<ResolvedGrid, "nx" | "length">,
  definitions: Definitions,
): Faces {
  const path = "grid.faces";
  if (given === undefined || given === null || given === "uniform") return "uniform";
  if (typeof given === "string" && isFileName(given)) throw unreadFile(path, given);
  if (typeof given === "object" && "file" in given) throw unreadFile(path, given.file);
  if (typeof given === "string") {
    if (Object.hasOwn(definitions, "s")) {
      const cure = "rename the parameter";
      throw invalid(path, `= ${show(given)} runs over s, which parameters.s would hide; ${cure}`);
    }
    const expression = parse(given, { path, definitions, variables: ["s"], keywords: ["uniform"] });
    if (!tokenize(given).some(({ text }) => Array.isArray(definitions[text])))
      return inlineParameters(given, definitions);
    // A grid stands alone, without the tables.
    const shares = new Float64Array(nx + 1).map((_, i) => i / nx);
    return Array.from(evaluateAlong(expression, shares), (share) => length * share);
  }
  if (!isList(given)) {
    return { smallest: resolveReal(`${path}.smallest`, given.smallest, definitions, "positive") };
  }
  if (given.length !== nx + 1) {
    const cure = given.length > 3 ? `set grid.nx to ${given.length - 1}` : "give at least 4";
    const rule = `must have grid.nx + 1 = ${nx + 1} positions, both ends included`;
    throw invalid(path, `${rule}, got ${given.length}; ${cure}`);
  }
  return Array.from(given, (face, i) => {
    try {
      // Adding 0 drops the sign of a zero, as JSON would.
      return resolveReal(path, face, definitions, "any") + 0;
    } catch (error) {
      if (error instanceof Error) error.message += ` (face ${i})`;
      throw error;
    }
  });
}

function resolveVelocities(
  given: Given["velocities"],
  { nv, vMax }: Pick<ResolvedGrid, "nv" | "vMax">,
  definitions: Definitions,
): Velocities {
  const path = "grid.velocities";
  if (typeof given === "string" || !given) return given ?? "uniform";
  const grading = given.grading ?? 1;
  if (!Number.isInteger(grading) || grading < 1 || grading > MOST_GRADING) {
    throw invalid(`${path}.grading`, `must be 1, 2, 3 or ${MOST_GRADING}, got ${show(grading)}`);
  }
  const breaks = (given.breaks ?? []).map((speed) =>
    resolveReal(`${path}.breaks`, speed, definitions, "positive"),
  );
  if (breaks.some((speed, n) => speed >= (breaks.at(n + 1) ?? vMax))) {
    const rule = `must rise and stay below grid.vMax = ${vMax}`;
    throw invalid(`${path}.breaks`, `${rule}, got ${breaks.join(", ")}; sort them, or drop some`);
  }
  const least = 4 * (breaks.length + 1);
  if (nv < least) {
    throw invalid(
      "grid.nv",
      `= ${nv} leaves an interval of ${path} under 2 nodes; use ${least} or more`,
    );
  }
  return { breaks, grading };
}

export function resolveGrid(grid: Given, definitions: Definitions, degree: number): ResolvedGrid {
  const nx = grid.nx ?? 101;
  const nv = grid.nv ?? 32;
  if (nv % 2 !== 0) throw invalid("grid.nv", `must be even, got ${nv}; use ${nv - 1} or ${nv + 1}`);
  const nodes = nodeCount({ nx, degree });
  if (nodes > limits.nx) {
    const limit = `the limit of ${count(limits.nx)}`;
    throw invalid("grid.nx", `= ${nx} makes ${count(nodes)} nodes in x, over ${limit}; use fewer`);
  }
  if (nodes * nv > limits.cells) {
    throw invalid(
      nx >= nv ? "grid.nx" : "grid.nv",
      `= ${Math.max(nx, nv)} makes a grid of ${nodes} × ${nv} = ${count(nodes * nv)} ${degree ? "nodes" : "cells"}, over the ` +
        `limit of ${count(limits.cells)}; use a coarser grid`,
    );
  }
  const vMax = resolveReal("grid.vMax", grid.vMax ?? 12, definitions, "positive");
  const velocities = resolveVelocities(grid.velocities, { nv, vMax }, definitions);
  if (velocities === "profile" && nv > limits.profileNv) {
    const limit = `the limit of ${count(limits.profileNv)} for the profile's own velocities`;
    throw invalid("grid.nv", `= ${nv} is over ${limit}; use fewer, or "gauss"`);
  }
  if (velocities !== "uniform" && nv > limits.gaussNv) {
    const limit = `the limit of ${count(limits.gaussNv)} for Gauss velocities`;
    throw invalid("grid.nv", `= ${nv} is over ${limit}; use fewer, or uniform ones`);
  }
  const length = resolveReal("grid.length", grid.length ?? Math.PI, definitions, "positive");
  return {
    nx,
    nv,
    length,
    vMax,
    faces: resolveFaces(grid.faces, { nx, length }, definitions),
    velocities,
  };
}
