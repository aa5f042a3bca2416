/**
 * A formula is an expression or a user's function, on a rectangle of phase space and with no grid.
 * All that surveys, samples or checks an input sees it through this one type.
 */
import { brief, invalid, show } from "../../config/errors.js";
import { evaluate } from "../../config/expression/evaluate.js";
import { enclose, type Interval } from "../../config/expression/interval.js";
import { findKnots } from "../../config/expression/knots.js";
import { separate } from "../../config/expression/separate.js";
import { ALONG_V, ALONG_X, type Expression, mentions } from "../../config/expression/tree.js";
import { memoized } from "../memo.js";

export const axisNames = ["x", "v"] as const;
export type Axis = (typeof axisNames)[number];
export type Rectangle = Record<Axis, Interval>;

export const profileKeys = ["chi1", "chi2"] as const;
export type ProfileKey = (typeof profileKeys)[number];
export type ProfileValues = Record<ProfileKey, Float64Array>;

export interface Formula {
  /** The axes that it may vary along, as bits. */
  axes: number;
  domain: Rectangle;
  /** Its values on a tensor grid, indexed `i * v.length + j`; by default with the exact profiles. */
  sample: (x: Float64Array, v: Float64Array, profiles?: ProfileValues) => Float64Array;
  /** Whether something may hide in a box. Absent for a function, which can only be called. */
  isRough?: ((box: Rectangle) => boolean) | undefined;
  /** The breaks that it is known to have within a stretch of an axis, such as the rows of a table. In no order. */
  knots?: ((axis: Axis, span: Interval) => number[]) | undefined;
  /** The same as a sum of products X(x) V(v), if it is one. */
  terms?: () => Record<Axis, Formula>[] | undefined;
  /** The profiles that it is made of, whose features it has too. */
  profiles?: Formula[];
  /** True of a number or a lone variable, whose average over a cell is its value at the centre. */
  isLinear?: boolean;
  /** True of a function that names no argument, and so is most likely a constant. */
  looksConstant?: boolean;
}

export function variesAlong({ axes }: Formula, axis: Axis): boolean {
  return (axes & (axis === "x" ? ALONG_X : ALONG_V)) !== 0;
}

export function widthOf([low, high]: Interval): number {
  return high - low;
}

export function middleOf([low, high]: Interval): number {
  return (low + high) / 2;
}

/** A profile has a survey of its own. In bounds it is a constant, chosen so that nothing cancels. */
const PROFILE_BOUNDS = { chi1: [0.37, 0.37], chi2: [0.23, 0.23] } as const;

/** @param exact The profiles with unit mass, if the expression may hold them. */
export function fromExpression(
  expression: Expression,
  domain: Rectangle,
  exact?: Record<ProfileKey, Formula>,
): Formula {
  const used = profileKeys.filter((key) => mentions(expression, key));
  const profileAt = (key: ProfileKey, v: Float64Array): Float64Array =>
    exact && used.includes(key) ? exact[key].sample(new Float64Array(1), v) : v;
  const terms = memoized(() =>
    separate(expression)?.map(({ x, v }) => ({
      x: fromExpression(x, domain),
      v: fromExpression(v, domain, exact),
    })),
  );
  return {
    axes: expression.axes,
    domain,
    sample: (x, v, { chi1, chi2 } = { chi1: profileAt("chi1", v), chi2: profileAt("chi2", v) }) =>
      evaluate(expression, { x, v, chi1, chi2 }),
    isRough: ({ x, v }) => enclose(expression, { x, v, ...PROFILE_BOUNDS }).isRough,
    knots: (axis, span) => findKnots(expression, axis === "x" ? ALONG_X : ALONG_V, span),
    terms: () => terms(expression),
    isLinear: expression.kind !== "call",
    profiles: used.flatMap((key) => exact?.[key] ?? []),
  };
}

/**
 * A throw or a result of the wrong type names the key and the point.
 * @param names The axes of its arguments, in their order.
 * @param timeAxis The one of them that stands for t.
 */
export function fromFunction(
  path: string,
  callback: (...point: number[]) => unknown,
  names: readonly Axis[],
  domain: Rectangle,
  timeAxis?: Axis,
): Formula {
  const isXFirst = names[0] === "x";
  const hasX = names.includes("x");
  const hasV = names.includes("v");
  const sample = (x: Float64Array, v: Float64Array): Float64Array => {
    const values = new Float64Array(x.length * v.length);
    let k = 0;
    let value: unknown = 0;
    const place = (): string => {
      const point = { x: x[Math.floor(k / v.length)], v: v[k % v.length] };
      return names
        .map((name) => `${name === timeAxis ? "t" : name} = ${brief(point[name])}`)
        .join(", ");
    };
    try {
      for (let i = 0; i < x.length && typeof value === "number"; i++) {
        for (let j = 0; j < v.length; j++, k++) {
          const first = isXFirst ? x[i] : v[j];
          value = hasX && hasV ? callback(first, isXFirst ? v[j] : x[i]) : callback(first);
          if (typeof value !== "number") break;
          values[k] = value;
        }
      }
    } catch (cause) {
      const reason = show(cause instanceof Error ? cause.message : cause);
      throw invalid(path, `threw ${reason} at ${place()}; it must work on the whole grid`, cause);
    }
    if (typeof value === "number") return values;
    throw invalid(path, `must return a number, got ${show(value)} at ${place()}`);
  };
  const axes = (hasX ? ALONG_X : 0) | (hasV ? ALONG_V : 0);
  return { axes, domain, sample, looksConstant: callback.length === 0 };
}
