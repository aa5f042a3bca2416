/**
 * Strokes on a distribution. Each point of a stroke is a Gaussian dab, and their sum S covers the share 1 − exp(−2S). So a stroke
 * is smooth, and belongs to no grid.
 */
import { wallsOf } from "../config/boundary.js";
import type { Interval } from "../config/expression/interval.js";
import type { ResolvedConfig } from "../config/resolve.js";
import type { Stroke } from "../config/strokes.js";

/** A dab is below rounding beyond so many radii. */
const REACH = 6;

/** Paints, in place, on values that are indexed `i * v.length + j`. */
export function paint(
  values: Float64Array,
  strokes: Stroke[],
  { x, v }: Record<"x" | "v", Float64Array>,
  config: Pick<ResolvedConfig, "boundary" | "grid">,
): Float64Array {
  const { length } = config.grid;
  const isTorus = wallsOf(config).length === 0;
  for (const { height, radii, points } of strokes) {
    const sums = new Float64Array(values.length);
    for (const [centreX, centreV] of points) {
      const column = v.map((speed) => Math.exp(-(((speed - centreV) / radii[1]) ** 2)));
      x.forEach((place, i) => {
        // On a torus the chord stands for the distance, which keeps the dab smooth all the way round.
        const away =
          (isTorus
            ? (length / Math.PI) * Math.sin((Math.PI * (place - centreX)) / length)
            : place - centreX) / radii[0];
        if (Math.abs(away) > REACH) return;
        const share = Math.exp(-away * away);
        for (let j = 0, k = i * v.length; j < v.length; j++) sums[k++] += share * column[j];
      });
    }
    sums.forEach((sum, k) => {
      if (sum === 0) return;
      if (height === "erase") values[k] *= Math.exp(-2 * sum);
      else values[k] -= height * Math.expm1(-2 * sum);
    });
  }
  return values;
}

/** Whether a dab may lie in a box that is so much wider that samples of the box would miss it. */
export function mayHideDab(strokes: Stroke[], { x, v }: Record<"x" | "v", Interval>): boolean {
  return strokes.some(({ radii, points }) => {
    const isNear = (point: number[]): boolean =>
      [x, v].every(([low, high], n) => point[n] > low - radii[n] && point[n] < high + radii[n]);
    return (
      [x, v].some(([low, high], n) => high - low > 2 * REACH * radii[n]) && points.some(isNear)
    );
  });
}

export function strokesOn(species: Stroke["species"], { initial }: ResolvedConfig): Stroke[] {
  return initial.strokes?.filter((stroke) => stroke.species === species) ?? [];
}
