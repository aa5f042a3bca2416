/** The folder of `--out`, and the names of what the commands put there. */
import { existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { ConfigError, show } from "../../config/errors.js";
import { systemReason, writeWhole } from "./disk.js";

export const files = {
  checkpoint: "checkpoint.bin",
  snapshots: "snapshots.bin",
  summary: "summary.json",
  history: "history.csv",
  solution: "solution.npz",
  report: "report.html",
  eigenvalues: "spectrum.csv",
  rates: "spectrum.json",
  index: "index.html",
};

const figurePattern = /^(phase-space|densities|decay|entropies|spectrum|figure-[1-8])\.(svg|png)$/;

/** The folder within that of a sweep, where its runs are recorded. */
export const JOURNALS = "sweep-runs";

/** Whether a command counts a name among its results. Studies leave a run's alone, and each other's. */
type Ownership = (name: string) => boolean;

const runFiles: Ownership = (name) =>
  Object.values(files).includes(name) || figurePattern.test(name);
export const runFigures: Ownership = (name) =>
  name === files.report || (figurePattern.test(name) && !name.startsWith("figure"));
export const convergenceFiles: Ownership = (name) => /^convergence\.(csv|json|svg|png)$/.test(name);
export const sweepFiles: Ownership = (name) =>
  name === JOURNALS || /^sweep\.(csv|svg|png)$/.test(name);

/** A path as it must be typed into a shell. */
export function quoted(path: string): string {
  const plain = path.startsWith("-") ? `./${path}` : path;
  return /^[\w./+:,@-]+$/.test(plain) ? plain : `'${plain.replaceAll("'", `'\\''`)}'`;
}

function unusable(folder: string, cause: unknown): ConfigError {
  const reason = systemReason(cause) ?? "it is no valid name";
  return new ConfigError(
    "--out",
    `--out ${show(folder)} cannot be used: ${reason}; choose another folder`,
    { cause },
  );
}

/** Refuses a folder with results in it, before any work. Other files there are never touched. */
export function requireFree(folder: string, force = false, isResult = runFiles): void {
  let found: string[];
  try {
    found = existsSync(folder) ? readdirSync(folder).filter(isResult) : [];
  } catch (cause) {
    throw unusable(folder, cause);
  }
  if (force || found.length === 0) return;
  const resume = found.includes(files.checkpoint)
    ? `go on with "kinreact resume ${quoted(folder)}", `
    : "";
  const cure = `${resume}choose another folder, or replace them with --force`;
  throw new ConfigError(
    "--out",
    `--out ${show(folder)} already holds results (${found[0]}); ${cure}`,
  );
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

/** Makes the folder, and empties it of results. */
export function clear(folder: string, isResult = runFiles): void {
  makeFolder(folder);
  try {
    const stale = readdirSync(folder).filter((name) => isResult(name.replace(/\.tmp$/, "")));
    // The checkpoint goes first, so that it is never found with the snapshots of another run.
    stale.sort((a, b) => Number(b === files.checkpoint) - Number(a === files.checkpoint));
    for (const name of stale)
      rmSync(join(folder, name), { force: true, recursive: name === JOURNALS });
  } catch (cause) {
    throw unusable(folder, cause);
  }
}

/** Each figure as SVG and as PNG. */
export async function writeFigures(folder: string, figures: Record<string, string>): Promise<void> {
  const { toPng } = await import("../../plot/platform.js");
  for (const [name, svg] of Object.entries(figures)) {
    writeWhole(join(folder, `${name}.svg`), [svg]);
    writeWhole(join(folder, `${name}.png`), [await toPng(svg)]);
  }
}
