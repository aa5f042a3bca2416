/** `kinreact resume`. */
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { ConfigError, show } from "../../config/errors.js";
import { isRecord } from "../../config/validate.js";
import { unpack } from "../../simulation/checkpoint/container.js";
import { type RestoreOptions, restoreSimulation } from "../../index.js";
import { unchangeable } from "../../simulation/extension.js";
import type { Verdict } from "../runner/accuracy.js";
import type { RunRecord } from "../runner/summary.js";
import { runToEnd, SnapshotQueue, readInterval, type RunFlags } from "../runner/run-to-end.js";
import { requireNoneInTheWay } from "../storage/folder.js";
import { Lock, requireUnlocked } from "../storage/lock.js";
import { files, survey } from "../storage/ownership.js";
import { applyOverride } from "../arguments/overrides.js";
import { readBytes } from "../storage/read-bytes.js";
import { splitArguments } from "../arguments/load-config.js";

/** The name under which the run began, and the verdict on its accuracy, if its summary still tells. */
function originOf(folder: string, isUnchanged: boolean): Pick<RunRecord, "source" | "verdict"> {
  try {
    const summary = JSON.parse(readFileSync(join(folder, files.summary), "utf8")) as Verdict & {
      source?: unknown;
    };
    const isKnown =
      isUnchanged &&
      isRecord(summary.error) &&
      [summary.overridden, summary.warnings].every(Array.isArray);
    const source = typeof summary.source === "string" ? summary.source : basename(folder);
    return { source, verdict: isKnown ? summary : undefined };
  } catch {
    return { source: basename(folder) };
  }
}

export async function resume(given: string | undefined, flags: RunFlags): Promise<void> {
  const { source, settings } = splitArguments(
    given,
    flags,
    "name the folder of a run, as in: kinreact resume results",
  );
  const folder = basename(source) === files.checkpoint ? dirname(source) : source;
  const seconds = readInterval(flags);
  const { time, ...others } = settings.reduce(applyOverride, {});
  const stranger = Object.keys(others).at(0);
  if (stranger !== undefined) throw unchangeable(stranger);
  const path = join(folder, files.checkpoint);
  requireUnlocked(folder, "run");
  if (!existsSync(path)) {
    throw new ConfigError(
      "",
      `${show(folder)} holds no ${files.checkpoint}; name a folder that "kinreact run --out" wrote`,
    );
  }
  const lock = new Lock(folder, "run");
  const bytes = await readBytes(path, 2 ** 31, "run again with fewer steps");
  const queue = new SnapshotQueue();
  const simulation = await restoreSimulation(bytes, {
    time: time as RestoreOptions["time"],
    onSnapshot: queue.onSnapshot,
  });
  // One that is there would no longer match the other files.
  const netcdf =
    flags.netcdf ??
    survey(folder, "run").some(({ name, author }) => name === files.netcdf && author);
  requireNoneInTheWay(folder, "run", {
    ...flags,
    netcdf,
    observes: Boolean(simulation.config.observables),
  });
  const { snapshotCount } = unpack(bytes).header as { snapshotCount: number };
  const writer = await queue.open(folder, lock, simulation, snapshotCount, seconds);
  return runToEnd(
    originOf(folder, settings.length === 0),
    simulation,
    { ...flags, netcdf },
    writer,
  );
}
