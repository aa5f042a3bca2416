/** What `run --out` and `resume` keep in their folder. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { brief } from "../../config/errors.js";
import { csvChunks } from "../../formats/csv-output.js";
import { npzChunks } from "../../formats/npz.js";
import { type StateList, withFinal } from "../../formats/solution.js";
import { type Result, saveSimulation, type Simulation, type State } from "../../index.js";
import { gridFor } from "../../model/grid.js";
import { MOST_STATES } from "../../plot/states.js";
import { pickEvenly } from "../../plot/thinning.js";
import { curveNames } from "../../simulation/curves/times.js";
import { withDensities } from "../../simulation/states.js";
import type { Flags } from "../arguments/load-config.js";
import { writeWhole } from "../storage/disk.js";
import { FigureWriter } from "../storage/figures.js";
import { clear } from "../storage/folder.js";
import { files } from "../storage/ownership.js";
import { quoted } from "../terminal/quoting.js";
import type { SnapshotFile } from "../storage/snapshot-file.js";
import { writeSummary } from "../storage/summary-file.js";
import { rateToDraw } from "./rates.js";
import { type RunRecord, summaryObject } from "./summary.js";

/** By default checkpoints come this many seconds apart, or so far that they take 5% of the time. */
const INTERVAL = 2;

/** The flags that `resume` takes over from the summary of an unfinished run. */
export interface OutputOptions {
  netcdf?: boolean | undefined;
  /** In seconds. */
  checkpointEvery?: number | undefined;
}

export class ResultWriter {
  private savedTime: number | undefined;
  private due = 0;

  constructor(
    readonly folder: string,
    private readonly snapshots: SnapshotFile,
    private readonly options: OutputOptions,
  ) {}

  checkpoint(simulation: Simulation): void {
    const start = performance.now();
    this.snapshots.flush();
    writeWhole(join(this.folder, files.checkpoint), [saveSimulation(simulation)]);
    this.savedTime = simulation.t;
    const now = performance.now();
    const { checkpointEvery } = this.options;
    const usual = Math.max(1000 * INTERVAL, 20 * (now - start));
    this.due = now + (checkpointEvery === undefined ? usual : 1000 * checkpointEvery);
  }

  checkpointIfDue(simulation: Simulation): void {
    if (performance.now() >= this.due) this.checkpoint(simulation);
  }

  /** For the message of a run that stopped. */
  describeCheckpoint(canGoOn: boolean): string {
    if (this.savedTime === undefined) return "No new checkpoint was written.";
    const kept = `The last good checkpoint, at t = ${brief(this.savedTime)}, is in ${this.folder}.`;
    return canGoOn ? `${kept} Go on with: kinreact resume ${quoted(this.folder)}` : kept;
  }

  writeSummary(record: RunRecord): void {
    const { status, source, result } = record;
    writeSummary(
      join(this.folder, files.summary),
      {
        status,
        source,
        ...(curveNames(result.config).length > 0 && { curves: files.curves }),
        ...(status !== "done" && { flags: this.options }),
        ...summaryObject(record),
      },
      result.config,
    );
  }

  writeSeries({ config, history, curves }: Result): void {
    writeWhole(join(this.folder, files.history), csvChunks(history));
    if (curveNames(config).length > 0)
      writeWhole(join(this.folder, files.curves), csvChunks(curves));
  }

  /** Gives the error that left the PNG files out, if the machine had no memory for them. */
  async writeSolution(
    record: RunRecord,
    { figures: withFigures }: Flags,
  ): Promise<Error | undefined> {
    const { result } = record;
    const states = withFinal(this.snapshots.list(), result.final);
    writeWhole(join(this.folder, files.solution), npzChunks(result, states));
    if (this.options.netcdf)
      (await import("../storage/netcdf-file.js")).writeNetcdf(this.folder, result, states);
    // Figures of an earlier end would no longer match the data.
    clear(this.folder, "run", "figures");
    const figures = withFigures ? await this.writeReport(record, states) : undefined;
    this.snapshots.remove();
    try {
      await figures?.finish();
      return undefined;
    } catch (error) {
      if (!(error instanceof Error && error.name === "MachineError")) throw error;
      error.message += `\nAll else is written. Then draw the PNG files with: kinreact resume ${quoted(this.folder)}`;
      return error;
    }
  }

  /** The PNG files are then still being drawn. */
  private async writeReport(record: RunRecord, states: StateList): Promise<FigureWriter> {
    const { result } = record;
    const grid = gridFor(result.config);
    const snapshots = pickEvenly([...states.times.entries()], MOST_STATES).map(([n, t]): State => {
      const f = states.read(n, 0);
      const g = states.read(n, 1);
      const perturbation = result.final.perturbation && {
        f: states.read(n, 2),
        g: states.read(n, 3),
      };
      return { ...withDensities({ f, g }, grid, t), ...(perturbation && { perturbation }) };
    });
    const [{ plotAll }, { createReport }] = await Promise.all([
      import("../../plot/all.js"),
      import("./report.js"),
    ]);
    const writer = new FigureWriter(this.folder);
    const figures = {} as Record<string, string>;
    for (const [name, svg] of plotAll(
      { ...result, snapshots },
      record.spectrum,
      rateToDraw(record),
    )) {
      figures[name] = svg;
      // A figure that is still there is that of `kinreact spectrum`. The report has this run's.
      if (!existsSync(join(this.folder, `${name}.svg`))) await writer.add(name, svg);
    }
    writeWhole(join(this.folder, files.report), [createReport(record, figures).html]);
    return writer;
  }
}
