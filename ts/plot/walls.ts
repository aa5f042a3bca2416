/** The ends of the domain in a figure: a dark bar for a wall that reflects, and a pale one for an open wall. */
import { isOpenWall, wallName, wallsOf } from "../config/boundary.js";
import type { ResolvedConfig } from "../config/resolve.js";

export interface WallMark {
  name: string;
  opacity: number;
}

export const WALL_WIDTH = 5;

/** The left and the right wall; none on a torus. */
export function wallMarks(config: ResolvedConfig): WallMark[] {
  return wallsOf(config).map((wall) => ({
    name: wallName(wall),
    opacity: isOpenWall(wall) ? 0.25 : 0.85,
  }));
}

/** The label of the axis in x, which names each wall on its side. */
export function positionLabel(walls: WallMark[]): string {
  return walls.length > 0 ? `${walls[0].name}  ←  position x  →  ${walls[1].name}` : "position x";
}
