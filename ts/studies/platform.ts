/** Worker threads, from Node, Deno or Bun. In the browser build, `platform.browser.ts` takes its place. */
import { once } from "node:events";
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { Worker } from "node:worker_threads";
import { blankOutcome, type Outcome, type Task } from "./outcome.js";
import { createLocalPool, type Pool } from "./pool.js";

/** A worker that has not spoken after so many milliseconds is given up. */
const PATIENCE = 10_000;

/** The next message of a worker. It rejects if the worker fails or ends. */
async function answerOf<Value>(worker: Worker): Promise<Value> {
  const answered = new AbortController();
  const { signal } = answered;
  const ending = once(worker, "exit", { signal }).then(() => {
    throw new Error("a worker thread ended before its run did");
  });
  try {
    return ((await Promise.race([once(worker, "message", { signal }), ending])) as [Value])[0];
  } finally {
    answered.abort();
  }
}

/** Undefined if it cannot be started, or does not answer. */
async function startWorker(): Promise<Worker | undefined> {
  let worker: Worker | undefined;
  let timer: NodeJS.Timeout | undefined;
  try {
    const manifest = createRequire(import.meta.url).resolve("kinreact/package.json");
    worker = new Worker(join(dirname(manifest), "dist/sweep-worker.js"), {
      // The host's own flags, such as --input-type, are not meant for this program.
      execArgv: [],
      // Far less than the default, which ends the process if `ulimit -v` has no room for it.
      resourceLimits: { codeRangeSizeMb: 32 },
    });
    // An error that no one listens to would end the process.
    worker.on("error", () => undefined);
    await Promise.race([
      answerOf(worker),
      new Promise((_, giveUp) => (timer = setTimeout(giveUp, PATIENCE))),
    ]);
    return worker;
  } catch {
    void worker?.terminate();
    return undefined;
  } finally {
    clearTimeout(timer);
  }
}

export async function createPool(jobs: number | undefined, tasks: number): Promise<Pool> {
  const started = await Promise.all(
    Array.from({ length: Math.min(jobs ?? availableParallelism(), tasks) }, startWorker),
  );
  const idle = started.filter((worker) => worker !== undefined);
  if (idle.length === 0) return createLocalPool();
  const all = new Set(idle);
  const local = createLocalPool();
  let isClosed = false;
  return {
    capacity: idle.length,
    async run(task: Task) {
      // One that ran out of memory is replaced.
      const worker = idle.pop() ?? (await startWorker());
      if (!worker) return local.run(task);
      all.add(worker);
      if (isClosed) void worker.terminate();
      try {
        worker.postMessage(task);
        const outcome = await answerOf<Outcome>(worker);
        idle.push(worker);
        return outcome;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== "ERR_WORKER_OUT_OF_MEMORY") throw error;
        return blankOutcome("the worker ran out of memory; try a coarser grid or fewer steps");
      }
    },
    async close() {
      isClosed = true;
      await Promise.all([local.close(), ...[...all].map((worker) => worker.terminate())]);
    },
  };
}
