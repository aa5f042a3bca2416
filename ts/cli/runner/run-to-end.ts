/** Runs a simulation to its end, new or resumed, and reports it. */
import { brief } from "../../config/errors.js";
import { resolveReal } from "../../config/numbers.js";
import { AbortError, type Result, type Simulation, SolverError, type State } from "../../index.js";
import { DiskError } from "../storage/disk.js";
import type { OutputOptions, ResultWriter } from "./result-writer.js";
import { Progress } from "../terminal/progress.js";
import type { Flags } from "../arguments/load-config.js";
import { LostLockError } from "../storage/lock.js";
import type { SnapshotFile } from "../storage/snapshot-file.js";
import { type RunRecord, printSummary, summaryText } from "./summary.js";
import { accuracyFields } from "./accuracy.js";
import { withRates } from "./rates.js";
import { interruption } from "../terminal/interruption.js";
import { warn } from "../terminal/text.js";

export interface RunFlags extends Flags {
  checkpointEvery?: string;
}

/** Holds the snapshots that come before the folder is ready, such as the one at t = 0. */
export class SnapshotQueue {
  private readonly waiting: State[] = [];
  private snapshots: SnapshotFile | undefined;

  readonly onSnapshot = (state: State): void => {
    if (this.snapshots) this.snapshots.add(state);
    else this.waiting.push(state);
  };

  /** @param count The snapshots that the run took before it was resumed. */
  async open(
    folder: string,
    { config }: Simulation,
    count: number,
    options: OutputOptions,
  ): Promise<ResultWriter> {
    const [{ ResultWriter }, { SnapshotFile }] = await Promise.all([
      import("./result-writer.js"),
      import("../storage/snapshot-file.js"),
    ]);
    const snapshots = new SnapshotFile(folder, config, count);
    await snapshots.recover();
    this.snapshots = snapshots;
    this.waiting.splice(0).forEach(this.onSnapshot);
    return new ResultWriter(folder, snapshots, options);
  }
}

export function readInterval({ checkpointEvery: given }: RunFlags): number | undefined {
  return given === undefined
    ? undefined
    : resolveReal("--checkpoint-every", given, {}, "non-negative");
}

/** Runs to the end, and gives the error that stopped it short, if one did. */
async function advance(
  simulation: Simulation,
  signal: AbortSignal,
  writer?: ResultWriter,
): Promise<Error | undefined> {
  const progress = new Progress();
  try {
    await simulation.run({
      signal,
      onStep({ t, progress: share }) {
        writer?.checkpointIfDue(simulation);
        progress.update(share, () => `t = ${brief(t)}`);
      },
    });
    return undefined;
  } catch (error) {
    if (error instanceof SolverError || error instanceof AbortError) return error;
    throw error;
  } finally {
    progress.stop();
  }
}

/** @param spent The milliseconds that a search has taken. */
export async function runToEnd(
  origin: Pick<RunRecord, "source" | "verdict">,
  simulation: Simulation,
  flags: Flags,
  writer?: ResultWriter,
  spent = 0,
): Promise<void> {
  const { signal, release } = interruption();
  // A search has the last word on what deserves a warning.
  const result = (): Result => ({
    ...simulation.result(),
    ...accuracyFields(origin.verdict),
    warnings: (origin.verdict?.answer ?? simulation).warnings,
  });
  const foreseen = (origin.verdict?.answer ?? simulation).warnings.map(({ code }) => code);
  warn(origin.verdict?.answer ?? simulation);
  try {
    // The summary comes first, so that no checkpoint is found without the flags of its run.
    writer?.writeSummary({ ...origin, status: "running", result: result() });
    writer?.checkpoint(simulation);
    const start = performance.now();
    const stop = await advance(simulation, signal, writer);
    const elapsed = spent + performance.now() - start;
    writer?.checkpoint(simulation);
    release();

    const status = stop ? (stop instanceof AbortError ? "interrupted" : "failed") : "done";
    const reached: RunRecord = { ...origin, status, result: result() };
    warn({ warnings: reached.result.warnings.filter(({ code }) => !foreseen.includes(code)) });
    const record = stop ? reached : await withRates(reached, writer ? "figures" : "summary");
    if (!stop) printSummary(record, elapsed, { ...flags, ...(writer && { out: writer.folder }) });
    writer?.writeSeries(record.result);
    const pngFault =
      status === "interrupted" ? undefined : await writer?.writeSolution(record, flags);
    // Last, so that "done" vouches for the other files.
    writer?.writeSummary(
      origin.verdict?.isInterrupted ? { ...record, status: "interrupted" } : record,
    );
    if (stop) {
      console.error(summaryText(record, elapsed, writer?.folder));
      throw stop;
    }
    if (pngFault) throw pngFault;
  } catch (error) {
    if (
      writer &&
      !(error instanceof LostLockError) &&
      (error instanceof DiskError || error instanceof SolverError || error instanceof AbortError)
    ) {
      error.message += `\n${writer.describeCheckpoint(!(error instanceof SolverError))}`;
    }
    throw error;
  }
}
