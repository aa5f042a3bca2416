/** What the checks of an input share: the case, the tolerances, and the words. */
import { brief, type Warning } from "../../config/errors.js";
import type { ResolvedConfig } from "../../config/resolve.js";
import type { Grid } from "../../model/grid.js";
import type { Axis } from "../../model/inputs/formula.js";
import type { Input } from "../../model/inputs/list.js";
import type { Sampled } from "../../model/inputs/sampling.js";
import { isUnresolved, traceOf } from "../../model/inputs/traces.js";

/** The error of an integral that is worth a warning, as a share of the variation. */
export const INTEGRAL = 0.03;
/** The same of a current, of a profile's moments and of what lies beyond vMax. The paper's grid has up to 3.3%. */
export const MOMENT = 0.05;
/** A cure must bring a loss below this share of its tolerance, so that it works by more than luck. */
export const MARGIN = 1 / 3;

export interface Case {
  input: Input;
  config: ResolvedConfig;
  grid: Grid;
  /** Of initial data. */
  sampled: Sampled | undefined;
  isAveraged: boolean;
}

export type Check = (each: Case) => Warning | undefined;

export function percent(share: number): string {
  return `${brief(100 * share, share < 1 ? 2 : 3)}%`;
}

export function unresolved({ role }: Input, message: string): Warning {
  return { code: `unresolved-${role}`, message };
}

export function overBudget(input: Input, axis: Axis): Warning | undefined {
  if (!isUnresolved(traceOf(input, axis))) return undefined;
  const message =
    `${input.path} has more waves or jumps along ${axis} than its survey can follow, so what the ` +
    `grid loses of it is not known; smooth it, or give its values at the nodes as an array`;
  return { code: "coarse-search", message };
}
