/** `kinreact run`. */
import { basename } from "node:path";
import { createSimulation } from "../../index.js";
import { runToEnd, SnapshotQueue, readInterval, type RunFlags } from "../runner/run-to-end.js";
import { claim, requireAvailable } from "../storage/folder.js";
import { loadConfig } from "../arguments/load-config.js";

export async function run(given: string | undefined, flags: RunFlags): Promise<void> {
  const { source, config } = await loadConfig("run", given, flags);
  const [folder, seconds] = [flags.out, readInterval(flags)];
  if (folder === undefined) {
    return runToEnd(source, await createSimulation(config, { onSnapshot: () => undefined }), flags);
  }
  requireAvailable(folder, "run", flags);
  const queue = new SnapshotQueue();
  // Only a configuration that is known to be good may replace older results.
  const simulation = await createSimulation(config, { onSnapshot: queue.onSnapshot });
  const lock = claim(folder, "run", flags);
  return runToEnd(
    basename(source),
    simulation,
    flags,
    await queue.open(folder, lock, simulation, 0, seconds),
  );
}
