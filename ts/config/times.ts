/** Lists of times: those of `time.saveAt` and `time.curveAt`, and of `time.stepAt`. */
import { invalid, isList } from "./errors.js";
import { type Definitions, resolveReal } from "./numbers.js";
import type { Config } from "./schema.js";

/** Ascending times; their spacing from 0 on; or the first of them, and their number in each factor of 10. */
export type Times = number[] | { every: number } | { from: number; perDecade: number };

type Given = NonNullable<NonNullable<Config["time"]>["saveAt"]>;

/**
 * Who gave some times. A preset's are dropped after a new end, while the user's own are an error there.
 * Those of a resolved configuration may be on disk, and stay where they are.
 */
export type Author = "preset" | "user" | "resolved";

/** A time within this share of the end is the end, summed up in steps or in single precision. */
const END_TOLERANCE = 2 ** -22;

/** Times closer than this to `t` differ from it by rounding alone. */
export function roundOff(t: number): number {
  return 8 * Number.EPSILON * t;
}

export function countTimes(times: Times, end: number): number {
  if (Array.isArray(times)) return times.length;
  const last = end + roundOff(end);
  if ("every" in times) return Math.floor(last / times.every) + 1;
  // A logarithm has fewer digits than its argument.
  const decades = Math.log10(last / times.from) * (1 + 2 * Number.EPSILON);
  return Math.max(Math.floor(times.perDecade * decades) + 1, 0);
}

/** In ascending order, up to the end. */
export function listTimes(times: Times, end: number): number[] {
  if (Array.isArray(times)) return [...times];
  return Array.from({ length: countTimes(times, end) }, (_, k) => {
    const t = "every" in times ? k * times.every : times.from * 10 ** (k / times.perDecade);
    if (end - t <= roundOff(end)) return end;
    // 3 × 0.1 should read 0.3, but a third should keep its digits.
    const rounded = Number(t.toPrecision(12));
    return Math.abs(rounded - t) <= Number.EPSILON * t ? rounded : t;
  });
}

interface Context {
  end: number;
  definitions: Definitions;
  author: Author;
  /** Throws if there are too many. */
  checkCount: (count: number) => void;
}

export function resolveTimes(path: string, given: Given, context: Context): Times {
  const { end, definitions, author, checkCount } = context;
  const beyondEnd = (t: number, key = path): Error =>
    invalid(key, `has ${t}, beyond time.end = ${end}; remove it or end later`);
  if (!isList(given)) {
    const positive = (key: string, value: unknown): number =>
      resolveReal(`${path}.${key}`, value, definitions, "positive");
    const rule =
      "every" in given
        ? { every: positive("every", given.every) }
        : { from: positive("from", given.from), perDecade: positive("perDecade", given.perDecade) };
    if (rule.from && countTimes(rule, end) === 0 && author !== "preset")
      throw beyondEnd(rule.from, `${path}.from`);
    checkCount(countTimes(rule, end));
    return rule;
  }
  checkCount(given.length);
  const times = new Set<number>();
  for (const entry of Array.from(given)) {
    const t = resolveReal(path, entry, definitions, "non-negative");
    const isEnd = Math.abs(t - end) <= END_TOLERANCE * end && (t > end || author !== "resolved");
    if (isEnd || t <= end) times.add(isEnd ? end : t);
    else if (author !== "preset") throw beyondEnd(t);
  }
  return [...times].sort((a, b) => a - b);
}
