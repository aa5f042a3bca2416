/** The values of the `observables`. */
import { evaluate } from "../config/expression/evaluate.js";
import { parseObservable } from "../config/observables.js";
import { definitionsOf } from "../config/tables.js";
import type { Setting } from "../model/setting.js";
import type { State } from "../model/state.js";
import { compensatedSum } from "../model/summation.js";
import { density } from "./moments.js";
import { gridOf } from "./shapes.js";

/** For a state, the integral over phase space of each. */
export function createObserver(run: Setting): (state: State) => Record<string, number> {
  const { observables = {} } = run.config;
  const expressions = Object.entries(observables).map(
    ([name, text]) => [name, parseObservable(name, text, definitionsOf(run.config))] as const,
  );
  return ({ f, g, rhoF, rhoG }) => {
    const grid = gridOf(run);
    const points = { x: grid.x, v: grid.v, chi1: run.chi1, chi2: run.chi2, f, g, rhoF, rhoG };
    const integrals = expressions.map(([name, expression]): [string, number] => [
      name,
      compensatedSum(density(evaluate(expression, points), grid), grid.xWeights),
    ]);
    return Object.fromEntries(integrals);
  };
}
