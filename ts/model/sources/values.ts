/** The generation and the inflows on the grid, at a time and at the stages of a step. */
import { addRows } from "../equilibrium.js";
import { createInflows } from "../inflow.js";
import { createRate } from "../rates.js";
import type { Equations } from "../setting.js";
import { slackAt } from "./course.js";
import { courseOf, type Piece, varyingInputs } from "./timeline.js";

export interface Sources {
  /** G: one value, or one for each node. */
  generation: Float64Array;
  /** Those of f and of g at the left wall, and then at the right one. Each has a value for every velocity. */
  inflows: Float64Array;
}

/** Before a run, the sources are checked at so many times. Each stage is checked again. */
const CHECKS = 256;
/** A landmark is kept for each such share of the span, and for each such change of a source. */
const LANDMARK_SPACING = { time: 1 / 400, value: 1 / 100 };

export function sourcesAt(equations: Equations, time: number): Sources {
  const { config, grid } = equations;
  const { left, right } = createInflows(equations, grid, time);
  const inflows = new Float64Array(4 * grid.nv);
  [left?.f, left?.g, right?.f, right?.g].forEach((values, n) => {
    if (values) inflows.set(values, n * grid.nv);
  });
  return { generation: createRate(config, grid, 0, time), inflows };
}

/** The polynomial through some values, at another share of the step. */
function extrapolate(shares: number[], known: Sources[], share: number): Sources {
  const sum = (key: keyof Sources): Float64Array =>
    shares.reduce<Float64Array>((total, own, n) => {
      const others = shares.filter((other) => other !== own);
      const weight = others.reduce(
        (product, other) => (product * (share - other)) / (own - other),
        1,
      );
      return addRows(total, weight, known[n][key]);
    }, new Float64Array(known[0][key].length));
  return { generation: sum("generation"), inflows: sum("inflows") };
}

/**
 * The sources at these shares of a step. At a break they have their limit from within the piece. A stage
 * beyond it gets the polynomial through the others, which keeps the order of the method.
 */
export function stageSources(
  equations: Equations,
  { from, to }: Piece,
  { start, dt }: Record<"start" | "dt", number>,
  shares: number[],
): Sources[] {
  const earliest = from + slackAt(from);
  const latest = to < Infinity ? to - slackAt(to) : to;
  const within = shares.filter((share) => share <= 1 || start + share * dt <= latest);
  const known = within.map((share) =>
    sourcesAt(equations, Math.min(Math.max(start + share * dt, earliest), latest)),
  );
  return shares.map((share) =>
    within.includes(share) ? known[within.indexOf(share)] : extrapolate(within, known, share),
  );
}

/** Times at which the sources show their shape, in order. */
export function landmarks(config: Equations["config"]): number[] {
  const all = varyingInputs(config).flatMap((input) => {
    const { times, values, peak } = courseOf(input);
    const spacing = LANDMARK_SPACING.time * times[times.length - 1];
    let kept = 0;
    const differs = (k: number, from: number): boolean =>
      Math.abs(values[k] - values[from]) > LANDMARK_SPACING.value * peak;
    return times.filter((time, k) => {
      const isEnd = k === 0 || k === times.length - 1;
      const isKept = isEnd || time - times[kept] > spacing || differs(k, kept) || differs(k + 1, k);
      if (isKept) kept = k;
      return isKept;
    });
  });
  return [...new Set(all)].sort((a, b) => a - b);
}

/** Refuses a source that turns negative, or has no value, at some time before the end. */
export function requireValidSources(equations: Equations): void {
  const times = landmarks(equations.config);
  const stride = Math.ceil(times.length / CHECKS);
  const lowest = varyingInputs(equations.config).map((input) => {
    const course = courseOf(input);
    return course.times[course.values.indexOf(course.values.reduce((a, b) => Math.min(a, b)))];
  });
  for (const time of [...times.filter((_, n) => n % stride === 0), ...lowest])
    sourcesAt(equations, Math.max(time, slackAt(0)));
}
