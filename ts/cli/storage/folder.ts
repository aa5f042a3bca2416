/** The folder of `--out`. A command replaces there only what the same command wrote. */
import { existsSync, mkdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { ConfigError, invalid, show } from "../../config/errors.js";
import type { ResolvedConfig } from "../../index.js";
import { curveNames } from "../../simulation/curves/times.js";
import { quoted } from "../terminal/quoting.js";
import { systemReason, verifyClaim } from "./disk.js";
import { lock, requireUnlocked } from "./lock.js";
import { type Command, type Entry, files, searchFiles, survey } from "./ownership.js";

interface Options {
  force?: boolean | undefined;
  /** False under `--no-figures`. */
  figures?: boolean | undefined;
  netcdf?: boolean | undefined;
  /** Whether the run has `observables`, and so a figure of them. */
  observes?: boolean | undefined;
  hasCurves?: boolean | undefined;
}

/** Which of the files that only some runs have this one will write. */
export function wantedFiles(config: ResolvedConfig): Options {
  return { observes: Boolean(config.observables), hasCurves: curveNames(config).length > 0 };
}

function unusable(folder: string, cause: unknown): ConfigError {
  const reason = systemReason(cause) ?? "it is no valid name";
  return invalid(
    "--out",
    `${show(folder)} cannot be used: ${reason}; choose another folder`,
    cause,
  );
}

function isSearch(name: string): boolean {
  return Object.values(searchFiles).includes(name);
}

function entriesOf(folder: string, command: Command): Entry[] {
  try {
    return existsSync(folder) ? survey(folder, command) : [];
  } catch (cause) {
    throw unusable(folder, cause);
  }
}

/** Refuses a folder in which the command would write over a user's file. */
export function requireNoneInTheWay(folder: string, command: Command, options: Options): void {
  const isWritten = ({ name, isFigure }: Entry): boolean => {
    if (name.endsWith(".nc")) return options.netcdf === true;
    if (name === files.curves) return options.hasCurves === true;
    return (
      !isFigure ||
      (options.figures !== false && (options.observes === true || !name.startsWith("observables.")))
    );
  };
  const foreign = entriesOf(folder, command).find((entry) => !entry.author && isWritten(entry));
  if (!foreign) return;
  throw invalid(
    "--out",
    `${show(folder)} already holds results (${foreign.name}) that "kinreact ${command}" did not ` +
      `write, and not even --force replaces those; move that file, or choose another folder`,
  );
}

/** The same, and one that holds the command's own results, unless those are to be replaced. */
export function requireFree(folder: string, command: Command, options: Options): void {
  requireNoneInTheWay(folder, command, options);
  const own = entriesOf(folder, command).flatMap(({ name, author }) =>
    author === command ? name : [],
  );
  if (options.force || own.length === 0) return;
  const resume = own.some((name) => name === files.checkpoint || isSearch(name))
    ? `go on with "kinreact resume ${quoted(folder)}", `
    : "";
  const cure = `${resume}choose another folder, or replace them with --force`;
  throw invalid("--out", `${show(folder)} already holds results (${own[0]}); ${cure}`);
}

export function requireFolderForNetcdf({ netcdf, out }: Options & { out?: string }): void {
  if (netcdf && out === undefined)
    throw invalid("--netcdf", "needs a folder to write to; add --out, as in --out results");
}

/** All that `claim` would refuse, before any work. */
export function requireAvailable(folder: string, command: Command, options: Options): void {
  requireUnlocked(folder, command);
  requireFree(folder, command, options);
}

/**
 * Node's own recursive mkdir never returns where a parent exists but takes no entries, as /proc.
 *
 * @param out The folder of `--out`, if that lies above.
 */
export function makeFolder(folder: string, out = folder): void {
  if (existsSync(folder)) return;
  if (dirname(folder) !== folder) makeFolder(dirname(folder), out);
  try {
    mkdirSync(folder);
  } catch (cause) {
    // Another process may have been first.
    if (!existsSync(folder)) throw unusable(out, cause);
  }
}

/** Removes what the command wrote; or all of that but its search; or its figures alone. */
export function clear(
  folder: string,
  command: Command,
  what: "all" | "results" | "figures" = "all",
): void {
  // The checkpoint goes first, so that it is never found with the snapshots of another run. Files
  // that others are known by go last, so that a kill leaves nothing that looks like the user's.
  const rank = (name: string): number =>
    name === files.checkpoint ? 0 : /\.(svg|json)$/.test(name) ? 2 : 1;
  const stale = entriesOf(folder, command)
    .filter(({ author, isFigure }) => author === command && (isFigure || what !== "figures"))
    .filter(({ name }) => what === "all" || !isSearch(name))
    .sort((a, b) => rank(a.name) - rank(b.name));
  verifyClaim();
  try {
    for (const { name } of stale) rmSync(join(folder, name), { force: true });
  } catch (cause) {
    throw unusable(folder, cause);
  }
}

/** Makes the folder, locks it until the process ends, and empties it of the command's results. */
export function claim(folder: string, command: Command, options: Options): void {
  makeFolder(folder);
  lock(folder, command);
  requireFree(folder, command, options);
  clear(folder, command);
}
