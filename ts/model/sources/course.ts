/**
 * The course of a source over a span of time: the survey of an input, taken in as many windows as its
 * jumps and waves need.
 */
import { brief, invalid } from "../../config/errors.js";
import type { Interval } from "../../config/expression/interval.js";
import { leafEdgesOf } from "../inputs/boxes.js";
import { type Formula, widthOf } from "../inputs/formula.js";
import {
  type Curve,
  EXACT,
  findBreaks,
  firstEdges,
  fitPanels,
  type Panel,
  peakOf,
  withKnots,
} from "../inputs/panels.js";
import { halves } from "../inputs/patches.js";
import { curveOf } from "../inputs/traces.js";

export interface Course {
  /** The source, summed over its other variable, at so many times that straight lines follow it. */
  times: number[];
  values: number[];
  /** The largest magnitude among them. */
  peak: number;
  /** In order. */
  jumps: number[];
  kinks: number[];
}

/** The budget of a survey. A window holds about 50 jumps; the points hold 8000 jumps, or 100,000 waves. */
const MOST_WINDOWS = 512;
const MOST_POINTS = 4_000_000;
/** The panels place a jump to within this share of the span's end. */
const JUMP_WIDTH = 2 ** -40;
/** A change below this share of the peak is no jump, and no pulse. */
export const FAINT = 1e-9;
/** Points that are this close in time, as a share of the span, and `EXACT` in value, give a slope no digits. */
const CLOSE = 1e-9;

/** A source may jump so far from where it was found to, since its formula rounds the time. */
export function slackAt(time: number): number {
  return 16 * Number.EPSILON * time + Number.MIN_VALUE;
}

/** The panels of a window; none if its budget does not cover them. */
function fitWindow(line: Formula, span: Interval, knots: number[]): Panel[] | undefined {
  const [from, to] = span;
  const leaves = leafEdgesOf({ ...line, domain: { x: span, v: [0, 0] } });
  if (!leaves) return undefined;
  const even = firstEdges(to - from).slice(1, -1);
  const edges = [...new Set([...leaves, ...even.map((edge) => from + edge)])].sort((a, b) => a - b);
  const { panels, unresolved } = fitPanels(curveOf(line, "x"), withKnots(edges, knots), EXACT);
  return unresolved > 0 ? undefined : panels;
}

/** The time of a jump near this break to the last bit, by bisection. Undefined if there is only a kink. */
function findJump(
  curve: Curve,
  place: number,
  [from, to]: Interval,
  peak: number,
): number | undefined {
  const at = (time: number): number => curve(Float64Array.of(time))[0];
  let low = Math.max(place - JUMP_WIDTH * to, from);
  let high = Math.min(place + JUMP_WIDTH * to, to);
  let before = at(low);
  let after = at(high);
  while (Math.abs(after - before) > FAINT * peak) {
    const middle = (low + high) / 2;
    // The break is the rounder number, and most likely the one that was written.
    if (middle <= low || middle >= high)
      return Math.abs(high - place) < slackAt(place) / 2 ? place : high;
    const value = at(middle);
    if (Math.abs(value - before) < Math.abs(value - after)) {
      low = middle;
      before = value;
    } else {
      high = middle;
      after = value;
    }
  }
  return undefined;
}

/** @param line The source with the time as its x. */
export function followSource(path: string, line: Formula, span: Interval): Course {
  const knots = line.knots?.("x", span) ?? [];
  const times: number[] = [];
  const values: number[] = [];
  const breaks = [...knots];
  const append = (panels: Panel[]): void => {
    const rounding = EXACT * peakOf(panels);
    for (const panel of panels) {
      panel.points.forEach((time, k) => {
        const gap = time - (times.at(-1) ?? -Infinity);
        const change = Math.abs(panel.values[k] - values[values.length - 1]);
        if (gap <= 0 || (gap <= CLOSE * widthOf(span) && change <= rounding)) return;
        times.push(time);
        values.push(panel.values[k]);
      });
    }
    for (const place of findBreaks(panels)) breaks.push(place);
  };

  const waiting = [span];
  for (let windows = 1, next = waiting.pop(); next; next = waiting.pop()) {
    const panels = fitWindow(line, next, knots);
    if (panels) append(panels);
    else if (++windows <= MOST_WINDOWS && times.length < MOST_POINTS) {
      waiting.push(
        ...halves({ x: next, v: [0, 0] }, "x")
          .map(({ x }) => x)
          .reverse(),
      );
    } else {
      throw invalid(
        path,
        `has more jumps or waves by t = ${brief(next[1])} than its ` +
          `survey can follow, and a step might miss some; smooth it, or end earlier`,
      );
    }
  }

  const peak = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const jumps: number[] = [];
  const kinks: number[] = [];
  for (const place of breaks.sort((a, b) => a - b)) {
    const jump = findJump(curveOf(line, "x"), place, span, peak);
    if (jump === undefined) kinks.push(place);
    else jumps.push(jump);
  }
  return { times, values, peak, jumps, kinks };
}
