/** `kinreact steady`. */
import { basename, join } from "node:path";
import { diagnostics, SolverError, type SteadyState, steadyState } from "../../index.js";
import { type Flags, loadConfig } from "../arguments/load-config.js";
import {
  currentRows,
  describeDuration,
  describeProblem,
  describeWork,
  equilibriumRow,
} from "../runner/summary.js";
import { writeWhole } from "../storage/disk.js";
import { writeFigures } from "../storage/figures.js";
import { claim, requireAvailable } from "../storage/folder.js";
import { interruption } from "../terminal/interruption.js";
import { labelled, warn } from "../terminal/text.js";

interface SteadyRecord {
  source: string;
  status: "done" | "failed";
  steady: SteadyState;
}

function summaryObject({
  rhoInf,
  rhoGInf,
  currents,
  residual,
  stats,
  warnings,
}: SteadyState): object {
  return { rhoInf, rhoGInf, currents, residual, stats, warnings };
}

function summaryRows(steady: SteadyState): Record<string, string> {
  const { config, currents, residual, stats } = steady;
  return {
    ...equilibriumRow(steady),
    ...currentRows(config, currents),
    residual: residual.toExponential(1),
    work: steady.steady ? describeWork(config, stats) : "none, since the state is uniform",
  };
}

async function writeFolder(
  folder: string,
  { source, status, steady }: SteadyRecord,
  flags: Flags,
): Promise<void> {
  const [{ csvChunks }, { formatNpz }, { writeSummary }] = await Promise.all([
    import("../../formats/csv-output.js"),
    import("../../formats/npz.js"),
    import("../storage/summary-file.js"),
  ]);
  const { x, xWeights, state, config } = steady;
  const { currentF, currentG } = diagnostics.moments(steady, state);
  claim(folder, "steady", flags);
  writeWhole(
    join(folder, "steady.csv"),
    csvChunks({ x, xWeights, rhoF: state.rhoF, rhoG: state.rhoG, currentF, currentG }),
  );
  writeWhole(join(folder, "steady.npz"), [await formatNpz(steady)]);
  writeSummary(join(folder, "steady.json"), { status, source, ...summaryObject(steady) }, config);
  if (!flags.figures) return;
  const { createSteadyReport } = await import("../runner/report.js");
  const { figures, html } = createSteadyReport(
    source,
    steady,
    summaryRows(steady),
    status === "failed",
  );
  writeWhole(join(folder, "steady.html"), [html]);
  await writeFigures(folder, figures);
}

export async function printSteadyState(given: string | undefined, flags: Flags): Promise<void> {
  const { source, config } = await loadConfig("steady", given, flags);
  const folder = flags.out;
  if (folder !== undefined) requireAvailable(folder, "steady", flags);
  const [{ signal, release }, start] = [interruption(), performance.now()];
  const outcome = await steadyState(config, { signal })
    .catch((error: unknown) => {
      if (error instanceof SolverError) return error as SolverError<SteadyState>;
      throw error;
    })
    .finally(release);
  const [steady, status] =
    outcome instanceof SolverError
      ? [outcome.partial, "failed" as const]
      : [outcome, "done" as const];
  const rows = summaryRows(steady);
  if (steady.steady) rows.work += `, ${describeDuration(performance.now() - start)}`;
  warn(steady);
  if (folder !== undefined) {
    await writeFolder(folder, { source: basename(source), status, steady }, flags);
    rows.output = folder;
  }
  const text = labelled(`${source}: ${describeProblem(steady.config)}`, rows);
  if (outcome instanceof SolverError) {
    console.error(text);
    throw outcome;
  }
  console.log(flags.json ? JSON.stringify(summaryObject(steady)) : text);
}
