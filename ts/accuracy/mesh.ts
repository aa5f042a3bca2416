/**
 * Divides an axis into cells whose sizes follow a rule. It serves the mesh of `dg`, and the panels of the
 * velocities that go with it.
 */
import {
  FIRST_PANELS,
  fitPanels,
  knotsWithin,
  peakOf,
  withBreaks,
} from "../model/inputs/panels.js";
import type { Trace } from "../model/inputs/traces.js";

/** A place at which cells have this width. At the distance d they may have `width + slope * d`. */
export interface Focus {
  place: number;
  width: number;
  slope: number;
}

/** Towards a layer, cells shrink by e to this power over the fineness: threefold at degree 6. */
export const GRADING = 1.55;
/** Faces closer than this share of their position would lose the digits of their cell. */
const NARROWEST = 1e-11;
/** The steps in which a cell's share of 1/size is summed. */
const STEPS_PER_CELL = 16;

function sizeAt(foci: Focus[], x: number): number {
  let size = Infinity;
  for (const { place, width, slope } of foci)
    size = Math.min(size, width + slope * Math.abs(x - place));
  return size;
}

/** The faces after `from`, up to `to`, such that each cell holds the same integral of 1/size, and at most 1. */
function divideStretch(from: number, to: number, foci: Focus[], fineness: number): number[] {
  const points = [from];
  for (let x = from; x < to; points.push(x))
    x += Math.max(sizeAt(foci, x) / fineness, NARROWEST * x) / STEPS_PER_CELL;
  const [before, beyond] = points.slice(-2);
  const steps = points.length - 2 + (to - before) / (beyond - before);
  const count = Math.ceil(steps / STEPS_PER_CELL);
  const inner = Array.from({ length: count - 1 }, (_, k) => {
    const position = ((k + 1) * steps) / count;
    const step = Math.floor(position);
    return points[step] + (position - step) * (points[step + 1] - points[step]);
  });
  return [...inner, to];
}

/** @param edges The ends and the breaks, in order. Each is a face. */
export function divide(edges: number[], foci: Focus[], fineness: number): number[] {
  const stretches = edges.slice(1).map((to, n) => divideStretch(edges[n], to, foci, fineness));
  return [edges[0], ...stretches.flat()];
}

/** The breaks of some traces, in order and each once. */
export function breaksOf(traces: Trace[], end: number): number[] {
  const all = traces.flatMap(({ breaks }) => breaks).sort((a, b) => a - b);
  return all.filter((place, n) => Math.min(place - (all[n - 1] ?? 0), end - place) > 1e-9 * end);
}

/**
 * The knots at which some traces bend by more than the tolerance, as a share of their peak. Such a kink needs a
 * face, but is too slight to have a layer.
 */
export function bendsOf(traces: Trace[], end: number, tolerance: number): number[] {
  const all = traces.flatMap(({ curve, knots, panels }) => {
    if (knots.length === 0) return [];
    const places = Float64Array.from([
      panels[0].points[1],
      ...knots,
      panels[panels.length - 1].points.at(-2) ?? end,
    ]);
    const values = curve(places);
    const least = tolerance * peakOf(panels);
    return knots.filter((knot, n) => {
      const share = (knot - places[n]) / (places[n + 2] - places[n]);
      return Math.abs(values[n] + share * (values[n + 2] - values[n]) - values[n + 1]) > least;
    });
  });
  return knotsWithin(all, 0, end);
}

/** The breaks and the bends together, in order. A bend that is a break too counts once. */
export function withBends(breaks: number[], bends: number[], end: number): number[] {
  return withBreaks([0, ...bends, end], breaks).slice(1, -1);
}

/** A focus on each narrow feature of some traces: where a fit needs panels well below its first ones. */
export function featuresOf(traces: Trace[], breaks: number[], accuracy: number): Focus[] {
  return traces.flatMap(({ curve, edges, knots, panels, isOblique }) => {
    const narrow = (0.6 * edges[edges.length - 1]) / FIRST_PANELS;
    // The survey's own fit is tighter, so it has seen all that this one could.
    if (isOblique || panels.every(({ from, to }) => to - from >= narrow)) return [];
    const known = new Set([...breaks, ...knots]);
    // A panel has twice the degree of a cell, so its fit is four digits tighter to see as much.
    return fitPanels(curve, withBreaks(edges, breaks), Math.max(accuracy / 1e4, 1e-10))
      .panels.filter(({ from, to }) => to - from < narrow && !known.has(from) && !known.has(to))
      .map(({ from, to }) => ({ place: (from + to) / 2, width: to - from, slope: GRADING / 2 }));
  });
}
