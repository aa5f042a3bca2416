/**
 * The slowest decay modes, as a trial of a search. The equation has modes only below the edge of its continuous
 * spectrum. So a grid's other modes are left out, and where there are too few, the edge is compared in their place.
 * The accuracy covers their rates and frequencies, and the mean densities of the steady state.
 */
import { layoutOf } from "../../config/grid.js";
import { type ResolvedConfig, sparseLuFill } from "../../config/resolve.js";
import { isSpectral } from "../../config/space.js";
import { decayModesOnGrid } from "../../simulation/decay-modes/decay-modes.js";
import { SolverError } from "../../simulation/errors.js";
import type { DecayModes } from "../../simulation/result.js";
import type { Outputs } from "../outputs.js";
import type { Question } from "../trial.js";
import { findMissedOscillation, hasOscillatingWave } from "./oscillation.js";

/** The work of the LU factors for a unit of their fill, and of a Fourier mode for the cube of its velocities. */
const WORK_PER_FILL = 0.5;
const WORK_PER_CUBE = 0.1;
/** A mode within this share of the accuracy from the edge counts as the edge. */
const NEAR_EDGE = 0.3;

/** Up to this, a residual may be the rounding of terms that are far larger than the rate. */
const ROUNDED = 1e-4;
const LOST =
  "rounding has swamped a decay mode, beside collisions that are far faster; ask for fewer modes";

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
  let mayOscillate: boolean | undefined;
  return {
    kind: "modes",
    workOf,
    async take(config, { accuracy, signal, onStep }) {
      mayOscillate ??= await hasOscillatingWave(config);
      const answer = await decayModesOnGrid(config, {
        count,
        signal,
        mayOscillate,
        edgeMargin: NEAR_EDGE * accuracy,
        onProgress({ progress }) {
          onStep(0, progress);
        },
      });
      // Two grids may agree on what neither has solved for.
      if (answer.modes.some(({ uncertainty }) => !(uncertainty <= Math.max(accuracy, ROUNDED))))
        throw new SolverError(LOST, "no-convergence", 0, answer);
      answer.warnings.push(...findMissedOscillation(answer, count));
      const trial = {
        config,
        densities: new Float64Array(0),
        initialStates: 0,
        depth: 1,
        outputs: outputsOf(answer, count),
        history: { t: new Float64Array(0) },
        work: workOf(config),
      };
      return { trial, outcome: { answer } };
    },
  };
}
