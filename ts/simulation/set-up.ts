/** From a configuration to a problem, with the warnings of what its grid has lost. */
import type { ResolvedConfig } from "../config/resolve.js";
import { checkInputs } from "../diagnostics/inputs/check.js";
import { discretize, type GuessedProblem } from "../model/problem.js";
import type { Pair } from "../model/state.js";

export function setUp(config: ResolvedConfig): { problem: GuessedProblem; unknowns: Pair } {
  const { problem, unknowns, sampled } = discretize(config);
  problem.warnings.push(...checkInputs(config, problem.grid, sampled));
  return { problem, unknowns };
}
