/** The `boundary` key: a torus, or two walls. `model/inflow.ts` evaluates what enters through them. */
import { resolveProfileValues } from "./arrays.js";
import { brief, invalid, isList, show } from "./errors.js";
import { parse } from "./expression/parse.js";
import { type Definitions, resolveReal } from "./numbers.js";
import type { Config } from "./schema.js";
import { hasSides, isRecord } from "./validate.js";

export const sides = ["left", "right"] as const;
export type Side = (typeof sides)[number];

/** A number; an expression in `v`, `chi1`, `chi2` and `t`; a value for each velocity; or a function. */
export type Inflow = number | string | number[] | ((v: number, t: number) => number);

export const speciesNames = ["f", "g"] as const;
export type Species = (typeof speciesNames)[number];
const shareNames = ["specular", "diffuse"] as const;
type ShareName = (typeof shareNames)[number];

/** Maxwell's wall: the inflows, and the shares of what leaves that come back. A share of 0 is left out. */
export type MaxwellWall = Record<Species, Inflow> &
  Partial<Record<ShareName, Record<Species, number>>>;
export type Wall = "specular" | "diffuse" | "vacuum" | MaxwellWall;
export type Boundary = "periodic" | Record<Side, Wall>;

interface WithBoundary {
  /** Periodic where it is left out. */
  boundary?: Boundary;
}

/** The left and the right wall; none on a torus. */
export function wallsOf({ boundary = "periodic" }: WithBoundary): Wall[] {
  return boundary === "periodic" ? [] : [boundary.left, boundary.right];
}

/** Shares that add up to within this of 1, as 0.1 and 0.9 do, lose nothing. The core holds the same number. */
const ROUNDING = 4 * Number.EPSILON;

/** What becomes of the particles of a species that reach a wall. The three add up to 1. */
export function sharesOf(wall: Wall, species: Species): Record<ShareName | "lost", number> {
  const [specular, diffuse] = shareNames.map((name) =>
    typeof wall === "string" ? Number(wall === name) : (wall[name]?.[species] ?? 0),
  );
  const rest = 1 - specular - diffuse;
  return { specular, diffuse, lost: Math.abs(rest) > ROUNDING ? rest : 0 };
}

export function inflowOf(wall: Wall, species: Species): Inflow {
  return typeof wall === "string" ? 0 : wall[species];
}

export function isOpenWall(wall: Wall): boolean {
  return speciesNames.some(
    (species) => sharesOf(wall, species).lost > 0 || inflowOf(wall, species) !== 0,
  );
}

/** The share of a species that the leakier wall loses. */
export function mostLost(config: WithBoundary, species: Species): number {
  return Math.max(0, ...wallsOf(config).map((wall) => sharesOf(wall, species).lost));
}

/** Whether mass can cross a wall. */
export function isOpen(config: WithBoundary): boolean {
  return wallsOf(config).some(isOpenWall);
}

export function wallName(wall: Wall): string {
  if (typeof wall === "string") return wall;
  if (!wall.specular && !wall.diffuse) return "inflow";
  return isOpenWall(wall) ? "partly reflecting" : "reflecting";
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

/** What the expression of an inflow may hold. */
export const inflowScope = { variables: ["v", "chi1", "chi2"], timeAxis: "x" } as const;

function resolveInflow(path: string, given: unknown, definitions: Definitions, nv: number): Inflow {
  if (typeof given === "function") return given as Inflow;
  if (isList(given)) {
    if (given.length === nv) return resolveProfileValues(path, given, nv);
    const rule = `must be a number or an expression in v, or have grid.nv = ${nv} values`;
    throw invalid(
      path,
      `${rule}, got ${show(given)}; for a measured curve, call one of the tables`,
    );
  }
  const scope = { path, definitions, ...inflowScope };
  if (typeof given === "string" && parse(given, scope).kind !== "number") return given;
  return resolveReal(path, given, definitions, "non-negative") + 0;
}

function resolveShare(
  path: string,
  given: unknown,
  definitions: Definitions,
): Record<Species, number> {
  const [f, g] = speciesNames.map((species) => {
    const [key, value] = isRecord(given) ? [`${path}.${species}`, given[species]] : [path, given];
    return resolveReal(key, value ?? 0, definitions, "non-negative") + 0;
  });
  return { f, g };
}

function resolveWall(path: string, given: unknown, definitions: Definitions, nv: number): Wall {
  if (!isRecord(given)) return given as Wall;
  const [f, g] = speciesNames.map((species) =>
    resolveInflow(`${path}.${species}`, given[species] ?? 0, definitions, nv),
  );
  const wall: MaxwellWall = { f, g };
  for (const name of shareNames) {
    const share = resolveShare(`${path}.${name}`, given[name], definitions);
    if (share.f + share.g > 0) wall[name] = share;
  }
  for (const species of speciesNames) {
    const { specular, diffuse, lost } = sharesOf(wall, species);
    if (lost >= 0) continue;
    throw invalid(
      path,
      `has specular = ${specular} and diffuse = ${diffuse} for ${species}, and so would return ` +
        `${brief(specular + diffuse, 15)} times what reaches it; lower them until they add up to at most 1`,
    );
  }
  return wall;
}

export function resolveBoundary(
  { boundary }: Config,
  definitions: Definitions,
  nv: number,
): Boundary {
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
    resolveWall(hasSides(boundary) ? `boundary.${side}` : "boundary", ends[n], definitions, nv),
  );
  return { left, right };
}
