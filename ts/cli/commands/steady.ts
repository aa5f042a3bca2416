/** `kinreact steady`. */
import { basename, join } from "node:path";
import { type Config, SolverError, type SteadyState, steadyState } from "../../index.js";
import { knownProfiles } from "../../simulation/currents.js";
import { type Flags, loadConfig } from "../arguments/load-config.js";
import {
  accuracyFields,
  type AccuracyFlags,
  accuracyRows,
  solveIfAsked,
  type Verdict,
} from "../runner/accuracy.js";
import {
  currentRows,
  describeDuration,
  describeProblem,
  describeWork,
  equilibriumRow,
  observableRows,
} from "../runner/summary.js";
import { writeWhole } from "../storage/disk.js";
import { writeFigures } from "../storage/figures.js";
import { claim, requireAvailable, requireFolderForNetcdf } from "../storage/folder.js";
import { interruption } from "../terminal/interruption.js";
import { labelled, warn } from "../terminal/text.js";

interface SteadyRecord {
  source: string;
  status: "done" | "failed";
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
  claim(folder, "steady", flags);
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

export async function printSteadyState(
  given: string | undefined,
  flags: Flags & AccuracyFlags,
): Promise<void> {
  const { source, config } = await loadConfig("steady", given, flags);
  const folder = flags.out;
  const start = performance.now();
  requireFolderForNetcdf(flags);
  if (folder !== undefined) requireAvailable(folder, "steady", flags);
  const verdict = await solveIfAsked(config, flags, true);
  const outcome = verdict && "state" in verdict.answer ? verdict.answer : await findState(config);
  const [steady, status] =
    outcome instanceof SolverError
      ? [outcome.partial, "failed" as const]
      : [outcome, "done" as const];
  const record = { source: basename(source), status, steady, verdict };
  const rows = summaryRows(record);
  if (steady.steady) rows.work += `, ${describeDuration(performance.now() - start)}`;
  warn(steady);
  if (folder !== undefined) {
    await writeFolder(folder, record, flags);
    rows.output = folder;
  }
  const text = labelled(`${source}: ${describeProblem(steady.config)}`, rows);
  if (outcome instanceof SolverError) {
    console.error(text);
    throw outcome;
  }
  console.log(flags.json ? JSON.stringify(summaryObject(record)) : text);
  if (verdict?.interruption) throw verdict.interruption;
}
