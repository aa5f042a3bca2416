/** `kinreact run`. */
import { basename } from "node:path";
import { createSimulation } from "../../index.js";
import { type AccuracyFlags, solveIfAsked } from "../runner/accuracy.js";
import { runToEnd, SnapshotQueue, readInterval, type RunFlags } from "../runner/run-to-end.js";
import { printSummary, withRates } from "../runner/summary.js";
import { claim, requireAvailable, requireFolderForNetcdf } from "../storage/folder.js";
import { loadConfig } from "../arguments/load-config.js";
import { warn } from "../terminal/text.js";

export async function run(
  given: string | undefined,
  flags: RunFlags & AccuracyFlags,
): Promise<void> {
  const { source, config } = await loadConfig("run", given, flags);
  const folder = flags.out;
  const checkpointEvery = readInterval(flags);
  const start = performance.now();
  const wanted = { ...flags, observes: Boolean(config.observables) };
  requireFolderForNetcdf(flags);
  if (folder !== undefined) requireAvailable(folder, "run", wanted);
  const verdict = await solveIfAsked(config, flags, false);
  if (folder === undefined && verdict && "final" in verdict) {
    warn(verdict);
    const elapsed = performance.now() - start;
    printSummary(
      await withRates({ source, status: "done", result: verdict, verdict }, "summary"),
      elapsed,
      flags,
    );
    return;
  }
  if (folder === undefined) {
    return runToEnd(
      { source },
      await createSimulation(config, { onSnapshot: () => undefined }),
      flags,
    );
  }
  // The last run of a search is taken again, so that it has checkpoints and streams its snapshots.
  // Only a configuration that is known to be good may replace older results.
  const queue = new SnapshotQueue();
  const simulation = await createSimulation(verdict?.config ?? config, {
    onSnapshot: queue.onSnapshot,
  });
  claim(folder, "run", wanted);
  const writer = await queue.open(folder, simulation, 0, { netcdf: flags.netcdf, checkpointEvery });
  return runToEnd({ source: basename(source), verdict }, simulation, flags, writer);
}
