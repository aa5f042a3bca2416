/** What an answer warns of. The search has chosen the grid and the steps, so none gives advice on those. */
import { brief, type Warning } from "../config/errors.js";
import { SolverError } from "../simulation/errors.js";
import type { Goal } from "./goal.js";
import { type Errors, type Obstacle, totalError } from "./search.js";

/** The search has measured the effect of these on all that is reported. */
const superseded =
  /^(unresolved-|recurrence$|negative-values$|stiff-reaction$|long-steps$|grid-mode$)/;

const reworded: Partial<Record<string, string>> = {
  "unconverged-modes":
    "the search for modes has not converged, and one may be missing; ask for fewer",
  "no-steady-state":
    "no steady state was found on the cells that the run needs, so rhoInf and the distances are not to " +
    "be trusted, though all else is; to have them, ask for the steady state by itself",
};

function explain(obstacle: Obstacle, { accuracy, budget, isDefault }: Goal): string {
  if (obstacle === "budget" && isDefault) {
    const cure = `set accuracy = ${accuracy.toExponential()} to search for a minute or two`;
    return `the default stops after a few seconds; ${cure}, or smooth any jumps in the data`;
  }
  if (obstacle === "budget")
    return `the budget of ${budget.toExponential()} is spent; raise it, or smooth any jumps in the data`;
  if (obstacle === "rounding") return "rounding allows no more digits; ask for fewer";
  if (obstacle === "cancelled") return "the search was cancelled";
  if (!(obstacle instanceof SolverError))
    return "a finer run would be too large; ask for fewer digits";
  const place = obstacle.x === undefined ? "" : `, at a front near x = ${brief(obstacle.x, 4)}`;
  return `a finer run could not be solved${place}; ask for fewer digits`;
}

export function shortfall(goal: Goal, error: Errors, obstacle: Obstacle): Warning {
  const total = totalError(error);
  const worst = Object.entries(error).filter(
    ([, size]) => size === Math.max(...Object.values(error)),
  );
  const estimate =
    total === Infinity
      ? "the error is not known"
      : `the error is about ${total.toExponential(1)}, mostly in ${worst.map(([axis]) => axis).join(" and ")}`;
  return {
    code: "accuracy-not-met",
    message: `the accuracy of ${brief(goal.accuracy)} was not met, and ${estimate}: ${explain(obstacle, goal)}`,
  };
}

/** Those warnings of the last run that are about the answer. */
export function aboutTheAnswer(warnings: Warning[]): Warning[] {
  return warnings
    .filter(({ code }) => !superseded.test(code))
    .map(({ code, message }) => ({ code, message: reworded[code] ?? message }));
}
