// `kinreact sweep` on one worker and on two, from the start of the command to its table and figure.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { run } from "../../scripts/process.mjs";
import { race } from "./timing.mjs";

const command =
  "dist/cli.js sweep test3 --vary grid.length=1:100:40:log lambda=6:12:25 --modes 0,1,2";

export async function raceSweep() {
  const folder = mkdtempSync(join(tmpdir(), "kinreact-bench-"));
  /** @type {Set<string>} */
  const tables = new Set();
  /** @param {number} jobs */
  const contender = (jobs) => async () => {
    const args = [...command.split(" "), "--jobs", String(jobs), "--out", folder, "--force"];
    const start = performance.now();
    run(process.execPath, args, { stdio: ["ignore", "ignore", "inherit"] });
    const milliseconds = performance.now() - start;
    tables.add(readFileSync(join(folder, "sweep.csv"), "utf8"));
    return { milliseconds };
  };
  try {
    const timings = await race({ "two workers": contender(2), "one worker": contender(1) });
    if (tables.size !== 1) throw new Error("the sweeps disagree");
    return timings;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
