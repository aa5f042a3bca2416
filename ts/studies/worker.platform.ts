/** The program of a sweep's worker thread. Its first message says that it is there. */
import { parentPort } from "node:worker_threads";
import { perform, type Task } from "./outcome.js";

parentPort?.on("message", (task: Task) => {
  void perform(task).then((outcome) => parentPort?.postMessage(outcome));
});
parentPort?.postMessage("ready");
