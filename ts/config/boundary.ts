/** The `boundary` key: a torus, or two walls. `model/inflow.ts` evaluates what enters through them. */
import { invalid, show } from "./errors.js";
import { parse } from "./expression/parse.js";
import { type Parameters, resolveReal } from "./numbers.js";
import type { Config } from "./schema.js";
import { hasSides, isRecord } from "./validate.js";

export const sides = ["left", "right"] as const;
export type Side = (typeof sides)[number];

/** A number, or an expression in `v`, `chi1` and `chi2`, for each species. */
export type Inflow = Record<"f" | "g", number | string>;
export type Wall = "specular" | "diffuse" | "vacuum" | Inflow;
export type Boundary = "periodic" | Record<Side, Wall>;

interface WithBoundary {
  /** Periodic where it is left out. */
  boundary?: Boundary;
}

/** The left and the right wall; none on a torus. */
export function wallsOf({ boundary = "periodic" }: WithBoundary): Wall[] {
  return boundary === "periodic" ? [] : [boundary.left, boundary.right];
}

export function isOpenWall(wall: Wall): wall is "vacuum" | Inflow {
  return wall !== "specular" && wall !== "diffuse";
}

/** Whether mass can cross a wall. */
export function isOpen(config: WithBoundary): boolean {
  return wallsOf(config).some(isOpenWall);
}

export function wallName(wall: Wall): string {
  return typeof wall === "string" ? wall : "inflow";
}

/** As in "diffuse walls", or "vacuum and inflow walls". */
export function describeWalls(config: WithBoundary): string {
  return `${[...new Set(wallsOf(config).map(wallName))].join(" and ")} walls`;
}

export function requireTorus(subject: string, config: WithBoundary, cure = ""): void {
  if (wallsOf(config).length === 0) return;
  const need = `${subject} needs a torus`;
  throw invalid(
    "boundary",
    `gives ${describeWalls(config)}, but ${need}; set it to "periodic"${cure}`,
  );
}

export const inflowVariables = ["v", "chi1", "chi2"] as const;

function resolveWall(path: string, given: unknown, parameters: Parameters): Wall {
  if (typeof given === "string") return given as Wall;
  const [f, g] = (["f", "g"] as const).map((species) => {
    const key = `${path}.${species}`;
    const value = (given as Partial<Inflow>)[species] ?? 0;
    const scope = { path: key, parameters, variables: inflowVariables };
    if (typeof value === "string" && parse(value, scope).kind !== "number") return value;
    return resolveReal(key, value, parameters, "non-negative") + 0;
  });
  return { f, g };
}

export function resolveBoundary({ boundary }: Config, parameters: Parameters): Boundary {
  // An empty section means the default, as for any other key.
  if (isRecord(boundary) && Object.keys(boundary).length === 0) return "periodic";
  const ends = sides.map((side) => (hasSides(boundary) ? boundary[side] : boundary) ?? "periodic");
  const periodic = sides.filter((_, n) => ends[n] === "periodic");
  if (periodic.length === 2) return "periodic";
  for (const side of periodic) {
    const fault =
      hasSides(boundary) && boundary[side]
        ? `is ${show("periodic")}`
        : "is not set, and so periodic";
    const cure =
      'give it a wall too, such as "specular" or "vacuum", or set boundary to "periodic"';
    throw invalid(`boundary.${side}`, `${fault}, but the other end is a wall; ${cure}`);
  }
  const [left, right] = sides.map((side, n) =>
    resolveWall(hasSides(boundary) ? `boundary.${side}` : "boundary", ends[n], parameters),
  );
  return { left, right };
}
