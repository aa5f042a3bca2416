/** A steady state, as a trial of a search. */
import type { SteadyState } from "../../simulation/result.js";
import type { Start } from "../../simulation/steady/start.js";
import { steadyStateOnGrid } from "../../simulation/steady/steady-state.js";
import { measured, type Question, type Trial, workOfSteps } from "../trial.js";

/** A step of `dg` takes about so many transport solves. */
const SOLVES_PER_STEP = 20;

function startFrom({ config, densities }: Trial): Start {
  const [rhoF, rhoG] = [0, 1].map((species) => densities.filter((_, k) => k % 2 === species));
  return { config, state: { rhoF, rhoG } };
}

/** @param firstStart For the first trial. Each later one starts from an earlier one. */
export function steadyQuestion(firstStart?: Start): Question<SteadyState> {
  return {
    kind: "steady",
    workOf: (config) => workOfSteps(config, 1),
    async take(config, { signal, start }) {
      const answer = await steadyStateOnGrid(config, {
        signal,
        start: start ? startFrom(start) : firstStart,
      });
      const trial = {
        config,
        ...measured(answer, [answer.state]),
        history: { t: new Float64Array(0) },
        work: workOfSteps(config, answer.stats.sweeps / SOLVES_PER_STEP),
      };
      return { trial, outcome: { answer } };
    },
  };
}
