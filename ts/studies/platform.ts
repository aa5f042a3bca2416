/** Worker threads, from Node. In the browser build, `platform.browser.ts` takes its place. */
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { pathToFileURL } from "node:url";
import { blankOutcome, type Outcome } from "./outcome.js";
import type { Pool } from "./pool.js";

export async function createPool(jobs: number | undefined, tasks: number): Promise<Pool> {
  const { Tinypool } = await import("tinypool");
  const threads = Math.min(jobs ?? availableParallelism(), tasks);
  const manifest = createRequire(import.meta.url).resolve("kinreact/package.json");
  const pool = new Tinypool({
    filename: new URL("dist/sweep-worker.js", pathToFileURL(manifest)).href,
    name: "perform",
    minThreads: threads,
    maxThreads: threads,
    // The host's own flags, such as --input-type, are not meant for this program.
    execArgv: [],
    // Far less than the default, which ends the process if `ulimit -v` has no room for it.
    resourceLimits: { codeRangeSizeMb: 32 },
  });
  return {
    // A task waits for each worker, so that none idles while this thread files a result.
    capacity: 2 * threads,
    run: (task) =>
      (pool.run(task) as Promise<Outcome>).catch((error: unknown) => {
        if ((error as NodeJS.ErrnoException).code !== "ERR_WORKER_OUT_OF_MEMORY") throw error;
        return blankOutcome("the worker ran out of memory; try a coarser grid or fewer steps");
      }),
    close: async () => {
      pool.cancelPendingTasks();
      await pool.destroy();
    },
  };
}
