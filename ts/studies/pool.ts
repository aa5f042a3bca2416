/** Where the runs of a sweep take place. */
import { TimeSlice } from "../simulation/time-slice.js";
import { type Outcome, perform, type Task } from "./outcome.js";

export interface Pool {
  /** How many tasks to have under way at once. */
  capacity: number;
  run(task: Task): Promise<Outcome>;
  /** Rejects the tasks that are under way. */
  close(): Promise<void>;
}

/** One run after another, on the caller's thread. */
export function createLocalPool(): Pool {
  const controller = new AbortController();
  const slice = new TimeSlice();
  return {
    capacity: 1,
    async run(task) {
      if (slice.isOver) await slice.next();
      return perform(task, controller.signal);
    },
    close() {
      controller.abort();
      return Promise.resolve();
    },
  };
}
