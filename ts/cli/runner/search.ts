/** The search behind `--accuracy`, from its start or from where it was stopped. */
import { AbortError } from "../../index.js";
import { type Finding, searchFor, type SolveOptions } from "../../studies/accuracy/solve.js";
import type { SearchCommand, SearchFile, SearchRequest } from "../storage/search-file.js";
import { interruption } from "../terminal/interruption.js";
import { Progress } from "../terminal/progress.js";
import { quoted } from "../terminal/quoting.js";

export interface SearchOutcome extends Finding {
  isInterrupted: boolean;
  milliseconds: number;
}

/**
 * Searches, and hands the answer over; after Ctrl-C, the best one so far.
 * @param file Keeps the search until the answer is safe. Only with it does the outcome hold the snapshots and a checkpoint.
 */
export async function searchAndReport(
  command: SearchCommand,
  { config, accuracy, budget }: SearchRequest,
  file: SearchFile | undefined,
  report: (outcome: SearchOutcome) => Promise<void>,
): Promise<void> {
  const start = performance.now();
  const { signal, release } = interruption();
  const bar = new Progress();
  const onProgress: SolveOptions["onProgress"] = ({ run, progress, config: { grid } }) => {
    bar.update(progress, () => `run ${run}, on ${grid.nx} × ${grid.nv}`);
  };
  const options = { accuracy, budget, steady: command === "steady", signal, onProgress };
  const kept = { keepsSnapshots: !!file, keepsCheckpoint: !!file, journal: file };
  const ending = await searchFor(config, options, kept)
    .catch((error: unknown) => {
      if (error instanceof AbortError) return error as AbortError<Finding | undefined>;
      throw error;
    })
    .finally(() => {
      bar.stop();
      release();
    });
  const isInterrupted = ending instanceof AbortError;
  const finding = isInterrupted ? ending.partial : ending;
  if (finding) await report({ ...finding, isInterrupted, milliseconds: performance.now() - start });
  if (!isInterrupted) return file?.remove();
  if (file?.isBegun) ending.message += `\nGo on with: kinreact resume ${quoted(file.folder)}`;
  throw ending;
}
