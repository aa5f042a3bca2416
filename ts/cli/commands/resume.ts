/** `kinreact resume`. */
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { ConfigError, invalid, show } from "../../config/errors.js";
import { withoutMethod } from "../../config/method.js";
import { isRecord } from "../../config/validate.js";
import { unpack } from "../../simulation/checkpoint/container.js";
import type { Past } from "../../simulation/simulation.js";
import { type RestoreOptions, restoreSimulation } from "../../index.js";
import { extend, requireExtension, unchangeable } from "../../simulation/extension.js";
import type { Verdict } from "../runner/accuracy.js";
import type { OutputOptions } from "../runner/result-writer.js";
import type { RunRecord } from "../runner/summary.js";
import { runToEnd, SnapshotQueue, readInterval, type RunFlags } from "../runner/run-to-end.js";
import { requireNoneInTheWay, wantedFiles } from "../storage/folder.js";
import { lock, requireUnlocked } from "../storage/lock.js";
import { files, searchFiles, survey } from "../storage/ownership.js";
import { applyOverride } from "../arguments/overrides.js";
import { readBytes } from "../storage/read-bytes.js";
import type { SearchCommand, SearchRequest } from "../storage/search-file.js";
import { splitArguments } from "../arguments/load-config.js";

const searchCommands = Object.keys(searchFiles) as SearchCommand[];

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
): Pick<RunRecord, "source" | "verdict"> {
  const isKnown =
    isRecord(summary.error) && [summary.overridden, summary.warnings].every(Array.isArray);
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

/** Goes on with a search that was stopped. Trials that the changes leave as they were are not taken again. */
async function resumeSearch(
  folder: string,
  command: SearchCommand,
  time: unknown,
  flags: RunFlags,
): Promise<void> {
  lock(folder, command);
  const { SearchFile } = await import("../storage/search-file.js");
  const file = await SearchFile.read(folder, command);
  const { config, budget, netcdf } = file.request;
  file.request = {
    ...file.request,
    config:
      time === undefined
        ? config
        : { ...config, time: { ...config.time, ...requireExtension(time) } },
    budget: flags.budget ?? budget,
    netcdf: flags.netcdf ?? netcdf,
  };
  requireNoneInTheWay(folder, command, { ...flags, netcdf: file.request.netcdf });
  if (command === "steady")
    return (await import("./steady.js")).solveSteady(file.request, flags, file);
  return (await import("../runner/solve-run.js")).solveRun(file.request, flags, file);
}

/** The grid of an answer serves the times that it was chosen for, and no others. The old answer stays until there is a new one. */
async function searchAgain(folder: string, request: SearchRequest, flags: RunFlags): Promise<void> {
  const [{ SearchFile }, { solveRun }] = await Promise.all([
    import("../storage/search-file.js"),
    import("../runner/solve-run.js"),
  ]);
  return solveRun(request, flags, new SearchFile(folder, "run", request));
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
  // A setting is meant for the run, if the folder holds one beside a steady state.
  const commands = settings.length > 0 && existsSync(path) ? ["run" as const] : searchCommands;
  const unfinished = commands.find((command) => existsSync(join(folder, searchFiles[command])));
  if (unfinished) return resumeSearch(folder, unfinished, time, flags);
  requireUnlocked(folder, "run");
  if (!existsSync(path)) {
    throw new ConfigError(
      "",
      `${show(folder)} holds no ${files.checkpoint}; name a folder that "kinreact run --out" wrote`,
    );
  }
  lock(folder, "run");
  const bytes = await readBytes(path, 2 ** 31, "run again with fewer steps");
  const summary = readSummary(folder);
  const origin = originOf(folder, summary);
  const { budget } = flags;
  const verdict = settings.length > 0 || budget !== undefined ? origin.verdict : undefined;
  const queue = new SnapshotQueue();
  const simulation = await restoreSimulation(bytes, {
    // The library would search too, but not so that it could be resumed.
    time: verdict ? undefined : (time as RestoreOptions["time"]),
    onSnapshot: queue.onSnapshot,
  });
  const earlier = earlierOptions(folder, summary);
  const netcdf = flags.netcdf ?? earlier.netcdf;
  const checkpointEvery = seconds ?? earlier.checkpointEvery;
  const past = unpack(bytes).header as Pick<Past, "clock" | "snapshotCount">;
  const config =
    verdict && time ? extend(simulation.config, past, requireExtension(time)) : simulation.config;
  requireNoneInTheWay(folder, "run", { ...flags, netcdf, ...wantedFiles(config) });
  if (verdict) {
    simulation.dispose();
    const problem = { ...withoutMethod(config), accuracy: verdict.answer.accuracy };
    return searchAgain(folder, { source: origin.source, config: problem, budget, netcdf }, flags);
  }
  if (budget !== undefined) {
    const fault = `= ${show(budget)} limits the search for an accuracy, and this run had none`;
    throw invalid("--budget", `${fault}; leave it out`);
  }
  const writer = await queue.open(folder, simulation, past.snapshotCount, {
    netcdf,
    checkpointEvery,
  });
  return runToEnd(origin, simulation, flags, writer);
}
