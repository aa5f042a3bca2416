/** The search for an accuracy, from its start or from where it was stopped. */
import type { Finding, SearchOptions, SoFar } from "../../accuracy/finding.js";
import type { Answers } from "../../answers/solve.js";
import { AbortError, searchFor } from "../../index.js";
import type { SearchFile, SearchRequest } from "../storage/search-file.js";
import { interruption } from "../terminal/interruption.js";
import { Progress } from "../terminal/progress.js";
import { quoted } from "../terminal/quoting.js";

export interface SearchOutcome<Answer> extends Finding<Answer> {
  isInterrupted: boolean;
  milliseconds: number;
}

/**
 * Searches, and hands the answer over; after Ctrl-C, the best one so far.
 * @param file Keeps the search until the answer is safe. Only with it does the outcome hold the snapshots and a checkpoint.
 */
export async function searchAndReport<Kind extends keyof Answers>(
  kind: Kind,
  { config, budget, count }: SearchRequest & { count?: number },
  file: SearchFile | undefined,
  report: (outcome: SearchOutcome<Answers[Kind]>) => Promise<void>,
): Promise<void> {
  const start = performance.now();
  const { signal, release } = interruption();
  const bar = new Progress();
  const onProgress: SearchOptions["onProgress"] = ({ run, progress, config: { grid } }) => {
    bar.update(progress, () => `run ${run}, on ${grid.nx} × ${grid.nv}`);
  };
  const options = { budget, ...(count && { count }), signal, onProgress };
  const kept = { keepsSnapshots: !!file, keepsCheckpoint: !!file, journal: file };
  const ending = await searchFor(kind, config, { ...options, ...kept })
    .catch((error: unknown) => {
      if (error instanceof AbortError) return error as AbortError<SoFar<Answers[Kind]>>;
      throw error;
    })
    .finally(() => {
      bar.stop();
      release();
    });
  const isInterrupted = ending instanceof AbortError;
  const finding = isInterrupted ? ending.partial.best : ending;
  if (finding) await report({ ...finding, isInterrupted, milliseconds: performance.now() - start });
  if (!isInterrupted) return file?.remove();
  if (file?.isBegun) ending.message += `\nGo on with: kinreact resume ${quoted(file.folder)}`;
  throw ending;
}
