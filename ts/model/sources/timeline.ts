/** What the steps must know of the sources that depend on time: where to land, and how long they may be. */
import { ConfigError } from "../../config/errors.js";
import type { Interval } from "../../config/expression/interval.js";
import type { ResolvedConfig } from "../../config/resolve.js";
import { hasFixedSteps } from "../../config/time.js";
import { type Input, inputsOf } from "../inputs/list.js";
import { lineFormulaOf } from "../inputs/traces.js";
import { memoized } from "../memo.js";
import { type Course, followSource, slackAt } from "./course.js";
import { findFlanks, type Flank } from "./flanks.js";

/**
 * The longest step within a flank, as a share of its width; and beside it, as a share of the distance from it.
 * Error control need only see the flank. Without it, these give backward Euler a Gaussian's dose to about 1%.
 */
const LONGEST = {
  controlled: { within: 1, beside: 1 / 2 },
  plain: { within: 1 / 8, beside: 1 / 4 },
};
/** A fixed step heeds a flank once it is so many times as long. That is a whole wave, or twice a Gaussian's width. */
const STEPS_OVER = 3;
/** No stage lies further beyond the end than this share of it. */
const OVERHANG = 0.05;
/** A step takes up to this share more than a flank allows, rather than stop just short of a break. */
const STRETCH = 0.25;

/** A stretch of time in which the sources are smooth. */
export interface Piece {
  from: number;
  to: number;
}

/** How many of some rising times are at most this one. */
function countUpTo(times: number[], time: number): number {
  let low = 0;
  let high = times.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

function follow(input: Input, span: Interval): Course {
  return followSource(input.path, lineFormulaOf(input, input.timeAxis ?? "x"), span);
}

/** The course of a source over its own span of time. Runs that share their inputs share this. */
export const courseOf = memoized((input: Input) =>
  follow(input, input.domain[input.timeAxis ?? "x"]),
);
const flanksOf = memoized(findFlanks);

/** Whether a source is smooth across the end of its span, and as far beyond as a stage may lie. */
function goesOn(input: Input, end: number): boolean {
  try {
    const { jumps, kinks, values } = follow(input, [(1 - OVERHANG) * end, (1 + OVERHANG) * end]);
    const isSmooth = [...jumps, ...kinks].every((time) => time + slackAt(time) < end);
    return isSmooth && values.every((value) => value >= 0);
  } catch (error) {
    // A table or a function need not reach beyond the end.
    if (error instanceof ConfigError) return false;
    throw error;
  }
}

export function varyingInputs(config: ResolvedConfig): Input[] {
  return [...inputsOf(config).values()].filter(({ timeAxis }) => timeAxis);
}

export class Timeline {
  /** The jumps and the kinks, in order. The start counts as a jump. */
  private breaks = [0];
  private jumps = [0];
  /** In the order of their starts, which `starts` lists. */
  private flanks: Flank[] = [];
  private starts: number[] = [];
  /** The time up to which the sources have been surveyed. */
  private horizon = 0;
  private readonly inputs: Input[];

  constructor(private readonly config: ResolvedConfig) {
    this.inputs = varyingInputs(config);
    this.add(this.inputs.map(courseOf));
  }

  /** The latest jump before a time. */
  jumpBefore(time: number): number {
    return this.jumps[Math.max(countUpTo(this.jumps, time - slackAt(time)) - 1, 0)];
  }

  jumpsAt(time: number): boolean {
    const latest = this.jumps[countUpTo(this.jumps, time + slackAt(time)) - 1];
    return time - latest <= slackAt(time);
  }

  /** The piece in which a step from this time lies. */
  pieceAt(time: number): Piece {
    // Steps by hand may pass the end.
    while (time + slackAt(time) >= this.horizon) {
      const span: Interval = [this.horizon, 2 * this.horizon];
      this.add(this.inputs.map((input) => follow(input, span)));
    }
    const next = countUpTo(this.breaks, time + slackAt(time));
    return { from: this.breaks[next - 1], to: this.breaks.at(next) ?? Infinity };
  }

  /** The time that a step from this one must not pass. */
  limitFrom(time: number): number {
    const { to } = this.pieceAt(time);
    const { within, beside } =
      LONGEST[this.config.time.tolerance === null ? "plain" : "controlled"];
    let longest = Infinity;
    const heed = (flank: Flank): void => {
      const distance = Math.max(flank.from - time, time - flank.to);
      longest = Math.min(longest, Math.max(within * (flank.to - flank.from), beside * distance));
    };
    const next = countUpTo(this.starts, time);
    for (let n = next; n < this.starts.length && beside * (this.starts[n] - time) < longest; n++)
      heed(this.flanks[n]);
    // Those of one source do not overlap, so the latest few hold the one that counts.
    this.flanks.slice(Math.max(next - 2 * this.inputs.length, 0), next).forEach(heed);
    longest = Math.max(longest, slackAt(time));
    return Math.min(to - time <= (1 + STRETCH) * longest ? to : time + longest, this.horizon);
  }

  /** Takes in the courses of the next span. */
  private add(courses: Course[]): void {
    const { time } = this.config;
    const isFirst = this.horizon === 0;
    const [{ domain, timeAxis = "x" }] = this.inputs;
    const end = (this.horizon = isFirst ? domain[timeAxis][1] : 2 * this.horizon);
    const isLast = !this.inputs.every((input) => goesOn(input, end));
    const inOrder = (...lists: number[][]): number[] => lists.flat().sort((a, b) => a - b);
    this.jumps = inOrder(this.jumps, ...courses.map(({ jumps }) => jumps), isLast ? [end] : []);
    const kinks = inOrder(...courses.map((course) => course.kinks));
    this.breaks = inOrder([...new Set([...this.breaks, ...this.jumps, ...kinks])]);

    const isMissed = ({ from, to, isRemnant }: Flank): boolean =>
      !isRemnant && time.dt > STEPS_OVER * (to - from);
    const flanks = courses
      .flatMap(flanksOf)
      .filter((flank) => !hasFixedSteps(time) || isMissed(flank));
    this.flanks = [...this.flanks, ...flanks].sort((a, b) => a.from - b.from);
    this.starts = this.flanks.map(({ from }) => from);
  }
}
