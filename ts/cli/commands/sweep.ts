/** `kinreact sweep`. */
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { invalid, show } from "../../config/errors.js";
import { limits } from "../../config/limits.js";
import { isLackOfMemory } from "../../config/machine.js";
import { csvChunks } from "../../formats/csv-output.js";
import { sweepColumns } from "../../formats/study-tables.js";
import { AbortError } from "../../index.js";
import { configOf, resolveAxes, runCount } from "../../studies/axes.js";
import { blankOutcome, type Outcome } from "../../studies/outcome.js";
import { gather, type SweepPlan, planSweep, type Sweep, takeRuns } from "../../studies/sweep.js";
import { rationAddresses } from "../storage/address-space.js";
import { writeWhole } from "../storage/disk.js";
import { writeFigures } from "../storage/figures.js";
import { SweepFiles } from "../arguments/sweep-files.js";
import { SweepJournal } from "../storage/sweep-journal.js";
import { readInteger, readModes } from "../arguments/integers.js";
import { Progress } from "../terminal/progress.js";
import { type Flags, readConfig } from "../arguments/load-config.js";
import { interruption } from "../terminal/interruption.js";
import { counted, labelled, warn } from "../terminal/text.js";
import { readVary } from "../arguments/vary.js";

export interface SweepFlags extends Flags {
  out: string;
  vary: string[];
  together?: string[];
  jobs?: string;
  shard?: string;
  modes?: string;
  spectrumOnly?: boolean;
  steady?: boolean;
}

const TABLE = "sweep.csv";

/** A shard takes every Nth run, so that slow and fast runs are shared evenly. */
function readShard({ shard, force }: SweepFlags): (index: number) => boolean {
  if (shard === undefined) return () => true;
  const [, place = NaN, count = NaN] = /^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(shard)?.map(Number) ?? [];
  if (!(place >= 1 && place <= count)) {
    throw invalid("--shard", `must be I/N with I from 1 to N, as in 1/4, got ${show(shard)}`);
  }
  if (force) {
    throw invalid(
      "--force",
      `would delete the work of the other shards of ${shard}; empty the folder first`,
    );
  }
  return (index) => index % count === place - 1;
}

async function takeMissing(
  plan: SweepPlan,
  missing: number[],
  journal: SweepJournal,
  jobs?: number,
): Promise<void> {
  const { signal, release } = interruption();
  const bar = new Progress();
  let done = 0;
  await takeRuns(plan, missing, { jobs, signal }, (index, outcome) => {
    journal.add(index, outcome);
    bar.update(++done / missing.length, () => `${done} of ${missing.length} runs`);
  }).finally(() => {
    bar.stop();
    release();
  });
  if (done === missing.length) return;
  const message = `the sweep was interrupted with ${counted(missing.length - done, "run")} to go`;
  throw new AbortError(
    `${message}; give the same command again to finish it`,
    signal.reason,
    undefined,
  );
}

async function writeTable({ out, figures }: SweepFlags, sweep: Sweep): Promise<void> {
  writeWhole(join(out, TABLE), csvChunks(sweepColumns(sweep)));
  if (!figures) return;
  const { plotSweep } = await import("../../plot/sweep.js");
  await writeFigures(out, { sweep: plotSweep(sweep) });
}

/** Only the rows that were solved to an accuracy have an estimate of their error. */
function kindOfRows(outcomes: Outcome[]): string {
  const good = outcomes.filter(({ status }) => status === "ok");
  const solved = good.filter(({ error }) => error !== undefined).length;
  if (solved === 0) return "the scheme's answers, with no estimate of their errors";
  return `the equation's answers${solved < good.length ? " in the rows that have an error, and else the scheme's" : ""}`;
}

/** One line for the failures, and one for each kind of warning. */
function reportTrouble(outcomes: Outcome[]): void {
  const notes = outcomes.flatMap(({ reason, warnings }) => [
    ...(reason === null ? [] : [{ code: "failed", message: reason }]),
    ...warnings,
  ]);
  for (const code of new Set(notes.map((note) => note.code))) {
    const alike = notes.filter((note) => note.code === code);
    const subject = `${counted(alike.length, "run")} ${code === "failed" ? code : `with ${code}`}`;
    console.error(
      `warning: ${subject}${alike.length > 1 ? "; the first" : ""}: ${alike[0].message}`,
    );
  }
}

export async function runSweep(given: string | undefined, flags: SweepFlags): Promise<void> {
  // Like --set, --vary also takes an argument that follows it.
  const named = given ?? flags.vary.find((setting) => !setting.includes("="));
  const together = flags.together?.map((group) => group.split(",").map((key) => key.trim()));
  const { source, config } = await readConfig("sweep", named, flags);
  const isOurs = readShard(flags);
  const jobs = readInteger("--jobs", flags.jobs, 1, limits.jobs);
  const axes = resolveAxes(
    config,
    readVary(flags.vary.filter((setting) => given !== undefined || setting !== named)),
    together,
  );
  const dataFiles = new SweepFiles(config, axes);
  const { config: loaded, vary } = await dataFiles.load();
  const wanted = planSweep(loaded, {
    vary,
    together,
    spectrumOnly: flags.spectrumOnly,
    steady: flags.steady,
    budget: flags.budget,
    modes: readModes(flags.modes),
  });

  const journal = new SweepJournal(flags.out, wanted, flags);
  const { plan } = journal;
  warn(journal);
  const ours = [...Array(runCount(axes)).keys()].filter(isOurs);
  const earlier = journal.outcomes();
  // Another machine, or this one at another time, may have the memory.
  const missing = ours.filter(
    (index) => !earlier.has(index) || isLackOfMemory(earlier.get(index)?.reason ?? null),
  );
  const runnable = missing.filter((index) => {
    const fault = dataFiles.faultOf(configOf(plan.config, plan.axes, index));
    if (fault) journal.add(index, blankOutcome(fault));
    return !fault;
  });
  rationAddresses(1 / 2 / (jobs ?? availableParallelism()));
  await takeMissing(plan, runnable, journal, jobs);

  // The table shows the names of files, and not their values.
  const sweep = gather(
    { ...plan, axes },
    new Map([...journal.outcomes()].filter(([index]) => isOurs(index))),
  );
  if (sweep.rows.length < ours.length) {
    throw invalid(
      "--out",
      `${show(flags.out)} was emptied during the sweep; give the command again`,
    );
  }
  const table = flags.shard === undefined ? join(flags.out, TABLE) : null;
  if (table !== null) await writeTable(flags, sweep);
  reportTrouble(sweep.rows);
  const failed = sweep.rows.filter(({ status }) => status === "failed").length;
  const counts = { runs: ours.length, computed: missing.length, failed };
  const share = flags.shard === undefined ? "" : `shard ${flags.shard} of `;
  const text = labelled(
    `${source}: ${share}a sweep over ${sweep.keys.join(", ")}; ${kindOfRows(sweep.rows)}`,
    {
      runs: `${counts.runs - failed} ok, ${failed} failed`,
      computed: `${counts.computed} now, ${counts.runs - counts.computed} before`,
      table: table ?? "when all shards are done, give the command once more without --shard",
    },
  );
  console.log(flags.json ? JSON.stringify({ ...counts, table }) : text);
}
