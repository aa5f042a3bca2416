/** `kinreact spectrum`, where there are no Fourier modes. */
import { join } from "node:path";
import { invalid, show } from "../../config/errors.js";
import { limits } from "../../config/limits.js";
import { plainJson } from "../../formats/plain-json.js";
import { type Config, decayModes, type DecayModes } from "../../index.js";
import { readInteger } from "../arguments/integers.js";
import type { Flags } from "../arguments/load-config.js";
import { describeProblem } from "../runner/summary.js";
import { writeWhole } from "../storage/disk.js";
import { writeFigures } from "../storage/figures.js";
import { claim } from "../storage/folder.js";
import { interruption } from "../terminal/interruption.js";
import { Progress } from "../terminal/progress.js";
import { aligned, labelled, warn } from "../terminal/text.js";
import { version } from "../version.js";

export interface SpectrumFlags extends Flags {
  rhoInf?: string;
  modes?: string;
  count?: string;
}

const DEFAULT_COUNT = 3;

function summaryOf({ rate, modes, rhoInf, rhoGInf, warnings }: DecayModes): object {
  const numbers = modes.map(({ rate, frequency, residual }) => ({ rate, frequency, residual }));
  return { rhoInf, rhoGInf, rate, modes: numbers, warnings };
}

function describe(source: string, { config, rate, modes, rhoInf, rhoGInf }: DecayModes): string {
  const summary = labelled(`${source}: the decay modes of the ${describeProblem(config)}`, {
    "steady state": `mean densities ${rhoInf.toPrecision(9)} of f and ${rhoGInf.toPrecision(9)} of g`,
    rate: `${rate.toPrecision(9)}${rate > 0 ? `, a lifetime of ${(1 / rate).toPrecision(6)}` : ""}`,
  });
  const rows = modes.map((mode, n) => [
    String(n + 1),
    mode.rate.toPrecision(9),
    mode.frequency > 0 ? mode.frequency.toPrecision(9) : "0",
    mode.residual.toExponential(0),
  ]);
  const table = aligned([["mode", "rate", "frequency", "residual"], ...rows]);
  return [summary, "", "The slowest modes:", table].join("\n");
}

async function writeModes(folder: string, found: DecayModes, flags: Flags): Promise<void> {
  const { csvChunks } = await import("../../formats/csv-output.js");
  const { modes, x } = found;
  const eigenvalues = {
    mode: modes.map((_, n) => n + 1),
    re: modes.map(({ rate }) => -rate),
    im: modes.map(({ frequency }) => frequency),
  };
  const shapes = modes.flatMap(({ rhoF, rhoG }, n): [string, Float64Array][] => [
    [`rhoF${n + 1}`, rhoF],
    [`rhoG${n + 1}`, rhoG],
  ]);
  claim(folder, "spectrum", flags);
  writeWhole(join(folder, "spectrum.csv"), csvChunks(eigenvalues));
  writeWhole(join(folder, "modes.csv"), csvChunks({ x, ...Object.fromEntries(shapes) }));
  const text = JSON.stringify({ formatVersion: 1, version, ...summaryOf(found) }, null, 2);
  writeWhole(join(folder, "spectrum.json"), [text, "\n"]);
  if (!flags.figures) return;
  const { plotModes } = await import("../../plot/densities.js");
  await writeFigures(folder, { modes: plotModes(found) });
}

export async function printDecayModes(
  source: string,
  config: Config,
  flags: SpectrumFlags,
): Promise<void> {
  for (const [flag, value] of Object.entries({
    "--rho-inf": flags.rhoInf,
    "--modes": flags.modes,
  })) {
    if (value === undefined) continue;
    throw invalid(
      flag,
      `= ${show(value)} belongs to the Fourier modes of a uniform ring; leave it out, and give --count`,
    );
  }
  const count = readInteger("--count", flags.count, 1, limits.decayModes) ?? DEFAULT_COUNT;
  const { signal, release } = interruption();
  const bar = new Progress();
  const found = await decayModes(config, {
    count,
    signal,
    onProgress({ progress }) {
      bar.update(progress, () => "decay modes");
    },
  }).finally(() => {
    bar.stop();
    release();
  });
  warn(found);
  if (flags.out !== undefined) await writeModes(flags.out, found, flags);
  console.log(flags.json ? plainJson(summaryOf(found)) : describe(source, found));
}
