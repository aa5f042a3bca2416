/** One record for each method in time. */
import type { Config } from "./schema.js";

export type TimeMethod = NonNullable<NonNullable<Config["time"]>["method"]>;

export interface TimeScheme {
  /** Its name in a sentence. */
  label: string;
  /** The power of Δt in its error. */
  order: number;
  /** Its estimate of the local error goes as Δt to some power. This takes the root of that order. */
  estimateRoot: (ratio: number) => number;
  /** The most that error control lets a step grow by. */
  mostGrowth: number;
  /** Whether it is backward Euler: the paper's method, and the one that stands in when another fails. */
  isPaperScheme: boolean;
  /** Whether it evolves F − F∞ with exact transport and an explicit reaction, and so needs no Newton. */
  isExplicit: boolean;
  /** The degree of its dense output, as a polynomial in time. Null if that is none. */
  denseDegree: number | null;
  /** The default of `time.tolerance`. */
  tolerance: number | null;
}

const implicit = { isPaperScheme: false, isExplicit: false, tolerance: null };

export const timeMethods: Record<TimeMethod, TimeScheme> = {
  "backward-euler": {
    ...implicit,
    label: "backward Euler",
    order: 1,
    estimateRoot: Math.sqrt,
    mostGrowth: 2,
    isPaperScheme: true,
    denseDegree: 1,
  },
  "tr-bdf2": {
    ...implicit,
    label: "TR-BDF2",
    order: 2,
    estimateRoot: Math.cbrt,
    mostGrowth: 2,
    denseDegree: 2,
  },
  esdirk4: {
    ...implicit,
    label: "ESDIRK4",
    order: 4,
    estimateRoot: (ratio) => ratio ** 0.25,
    mostGrowth: 3,
    denseDegree: 4,
  },
  exponential: {
    label: "exponential steps",
    order: 5,
    estimateRoot: (ratio) => ratio ** 0.2,
    mostGrowth: 10,
    isPaperScheme: false,
    isExplicit: true,
    denseDegree: null,
    tolerance: 1e-8,
  },
};

/** A stored configuration may name no method. */
export function stepsOf({ method = "backward-euler" }: { method?: TimeMethod }): TimeScheme {
  return timeMethods[method];
}
