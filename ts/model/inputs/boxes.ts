/**
 * The first half of a survey: where a formula has narrow features, which samples alone could miss.
 * Its domain is bisected wherever it is rough. Interval arithmetic tells that of an expression,
 * however narrow the feature, and `lattice.ts` tells it of a function.
 */
import type { Interval } from "../../config/expression/interval.js";
import { ALONG_BOTH } from "../../config/expression/tree.js";
import { memoized } from "../memo.js";
import {
  type Axis,
  axisNames,
  type Formula,
  middleOf,
  type Rectangle,
  variesAlong,
  widthOf,
} from "./formula.js";
import { scan } from "./lattice.js";
import { FIRST_PANELS } from "./panels.js";
import { halves, measure, type Patch } from "./patches.js";

/** The budget of a survey. A jump takes 60 boxes, and one along a curve any number. */
const MOST_BOXES = { line: 2 ** 12, plane: 2 ** 10 };
/** The budget where cell averages must follow such a curve. */
const MOST_FINE_BOXES = 2 ** 14;
const MOST_FEATURES = 48;
/** A feature that varies by less than this share of the strongest is left out. */
const FAINT = 1e-9;
/** A feature in a box below this share of the domain could lie between the points of the first panels. */
export const NARROW = 0.5 / FIRST_PANELS;
/** The least side of an expression's box, as a share of the domain. */
const SMALLEST = 1e-9;
/** The points along each side of a patch in the plane. Its gaps are at most a sixth of the side. */
export const PATCH_ORDER = 10;
/** The largest side of a function's box. Its patch then sees what is too smooth for the lattice to mark. */
const LARGEST = 1 / 8;

export interface Box extends Rectangle {
  isRough: boolean;
  halves?: Box[];
}

interface Detector {
  /** The axes along which something may hide in a box. */
  roughAxes: (box: Rectangle) => Axis[];
  /** No side is cut below this share of the domain. */
  smallest: number;
}

function shareOf({ domain }: Formula, box: Rectangle, axis: Axis): number {
  return widthOf(box[axis]) / widthOf(domain[axis]);
}

export const detectorOf = memoized((formula: Formula): Detector => {
  const axes = axisNames.filter((axis) => variesAlong(formula, axis));
  const { isRough } = formula;
  if (!isRough) {
    const { spacing, isMarked } = scan(formula);
    const isRoughAlong = (box: Rectangle, axis: Axis): boolean =>
      shareOf(formula, box, axis) > LARGEST || isMarked(box, axis);
    return {
      roughAxes: (box) => axes.filter((axis) => isRoughAlong(box, axis)),
      smallest: 2 * spacing,
    };
  }
  const roughAxes = (box: Rectangle): Axis[] => {
    if (!isRough(box)) return [];
    if (formula.axes !== ALONG_BOTH) return axes;
    // A box is cut across a feature, and not along it. The lines through its middle tell which way that is.
    const x = middleOf(box.x);
    const v = middleOf(box.v);
    const lines: Record<Axis, Rectangle> = {
      x: { x: box.x, v: [v, v] },
      v: { x: [x, x], v: box.v },
    };
    const crossing = axes.filter((axis) => isRough(lines[axis]));
    return crossing.length > 0 ? crossing : axes;
  };
  return { roughAxes, smallest: SMALLEST };
});

/** A tree of boxes, as a list with the root first. The largest are cut first, so that a budget is spent evenly. */
function bisect(formula: Formula, budget: number): Box[] {
  const { roughAxes, smallest } = detectorOf(formula);
  const boxes: Box[] = [{ ...formula.domain, isRough: true }];
  for (const box of boxes) {
    const rough = roughAxes(box);
    box.isRough = rough.length > 0;
    const axis = rough
      .filter((each) => shareOf(formula, box, each) > smallest)
      .sort((a, b) => shareOf(formula, box, b) - shareOf(formula, box, a))
      .at(0);
    if (!axis || boxes.length >= budget) continue;
    box.halves = halves(box, axis);
    boxes.push(...box.halves);
  }
  return boxes;
}

const budgetOf = ({ axes }: Formula): number => MOST_BOXES[axes === ALONG_BOTH ? "plane" : "line"];
const boxesOf = memoized((formula: Formula) => bisect(formula, budgetOf(formula)));

/** The ends of a line's boxes, which part it into stretches in which nothing hides. None if the budget ended first. */
export function leafEdgesOf(line: Formula): number[] | undefined {
  const boxes = bisect(line, MOST_BOXES.line);
  return boxes.length < MOST_BOXES.line ? boxes.flatMap(({ x }) => x) : undefined;
}

/** The root of the tree for cell averages. It is that of the survey, unless the budget cut that short. */
export const fineTreeOf = memoized((formula: Formula): Box => {
  const boxes = boxesOf(formula);
  return (boxes.length < budgetOf(formula) ? boxes : bisect(formula, MOST_FINE_BOXES))[0];
});

/** The parts of a rectangle that lie in each of the tree's leaves. */
export function leavesIn(box: Box, { x, v }: Rectangle): Box[] {
  if (box.x[0] > x[1] || box.x[1] < x[0] || box.v[0] > v[1] || box.v[1] < v[0]) return [];
  if (box.halves) return box.halves.flatMap((half) => leavesIn(half, { x, v }));
  const part: Box = {
    x: [Math.max(box.x[0], x[0]), Math.min(box.x[1], x[1])],
    v: [Math.max(box.v[0], v[0]), Math.min(box.v[1], v[1])],
    isRough: box.isRough,
  };
  return [part];
}

export interface Feature {
  place: Record<Axis, number>;
  /** The sides of its box, as shares of the domain. */
  shares: Record<Axis, number>;
}

/** The point of a patch that stands out most from what lies around it. */
function mostDistinct(
  formula: Formula,
  { x, v, points, values, least, most }: Patch,
): Feature["place"] {
  const widened = (axis: Axis, [low, high]: Interval): Interval => {
    const [first, last] = formula.domain[axis];
    const margin = NARROW * (last - first);
    return [Math.max(low - margin, first), Math.min(high + margin, last)];
  };
  const [{ mean }] = measure(
    formula.sample,
    [{ x: widened("x", x), v: widened("v", v) }],
    PATCH_ORDER,
  );
  const k = values.indexOf(most - mean > mean - least ? most : least);
  return { x: points.x[Math.floor(k / PATCH_ORDER)], v: points.v[k % PATCH_ORDER] };
}

/** One place in each feature, those where the formula varies most first. */
export const featuresOf = memoized((formula: Formula): Feature[] => {
  const { smallest } = detectorOf(formula);
  // Along a line the first panels see all that is not narrow.
  const matters = (box: Box): boolean =>
    formula.axes === ALONG_BOTH || axisNames.some((axis) => shareOf(formula, box, axis) < NARROW);
  const variationOf = ({ least, most }: Patch): number => most - least;
  const patches = boxesOf(formula)
    .flatMap((box) =>
      !box.halves && matters(box) ? measure(formula.sample, [box], PATCH_ORDER) : [],
    )
    .sort((a, b) => variationOf(b) - variationOf(a));
  const features: Feature[] = [];
  for (const patch of patches) {
    const isFaint = !(variationOf(patch) > FAINT * variationOf(patches[0]));
    if (isFaint || features.length === MOST_FEATURES) break;
    const shares = { x: shareOf(formula, patch, "x"), v: shareOf(formula, patch, "v") };
    // The boxes that were cut off on the way to a feature lie within a few of their widths of it.
    const isBeside = ({ place }: Feature): boolean =>
      axisNames.every((axis) => {
        const distance =
          Math.abs(place[axis] - middleOf(patch[axis])) / widthOf(formula.domain[axis]);
        return distance <= 3 * shares[axis] + 4 * smallest;
      });
    if (!features.some(isBeside)) features.push({ place: mostDistinct(formula, patch), shares });
  }
  return features;
});
