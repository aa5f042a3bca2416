/** `initial.strokes`: what was painted on top of the initial data. `model/strokes.ts` applies it. */
import { invalid } from "./errors.js";
import { count, limits } from "./limits.js";
import { resolveReal } from "./numbers.js";
import type { Config } from "./schema.js";

export interface Stroke {
  species: "f" | "g";
  /** The most that it adds; or "erase", to take away all that is there. */
  height: number | "erase";
  /** The radii of the brush in x and in v. */
  radii: [number, number];
  /** Where it touched, as [x, v]. */
  points: [number, number][];
}

/** Nothing if there are none. */
export function resolveStrokes({ strokes }: NonNullable<Config["initial"]>): {
  strokes?: Stroke[];
} {
  const path = "initial.strokes";
  if (!strokes?.length) return {};
  const points = strokes.reduce((sum, stroke) => sum + Math.max(stroke.points.length, 1), 0);
  if (points > limits.strokePoints) {
    throw invalid(
      path,
      `has ${count(points)} points, over the limit of ${count(limits.strokePoints)}; undo some`,
    );
  }
  for (const stroke of strokes) {
    if (stroke.height !== "erase") resolveReal(`${path}.height`, stroke.height, {}, "non-negative");
    for (const radius of stroke.radii) resolveReal(`${path}.radii`, radius, {}, "positive");
    for (const place of stroke.points.flat()) resolveReal(`${path}.points`, place, {}, "any");
  }
  return { strokes };
}
