/** `kinreact run` and `kinreact resume`. */
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { brief, ConfigError, show } from "../config/errors.js";
import { spectrumBudgets } from "../config/limits.js";
import { resolveReal } from "../config/numbers.js";
import { unpack } from "../formats/container.js";
import type { RestoreOptions, Simulation, State } from "../index.js";
import { AbortError, createSimulation, restoreSimulation, SolverError } from "../index.js";
import { unchangeable } from "../simulation/extension.js";
import { DiskError } from "./disk.js";
import { clear, files, requireFree } from "./folder.js";
import type { Output } from "./output.js";
import { applyOverride } from "./overrides.js";
import { Progress } from "./progress.js";
import { type Flags, loadConfig, readBytes, splitArguments } from "./source.js";
import type { Spool } from "./spool.js";
import { type Account, cheapSpectrum, summaryObject, summaryText } from "./summary.js";
import { interruption, warn } from "./terminal.js";

export interface RunFlags extends Flags {
  checkpointEvery?: string;
}

/** Holds the snapshots that come before the folder is ready, such as the one at t = 0. */
class Inbox {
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

function readInterval({ checkpointEvery: given }: RunFlags): number | undefined {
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

async function complete(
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

export async function run(given: string | undefined, flags: RunFlags): Promise<void> {
  const { source, config } = await loadConfig("run", given, flags);
  const [folder, seconds] = [flags.out, readInterval(flags)];
  if (folder === undefined) {
    return complete(source, await createSimulation(config, { onSnapshot: () => undefined }), flags);
  }
  requireFree(folder, flags.force);
  const inbox = new Inbox();
  // Only a configuration that is known to be good may replace older results.
  const simulation = await createSimulation(config, { onSnapshot: inbox.onSnapshot });
  clear(folder);
  return complete(
    basename(source),
    simulation,
    flags,
    await inbox.open(folder, simulation, 0, seconds),
  );
}

/** The name under which the run began, if its summary still tells. */
function originalSource(folder: string): string {
  try {
    const { source } = JSON.parse(readFileSync(join(folder, files.summary), "utf8")) as {
      source?: unknown;
    };
    return typeof source === "string" ? source : basename(folder);
  } catch {
    return basename(folder);
  }
}

export async function resume(given: string | undefined, flags: RunFlags): Promise<void> {
  const { source, settings } = splitArguments(
    given,
    flags,
    "name the folder of a run, as in: kinreact resume results",
  );
  const folder = basename(source) === files.checkpoint ? dirname(source) : source;
  const seconds = readInterval(flags);
  const { time, ...others } = settings.reduce(applyOverride, {});
  const stranger = Object.keys(others).at(0);
  if (stranger !== undefined) throw unchangeable(stranger);
  const path = join(folder, files.checkpoint);
  if (!existsSync(path)) {
    throw new ConfigError(
      "",
      `${show(folder)} holds no ${files.checkpoint}; name a folder that "kinreact run --out" wrote`,
    );
  }
  const bytes = await readBytes(path, 2 ** 31, "run again with fewer steps");
  const inbox = new Inbox();
  const simulation = await restoreSimulation(bytes, {
    time: time as RestoreOptions["time"],
    onSnapshot: inbox.onSnapshot,
  });
  const { snapshotCount } = unpack(bytes).header as { snapshotCount: number };
  const output = await inbox.open(folder, simulation, snapshotCount, seconds);
  return complete(originalSource(folder), simulation, flags, output);
}
