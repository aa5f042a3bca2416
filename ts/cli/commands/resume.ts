/** `kinreact resume`. */
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { ConfigError, show } from "../../config/errors.js";
import { isRecord } from "../../config/validate.js";
import { unpack } from "../../simulation/checkpoint/container.js";
import { type RestoreOptions, restoreSimulation } from "../../index.js";
import { unchangeable } from "../../simulation/extension.js";
import type { Verdict } from "../runner/accuracy.js";
import type { OutputOptions } from "../runner/result-writer.js";
import type { RunRecord } from "../runner/summary.js";
import { runToEnd, SnapshotQueue, readInterval, type RunFlags } from "../runner/run-to-end.js";
import { requireNoneInTheWay } from "../storage/folder.js";
import { lock, requireUnlocked } from "../storage/lock.js";
import { files, survey } from "../storage/ownership.js";
import { applyOverride } from "../arguments/overrides.js";
import { readBytes } from "../storage/read-bytes.js";
import { splitArguments } from "../arguments/load-config.js";

/** Empty if the summary is lost or damaged, since the checkpoint is enough to go on. */
function readSummary(folder: string): Record<string, unknown> {
  try {
    const summary: unknown = JSON.parse(readFileSync(join(folder, files.summary), "utf8"));
    return isRecord(summary) ? summary : {};
  } catch {
    return {};
  }
}

/** The name under which the run began, and the verdict on its accuracy, if its summary still tells. */
function originOf(
  folder: string,
  summary: Record<string, unknown>,
  isUnchanged: boolean,
): Pick<RunRecord, "source" | "verdict"> {
  const isKnown =
    isUnchanged &&
    isRecord(summary.error) &&
    [summary.overridden, summary.warnings].every(Array.isArray);
  const source = typeof summary.source === "string" ? summary.source : basename(folder);
  if (!isKnown) return { source };
  const answer = summary as unknown as Verdict["answer"];
  const uncertainties = isRecord(summary.uncertainties) ? summary.uncertainties : {};
  return { source, verdict: { answer, uncertainties: uncertainties as Verdict["uncertainties"] } };
}

/** What the run was asked for before it stopped. */
function earlierOptions(folder: string, { flags }: Record<string, unknown>): OutputOptions {
  const { netcdf, checkpointEvery } = isRecord(flags) ? flags : {};
  // A file that is there would no longer match the others, unless it is written again.
  const hasNetcdf = survey(folder, "run").some(
    ({ name, author }) => name === files.netcdf && author === "run",
  );
  return {
    netcdf: netcdf === true || hasNetcdf || undefined,
    checkpointEvery: typeof checkpointEvery === "number" ? checkpointEvery : undefined,
  };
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
  lock(folder, "run");
  const bytes = await readBytes(path, 2 ** 31, "run again with fewer steps");
  const queue = new SnapshotQueue();
  const simulation = await restoreSimulation(bytes, {
    time: time as RestoreOptions["time"],
    onSnapshot: queue.onSnapshot,
  });
  const summary = readSummary(folder);
  const earlier = earlierOptions(folder, summary);
  const netcdf = flags.netcdf ?? earlier.netcdf;
  const checkpointEvery = seconds ?? earlier.checkpointEvery;
  requireNoneInTheWay(folder, "run", {
    ...flags,
    netcdf,
    observes: Boolean(simulation.config.observables),
  });
  const { snapshotCount } = unpack(bytes).header as { snapshotCount: number };
  const writer = await queue.open(folder, simulation, snapshotCount, { netcdf, checkpointEvery });
  return runToEnd(originOf(folder, summary, settings.length === 0), simulation, flags, writer);
}
