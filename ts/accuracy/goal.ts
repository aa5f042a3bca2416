/** How close an answer must be, and how much work it may take. */
import { type ConfigError, invalid, show } from "../config/errors.js";
import { DEFAULT_ACCURACY, statedAccuracy } from "../config/method.js";
import { resolveReal } from "../config/numbers.js";
import type { Config } from "../config/schema.js";

/** In nodes of phase space times steps. The first takes a few seconds, and the second a minute or two. */
const BUDGETS = { byDefault: 4e7, stated: 3e8 };

export interface Goal {
  accuracy: number;
  budget: number;
  /** See `RunOptions`. */
  lastResort: number;
  /** Whether the user has set neither. */
  isDefault: boolean;
}

/** @param givenBudget By default it is small, unless the configuration states its accuracy. */
export function resolveGoal(config: Config, givenBudget?: number | string | null): Goal {
  const stated = statedAccuracy(config);
  const usual = stated === undefined ? BUDGETS.byDefault : BUDGETS.stated;
  const isDefault = stated === undefined && (givenBudget ?? null) === null;
  return {
    accuracy: stated ?? DEFAULT_ACCURACY,
    budget: resolveReal("budget", givenBudget ?? usual, {}, "positive"),
    // One who has set no limit would rather wait for an answer than have none.
    lastResort: isDefault ? BUDGETS.stated : 0,
    isDefault,
  };
}

/** The error for a budget beside a method. */
export function idleBudget(path: string, budget: unknown): ConfigError {
  const fault = `= ${show(budget)} limits the search for an accuracy, but the configuration names a method`;
  return invalid(path, `${fault}; give an accuracy too, such as 1e-6`);
}
