/** A run from t = 0 to the end, as a trial of a search. */
import { countTimes } from "../../config/times.js";
import type { State } from "../../model/state.js";
import { saveSimulation } from "../../simulation/checkpoint/checkpoint.js";
import type { Result } from "../../simulation/result.js";
import { createRun } from "../../simulation/simulation.js";
import { type Densities, measured, type Question, workOfSteps } from "../trial.js";

/** A first run is planned for so many steps. */
const FIRST_STEPS = 30;

export const runQuestion: Question<Result> = {
  kind: "run",

  workOf(config) {
    const { stepAt = [], end } = config.time;
    return workOfSteps(config, countTimes(stepAt, end) || FIRST_STEPS);
  },

  async take(config, { keepsSnapshots, keepsCheckpoint, signal, onStep }) {
    const snapshots: State[] = [];
    const densities: Densities[] = [];
    const simulation = await createRun(config, {
      onSnapshot(state) {
        densities.push({ t: state.t, rhoF: state.rhoF, rhoG: state.rhoG });
        if (keepsSnapshots) snapshots.push(state);
      },
    });
    try {
      const result = await simulation.run({
        signal,
        onStep({ step, progress }) {
          onStep(workOfSteps(config, step), progress);
        },
      });
      const answer = { ...result, snapshots };
      const names = ["t", "distance", "rhoFDistance", "rhoGDistance", ...config.diagnostics];
      const trial = {
        config,
        ...measured(answer, [...densities, result.final]),
        history: Object.fromEntries(names.map((name) => [name, result.history[name]])),
        work: workOfSteps(config, result.stats.steps + result.stats.rejectedSteps),
      };
      const checkpoint = keepsCheckpoint ? saveSimulation(simulation) : undefined;
      return { trial, outcome: { answer, checkpoint } };
    } finally {
      simulation.dispose();
    }
  },
};
