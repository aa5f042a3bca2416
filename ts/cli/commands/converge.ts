/** `kinreact converge`. */
import { join } from "node:path";
import { brief } from "../../config/errors.js";
import { limits } from "../../config/limits.js";
import { converge, type ConvergeOptions, type Convergence } from "../../studies/convergence.js";
import type { Estimate } from "../../studies/extrapolation.js";
import { writeWhole } from "../storage/disk.js";
import { writeFigures } from "../storage/figures.js";
import { claim, requireAvailable } from "../storage/folder.js";
import { readInteger, readModes } from "../arguments/integers.js";
import { Progress } from "../terminal/progress.js";
import { type Flags, loadConfig } from "../arguments/load-config.js";
import { interruption } from "../terminal/interruption.js";
import { aligned, warn } from "../terminal/text.js";
import { version } from "../version.js";

export interface ConvergeFlags extends Flags {
  in: ConvergeOptions["in"];
  levels?: string;
  modes?: string;
}

const NONE = "–";

function densityTable({ in: direction, sizes, densities }: Convergence): string {
  const rows = sizes.map((size, n) => [
    direction === "dt" ? brief(size) : String(size),
    ...[densities.l2, densities.largest].flatMap(({ errors, orders }) => [
      errors[n]?.toExponential(2) ?? NONE,
      orders[n]?.toFixed(3) ?? NONE,
    ]),
  ]);
  return aligned([[direction, "densities' L² error", "order", "largest error", "order"], ...rows]);
}

function describe(source: string, study: Convergence): string {
  const { sizes, distance, rate, expectedOrder, isSpectral } = study;
  const digits = (value: number | null): string =>
    value === null ? NONE : value < 1e-3 ? value.toExponential(8) : value.toPrecision(9);
  const limit = ({ extrapolated, uncertainty }: Estimate): string[] => [
    digits(extrapolated),
    uncertainty?.toExponential(2) ?? NONE,
    "",
  ];
  const cells = ({ values, errors, orders }: Estimate, n: number): string[] => [
    digits(values[n]),
    errors[n]?.toExponential(2) ?? NONE,
    orders[n]?.toFixed(3) ?? NONE,
  ];
  const rows = [
    [study.in, "final distance", "error", "order", `rate of mode ${study.mode}`, "error", "order"],
    ...sizes.map((size, n) => [
      study.in === "dt" ? brief(size) : String(size),
      ...cells(distance, n),
      ...cells(rate, n),
    ]),
    ["extrapolated", ...limit(distance), ...limit(rate)],
  ];
  const hasRate = rate.values.some((value) => value !== null);
  const table = aligned(rows.map((row) => (hasRate ? row : row.slice(0, 4))));
  const expected = isSpectral ? "is spectral" : expectedOrder && `has order ${expectedOrder}`;
  const title = `${source}: convergence in ${study.in}${expected ? `, where the scheme ${expected}` : ""}`;
  return [
    title,
    densityTable(study),
    table,
    "Errors are relative: to the size of the densities, and to the extrapolated value. Its own is how far the last level moved it.",
  ].join("\n\n");
}

async function writeStudy(folder: string, study: Convergence, flags: Flags): Promise<void> {
  const [{ csvChunks }, { convergenceColumns }] = await Promise.all([
    import("../../formats/csv-output.js"),
    import("../../formats/study-tables.js"),
  ]);
  claim(folder, "converge", flags);
  writeWhole(join(folder, "convergence.csv"), csvChunks(convergenceColumns(study)));
  const text = JSON.stringify({ formatVersion: 1, version, ...study }, null, 2);
  writeWhole(join(folder, "convergence.json"), [text, "\n"]);
  if (flags.figures) {
    const { plotConvergence } = await import("../../plot/convergence.js");
    await writeFigures(folder, { convergence: plotConvergence(study) });
  }
}

export async function printConvergence(
  given: string | undefined,
  flags: ConvergeFlags,
): Promise<void> {
  const { source, config } = await loadConfig("converge", given, flags);
  const levels = readInteger("--levels", flags.levels, 3, limits.levels);
  const modes = readModes(flags.modes);
  if (flags.out !== undefined) requireAvailable(flags.out, "converge", flags);
  const { signal, release } = interruption();
  const bar = new Progress();
  const study = await converge(config, {
    in: flags.in,
    levels,
    modes,
    signal,
    onProgress({ level, progress }) {
      bar.update(progress, () => `level ${level + 1}`);
    },
  }).finally(() => {
    bar.stop();
    release();
  });
  warn(study);
  if (flags.out !== undefined) await writeStudy(flags.out, study, flags);
  console.log(flags.json ? JSON.stringify(study) : describe(source, study));
}
