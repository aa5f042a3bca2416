/** A simulation from its checkpoint, as it was or with other times. */
import { findAnswer } from "../accuracy/finding.js";
import { runQuestion } from "../accuracy/questions/run.js";
import { show } from "../config/errors.js";
import { findGridData, withoutMethod } from "../config/method.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { snapshotTimes } from "../config/time.js";
import { listTimes, roundOff } from "../config/times.js";
import type { State } from "../model/state.js";
import { readPosition } from "../simulation/checkpoint/checkpoint.js";
import { unreadable } from "../simulation/checkpoint/container.js";
import { changesReference, extend, type Extension } from "../simulation/extension.js";
import type { Simulation, SimulationOptions } from "../simulation/interface.js";
import { checkOptions } from "../simulation/options.js";
import { createRun, type Past, type Position, Run } from "../simulation/simulation.js";
import { TimeSlice } from "../simulation/time-slice.js";
import { type Verdict, verdictOf } from "../simulation/verdict.js";

export interface RestoreOptions extends SimulationOptions {
  /** A new end, or new times for the snapshots and the curves that are still to come. */
  time?: Extension | undefined;
}

/** The same, with a step that ends at this time. */
function landingOn(config: ResolvedConfig, t: number): ResolvedConfig {
  const { time } = config;
  const stops = listTimes(time.stepAt ?? [], time.end);
  if ([0, time.end, ...snapshotTimes(time), ...stops].includes(t)) return config;
  return { ...config, time: { ...time, stepAt: [...stops, t].sort((a, b) => a - b) } };
}

/** Takes a new run as far as an old one had come. */
async function retrace(config: ResolvedConfig, past: Past, verdict?: Verdict): Promise<Position> {
  const { t } = past.clock;
  const keepsSnapshots = past.snapshots.length > 0;
  const snapshots: State[] = [];
  const onSnapshot = (state: State): void => {
    if (keepsSnapshots && snapshots.length < past.snapshotCount) snapshots.push(state);
  };
  const run = await createRun(landingOn(config, t), { onSnapshot }, verdict);
  try {
    const slice = new TimeSlice();
    while (t - run.t > roundOff(t)) {
      if (slice.isOver) await slice.next();
      run.step();
    }
    const position = Run.position(run);
    // With the old count, a snapshot that has become due just here still reaches the caller.
    const { snapshotCount } = past;
    return { ...position, past: { ...position.past, snapshots, snapshotCount } };
  } finally {
    run.dispose();
  }
}

/** Where what was chosen for the old times does not serve the new ones, the run so far is taken again. */
async function extended(position: Required<Position>, time: Extension): Promise<Position> {
  const { problem, past, verdict } = position;
  const config = extend(problem.config, past, time);
  // Functions are stored as their values, for which no other grid can be chosen.
  if (verdict && !findGridData(config)) {
    const again = { ...withoutMethod(config), accuracy: verdict.accuracy };
    const answer = await findAnswer(again, runQuestion, {});
    return retrace(answer.config, past, verdictOf(answer, config.time.end));
  }
  if (changesReference(problem, config)) return retrace(config, past, verdict);
  return { ...position, problem: { ...problem, config } };
}

/**
 * The simulation that `saveSimulation` saved.
 *
 * @throws {ConfigError} If the bytes are truncated, altered or of a newer version.
 */
export async function restoreSimulation(
  bytes: Uint8Array | ArrayBuffer,
  options: RestoreOptions = {},
): Promise<Simulation> {
  checkOptions(options, ["time", "onSnapshot"]);
  const view = bytes instanceof ArrayBuffer ? new Uint8Array(bytes) : bytes;
  if (!ArrayBuffer.isView(view)) throw unreadable(`must be a Uint8Array, got ${show(view)}`);
  const position = readPosition(view);
  return Run.create(options.time ? await extended(position, options.time) : position, options);
}
