/** `kinreact run`. */
import { basename } from "node:path";
import { createSimulation, restoreSimulation } from "../../index.js";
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
  const answer = verdict && "final" in verdict.answer ? verdict.answer : undefined;
  if (folder === undefined && answer) {
    warn(answer);
    const elapsed = performance.now() - start;
    printSummary(
      await withRates({ source, status: "done", result: answer, verdict }, "summary"),
      elapsed,
      flags,
    );
    if (verdict?.interruption) throw verdict.interruption;
    return;
  }
  if (folder === undefined) {
    return runToEnd(
      { source },
      await createSimulation(config, { onSnapshot: () => undefined }),
      flags,
    );
  }
  // A search has ended its last run already. Only a configuration that is known to be good may replace older results.
  const queue = new SnapshotQueue();
  const options = { onSnapshot: queue.onSnapshot };
  answer?.snapshots.splice(0).forEach(queue.onSnapshot);
  const simulation = verdict?.checkpoint
    ? await restoreSimulation(verdict.checkpoint, options)
    : await createSimulation(config, options);
  claim(folder, "run", wanted);
  const writer = await queue.open(folder, simulation, 0, { netcdf: flags.netcdf, checkpointEvery });
  const origin = { source: basename(source), verdict };
  await runToEnd(origin, simulation, flags, writer, verdict ? performance.now() - start : 0);
  if (verdict?.interruption) throw verdict.interruption;
}
