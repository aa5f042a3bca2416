/** `kinreact steady`. */
import { basename, join } from "node:path";
import { asksForAccuracy } from "../../config/method.js";
import { type Config, SolverError, type SteadyState, steadyState } from "../../index.js";
import { knownProfiles } from "../../simulation/currents.js";
import { type Flags, loadConfig } from "../arguments/load-config.js";
import { accuracyFields, accuracyRows, type Verdict } from "../runner/accuracy.js";
import {
  currentRows,
  describeDuration,
  describeWork,
  equilibriumRow,
  observableRows,
} from "../runner/summary.js";
import { describeMethod, describeProblem, titleOf } from "../runner/description.js";
import { writeWhole } from "../storage/disk.js";
import { writeFigures } from "../storage/figures.js";
import { claim, clear, requireAvailable, requireFolderForNetcdf } from "../storage/folder.js";
import { SearchFile, type SearchRequest } from "../storage/search-file.js";
import { interruption } from "../terminal/interruption.js";
import { labelled, warn } from "../terminal/text.js";

interface SteadyRecord {
  source: string;
  status: "done" | "interrupted" | "failed";
  steady: SteadyState;
  verdict: Verdict | undefined;
}

function summaryObject({ steady, verdict }: SteadyRecord): object {
  const { rhoInf, rhoGInf, currents, residual, relativeResidual, observables, stats, warnings } =
    steady;
  return {
    rhoInf,
    rhoGInf,
    currents,
    residual,
    relativeResidual,
    observables,
    ...accuracyFields(verdict),
    stats,
    warnings,
  };
}

function summaryRows({ steady, verdict }: SteadyRecord): Record<string, string> {
  const { config, currents, residual, relativeResidual, stats } = steady;
  return {
    ...accuracyRows(verdict, true),
    ...(verdict && { method: describeMethod(config) }),
    ...equilibriumRow(steady, verdict),
    ...currentRows(steady, currents, verdict),
    ...observableRows(steady, verdict),
    residual: `${residual.toExponential(1)}, or ${relativeResidual.toExponential(1)} of the largest terms`,
    work: steady.steady ? describeWork(config, stats) : "none, since the state is uniform",
  };
}

async function writeFolder(folder: string, record: SteadyRecord, flags: Flags): Promise<void> {
  const { source, status, steady } = record;
  const [{ csvChunks }, { npzChunks }, { writeSummary }] = await Promise.all([
    import("../../formats/csv-output.js"),
    import("../../formats/npz.js"),
    import("../storage/summary-file.js"),
  ]);
  const { x, xWeights, state, config } = steady;
  const { currentF, currentG } = knownProfiles(steady, state);
  writeWhole(
    join(folder, "steady.csv"),
    csvChunks({ x, xWeights, rhoF: state.rhoF, rhoG: state.rhoG, currentF, currentG }),
  );
  writeWhole(join(folder, "steady.npz"), npzChunks(steady, undefined));
  if (flags.netcdf) (await import("../storage/netcdf-file.js")).writeNetcdf(folder, steady);
  writeSummary(join(folder, "steady.json"), { status, source, ...summaryObject(record) }, config);
  if (!flags.figures) return;
  const { createSteadyReport } = await import("../runner/report.js");
  const { figures, html } = createSteadyReport(
    source,
    steady,
    summaryRows(record),
    status === "failed",
  );
  writeWhole(join(folder, "steady.html"), [html]);
  await writeFigures(folder, figures);
}

/** The state, or the error that holds the best one. */
async function findState(config: Config): Promise<SteadyState | SolverError<SteadyState>> {
  const { signal, release } = interruption();
  return steadyState(config, { signal })
    .catch((error: unknown) => {
      if (error instanceof SolverError) return error as SolverError<SteadyState>;
      throw error;
    })
    .finally(release);
}

/** @param flags Their folder must be ready. */
async function report(record: SteadyRecord, milliseconds: number, flags: Flags): Promise<void> {
  const { source, status, steady } = record;
  const rows = summaryRows(record);
  if (steady.steady) rows.work += `, ${describeDuration(milliseconds)}`;
  warn(steady);
  if (flags.out !== undefined) {
    await writeFolder(flags.out, { ...record, source: basename(source) }, flags);
    rows.output = flags.out;
  }
  const text = labelled(titleOf(source, steady.config, record.verdict, describeProblem), rows);
  if (status === "failed") console.error(text);
  else console.log(flags.json ? JSON.stringify(summaryObject(record)) : text);
}

/** A steady state to an accuracy, new or resumed. */
export async function solveSteady(
  request: SearchRequest,
  flags: Flags,
  file?: SearchFile,
): Promise<void> {
  const { source, netcdf = false } = request;
  const { searchAndReport } = await import("../runner/search.js");
  return searchAndReport("steady", request, file, (verdict) => {
    if (file) clear(file.folder, "steady", "results");
    const status = verdict.isInterrupted ? "interrupted" : "done";
    const record = { source, status, steady: verdict.answer, verdict } as const;
    return report(record, verdict.milliseconds, {
      ...flags,
      netcdf,
      ...(file && { out: file.folder }),
    });
  });
}

export async function printSteadyState(given: string | undefined, flags: Flags): Promise<void> {
  const { source, config } = await loadConfig("steady", given, flags);
  const { out: folder, budget, netcdf } = flags;
  const start = performance.now();
  requireFolderForNetcdf(flags);
  if (folder !== undefined) requireAvailable(folder, "steady", flags);
  const claimFolder = (): void => {
    if (folder !== undefined) claim(folder, "steady", flags);
  };
  if (asksForAccuracy(config)) {
    const request = { source, config, budget, netcdf };
    const file =
      folder === undefined ? undefined : new SearchFile(folder, "steady", request, claimFolder);
    return solveSteady(request, flags, file);
  }
  const outcome = await findState(config);
  const milliseconds = performance.now() - start;
  claimFolder();
  const hasFailed = outcome instanceof SolverError;
  const steady = hasFailed ? outcome.partial : outcome;
  const status = hasFailed ? "failed" : "done";
  await report({ source, status, steady, verdict: undefined }, milliseconds, flags);
  if (hasFailed) throw outcome;
}
