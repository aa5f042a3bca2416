/** `kinreact run`. */
import { basename } from "node:path";
import { asksForAccuracy } from "../../config/method.js";
import { createSimulation } from "../../index.js";
import { runToEnd, SnapshotQueue, readInterval, type RunFlags } from "../runner/run-to-end.js";
import { claim, requireAvailable, requireFolderForNetcdf, wantedFiles } from "../storage/folder.js";
import { loadConfig } from "../arguments/load-config.js";

export async function run(given: string | undefined, flags: RunFlags): Promise<void> {
  const { source, config } = await loadConfig("run", given, flags);
  const { out: folder, budget, netcdf } = flags;
  const checkpointEvery = readInterval(flags);
  const observes = Boolean(config.observables);
  const wanted = { ...flags, observes, hasCurves: observes };
  requireFolderForNetcdf(flags);
  if (folder !== undefined) requireAvailable(folder, "run", wanted);
  if (asksForAccuracy(config)) {
    const { solveRun } = await import("../runner/solve-run.js");
    const request = { source, config, budget, netcdf };
    if (folder === undefined) return solveRun(request, flags);
    const { SearchFile } = await import("../storage/search-file.js");
    const file = new SearchFile(folder, "run", request, (resolved) => {
      claim(folder, "run", { ...flags, ...wantedFiles(resolved) });
    });
    return solveRun(request, flags, file);
  }
  if (folder === undefined) {
    return runToEnd(
      { source },
      await createSimulation(config, { onSnapshot: () => undefined }),
      flags,
    );
  }
  // Only a configuration that is known to be good may replace older results.
  const queue = new SnapshotQueue();
  const simulation = await createSimulation(config, { onSnapshot: queue.onSnapshot });
  claim(folder, "run", { ...flags, ...wantedFiles(simulation.config) });
  const writer = await queue.open(folder, simulation, 0, { netcdf, checkpointEvery });
  await runToEnd({ source: basename(source) }, simulation, flags, writer);
}
