/** A run to an accuracy, new or resumed. */
import { basename } from "node:path";
import { restoreSimulation } from "../../index.js";
import type { Flags } from "../arguments/load-config.js";
import { clear, requireNoneInTheWay, wantedFiles } from "../storage/folder.js";
import type { SearchFile, SearchRequest } from "../storage/search-file.js";
import { warn } from "../terminal/text.js";
import { withRates } from "./rates.js";
import { runToEnd, SnapshotQueue } from "./run-to-end.js";
import { searchAndReport } from "./search.js";
import { printSummary } from "./summary.js";

/** @param file That of the folder, if there is one. */
export function solveRun(request: SearchRequest, flags: Flags, file?: SearchFile): Promise<void> {
  const { source, netcdf } = request;
  return searchAndReport("run", request, file, async (verdict) => {
    const result = verdict.answer;
    if (!file || !verdict.checkpoint) {
      warn(result);
      const record = await withRates(
        { source, status: "done" as const, result, verdict },
        "summary",
      );
      printSummary(record, verdict.milliseconds, flags);
      return;
    }
    // The last run has ended already, and is restored to be written as any other is.
    const queue = new SnapshotQueue();
    result.snapshots.splice(0).forEach(queue.onSnapshot);
    const simulation = await restoreSimulation(verdict.checkpoint, {
      onSnapshot: queue.onSnapshot,
    });
    requireNoneInTheWay(file.folder, "run", { ...flags, netcdf, ...wantedFiles(result.config) });
    clear(file.folder, "run", "results");
    const writer = await queue.open(file.folder, simulation, 0, { netcdf });
    const origin = { source: basename(source), verdict };
    await runToEnd(origin, simulation, flags, writer, verdict.milliseconds);
  });
}
