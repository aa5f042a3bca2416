/** Drives a simulation to its end, new or resumed, and reports it. */
import { brief } from "../config/errors.js";
import { spectrumBudgets } from "../config/limits.js";
import { resolveReal } from "../config/numbers.js";
import { AbortError, type Simulation, SolverError, type State } from "../index.js";
import { DiskError } from "./disk.js";
import type { Output } from "./output.js";
import { Progress } from "./progress.js";
import type { Flags } from "./source.js";
import type { Spool } from "./spool.js";
import { type Account, cheapSpectrum, summaryObject, summaryText } from "./summary.js";
import { interruption, warn } from "./terminal.js";

export interface RunFlags extends Flags {
  checkpointEvery?: string;
}

/** Holds the snapshots that come before the folder is ready, such as the one at t = 0. */
export class Inbox {
  private readonly waiting: State[] = [];
  private spool: Spool | undefined;

  readonly onSnapshot = (state: State): void => {
    if (this.spool) this.spool.add(state);
    else this.waiting.push(state);
  };

  /** @param count The snapshots that the run took before it was resumed. */
  async open(
    folder: string,
    { config }: Simulation,
    count: number,
    seconds?: number,
  ): Promise<Output> {
    const [{ Output }, { Spool }] = await Promise.all([
      import("./output.js"),
      import("./spool.js"),
    ]);
    const spool = new Spool(folder, config, count);
    await spool.recover();
    this.spool = spool;
    this.waiting.splice(0).forEach(this.onSnapshot);
    return new Output(folder, spool, seconds);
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
  output?: Output,
): Promise<Error | undefined> {
  const progress = new Progress();
  try {
    await simulation.run({
      signal,
      onStep({ t, progress: share }) {
        output?.checkpointIfDue(simulation);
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

export async function complete(
  source: string,
  simulation: Simulation,
  flags: Flags,
  output?: Output,
): Promise<void> {
  const { signal, release } = interruption();
  warn(simulation);
  try {
    output?.checkpoint(simulation);
    output?.writeSummary({ source, status: "running", result: simulation.result() });
    const start = performance.now();
    const stop = await advance(simulation, signal, output);
    const elapsed = performance.now() - start;
    output?.checkpoint(simulation);
    release();

    const status = stop ? (stop instanceof AbortError ? "interrupted" : "failed") : "done";
    const account: Account = { source, status, result: simulation.result() };
    if (!stop)
      account.spectrum = await cheapSpectrum(
        account.result,
        spectrumBudgets[output ? "figures" : "summary"],
      );
    output?.writeHistory(account.result);
    if (status !== "interrupted") await output?.writeSolution(account);
    // Last, so that "done" vouches for the other files.
    output?.writeSummary(account);
    const text = summaryText(account, elapsed, output?.folder);
    if (stop) {
      console.error(text);
      throw stop;
    }
    console.log(flags.json ? JSON.stringify(summaryObject(account)) : text);
  } catch (error) {
    if (
      output &&
      (error instanceof DiskError || error instanceof SolverError || error instanceof AbortError)
    ) {
      error.message += `\n${output.describeCheckpoint(!(error instanceof SolverError))}`;
    }
    throw error;
  }
}
