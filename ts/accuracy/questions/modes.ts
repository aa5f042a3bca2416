/**
 * The slowest decay modes, as a trial of a search. The equation has modes only below the edge of its continuous
 * spectrum. So a grid's other modes are left out, and where there are too few, the edge is compared in their place.
 */
import { layoutOf } from "../../config/grid.js";
import { type ResolvedConfig, sparseLuFill } from "../../config/resolve.js";
import { isSpectral } from "../../config/space.js";
import { decayModesOnGrid } from "../../simulation/decay-modes/decay-modes.js";
import type { DecayModes } from "../../simulation/result.js";
import type { Outputs } from "../outputs.js";
import { measured, type Question } from "../trial.js";

/** The work of the LU factors for a unit of their fill, and of a Fourier mode for the cube of its velocities. */
const WORK_PER_FILL = 0.5;
const WORK_PER_CUBE = 0.1;
/** A mode within this share of the accuracy from the edge counts as the edge. */
const NEAR_EDGE = 0.1;

function workOf(config: ResolvedConfig): number {
  const { nx, nv } = config.grid;
  return isSpectral(config)
    ? WORK_PER_CUBE * nx * nv ** 3
    : WORK_PER_FILL * sparseLuFill(layoutOf(config));
}

function outputsOf({ rhoInf, rhoGInf, modes, edge }: DecayModes, count: number): Outputs {
  const bulk = Math.max(rhoInf, rhoGInf);
  const outputs: Outputs = {
    rhoInf: { values: [rhoInf], bulk },
    rhoGInf: { values: [rhoGInf], bulk },
    edge: { values: [edge] },
  };
  for (let n = 0; n < count; n++) {
    const { rate = edge, frequency = 0 } = modes.at(n) ?? {};
    // A frequency may be far above its rate, and so has a kind of its own.
    outputs[`rate.${n}`] = { values: [rate], bulk: 0 };
    outputs[`frequency.${n}`] = { values: [frequency, rate], bulk: 0 };
  }
  return outputs;
}

export function modesQuestion(count: number): Question<DecayModes> {
  return {
    kind: "modes",
    workOf,
    async take(config, { accuracy, signal, onStep }) {
      const answer = await decayModesOnGrid(config, {
        count,
        signal,
        edgeMargin: NEAR_EDGE * accuracy,
        onProgress({ progress }) {
          onStep(0, progress);
        },
      });
      const trial = {
        config,
        ...measured([answer.steady], () => outputsOf(answer, count)),
        history: { t: new Float64Array(0) },
        work: workOf(config),
      };
      return { trial, outcome: { answer } };
    },
  };
}
