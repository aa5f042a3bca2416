/** Where an expression may hide something narrow, by interval arithmetic. Samples alone could miss it. */
import type { Box, Enclosure, Interval } from "../../config/expression/interval.js";
import { FIRST_PANELS, SPLIT } from "./panels.js";

/** A jump along a curve would take any number of boxes. */
const MOST_BOXES = 1500;
const MOST_SUSPECTS = 48;
/** The least side of a box, as a share of the whole. */
const SMALLEST = 1e-9;

const width = ([low, high]: Interval): number => high - low;
const middle = ([low, high]: Interval): number => (low + high) / 2;

export interface Suspect {
  x: number;
  v: number;
  isNarrow: Record<"x" | "v", boolean>;
}

/** The centres of the narrow boxes in which the expression varies, those where it varies most first. */
export function findSuspects(enclose: (box: Box) => Enclosure, whole: Box): Suspect[] {
  const share = (box: Box, axis: "x" | "v"): number => width(box[axis]) / width(whole[axis]);
  const isLeast = (box: Box): boolean => Math.min(share(box, "x"), share(box, "v")) <= SMALLEST;
  const boxes = [whole];
  const found: (Suspect & { box: Box; variation: number })[] = [];
  for (const box of boxes) {
    const { range, isRough } = enclose(box);
    const x = middle(box.x);
    const v = middle(box.v);
    // Across a feature, and not along it.
    const isAlongV = isRough && !enclose({ ...box, v: [v, v] }).isRough;
    const axis =
      isAlongV && (enclose({ ...box, x: [x, x] }).isRough || share(box, "v") > share(box, "x"))
        ? "v"
        : "x";
    if (isRough && share(box, axis) > SMALLEST && boxes.length < MOST_BOXES) {
      const [low, high] = box[axis];
      const cut = low + SPLIT * (high - low);
      boxes.push({ ...box, [axis]: [low, cut] }, { ...box, [axis]: [cut, high] });
      continue;
    }
    const isNarrow = {
      x: share(box, "x") < 0.5 / FIRST_PANELS,
      v: share(box, "v") < 0.25 / FIRST_PANELS,
    };
    if (isNarrow.x || isNarrow.v)
      found.push({ x, v, isNarrow, box, variation: Math.min(width(range), Number.MAX_VALUE) });
  }
  found.sort((a, b) => b.variation - a.variation);
  const varying = found.filter(
    ({ variation, box }) => variation > 1e-9 * found[0].variation || isLeast(box),
  );
  // The boxes that were split off on the way down to a jump hold nothing themselves.
  const isOnTheWay = (
    { box, isNarrow, ...centre }: (typeof found)[number],
    axis: "x" | "v",
  ): boolean =>
    !isNarrow[axis] ||
    varying.some(
      (other) =>
        width(other.box[axis]) < width(box[axis]) / 8 &&
        Math.abs(other[axis] - centre[axis]) < 3 * width(box[axis]),
    );
  return varying
    .filter((each) => !isOnTheWay(each, "x") || !isOnTheWay(each, "v"))
    .slice(0, MOST_SUSPECTS);
}
