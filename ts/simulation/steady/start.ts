/** The first guess at a steady state, from another that is already known. */
import { speciesNames } from "../../config/boundary.js";
import { invalid, isList, show } from "../../config/errors.js";
import type { ResolvedConfig } from "../../config/resolve.js";
import { spaceOf } from "../../config/space.js";
import { isRecord } from "../../config/validate.js";
import { gridFor } from "../../model/grid.js";
import { interpolate, stencilAt } from "../../model/interpolation.js";
import type { Problem } from "../../model/problem.js";
import type { Pair, State } from "../../model/state.js";
import { bothEscape } from "../../model/throughput.js";

/** As much of a steady state as another needs to start from. */
export interface Start {
  config: ResolvedConfig;
  state: Pick<State, "rhoF" | "rhoG">;
}

function isStart(given: unknown): given is Start {
  const { config, state } = isRecord(given) ? given : {};
  return isRecord(config) && isRecord(state) && isList(state.rhoF) && isList(state.rhoG);
}

/** Its densities times the profiles. Undefined where a species cannot leave, since the masses of the data then decide. */
export function startingState(problem: Problem, start: unknown): Pair | undefined {
  if (start === undefined || start === null) return undefined;
  if (!isStart(start))
    throw invalid("start", `must be a result of steadyState, got ${show(start)}; pass it whole`);
  if (!bothEscape(problem)) return undefined;
  const { grid } = problem;
  const old = gridFor(start.config);
  const stretch = old.length / grid.length;
  const stencils = Array.from(grid.x, (x) => stencilAt(spaceOf(start.config), old, stretch * x));
  const [f, g] = speciesNames.map((species) => {
    const densities = species === "f" ? start.state.rhoF : start.state.rhoG;
    const profile = species === "f" ? problem.chi1 : problem.chi2;
    const values = new Float64Array(grid.nx * grid.nv);
    const density = new Float64Array(1);
    stencils.forEach((stencil, i) => {
      interpolate(stencil, densities, density);
      // An interpolant may dip below 0 beside a front.
      for (let j = 0; j < grid.nv; j++) values[i * grid.nv + j] = Math.abs(density[0]) * profile[j];
    });
    return values;
  });
  return { f, g };
}
