/** `kinreact spectrum`. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { brief } from "../../config/errors.js";
import { isSpectral } from "../../config/space.js";
import { plainJson } from "../../formats/plain-json.js";
import {
  type EquationRate,
  equationRate,
  type ModeSpectrum,
  type Spectrum,
  spectrum,
} from "../../index.js";
import { lacksFourierModes } from "../../simulation/warnings.js";
import { readModes } from "../arguments/integers.js";
import { type Flags, loadConfig } from "../arguments/load-config.js";
import { describeEquationRate } from "../runner/summary.js";
import { writeWhole } from "../storage/disk.js";
import { writeFigures } from "../storage/figures.js";
import { claim, requireAvailable } from "../storage/folder.js";
import { SPECTRUM_MARK } from "../storage/ownership.js";
import { interruption } from "../terminal/interruption.js";
import { Progress } from "../terminal/progress.js";
import { aligned, labelled, warn } from "../terminal/text.js";
import { version } from "../version.js";
import { printDecayModes, type SpectrumFlags } from "./decay-modes.js";

const LISTED_MODES = 8;

function modeRow({ mode, wavenumber, rate, discreteRate, re, im }: ModeSpectrum): string[] {
  const frequency = Math.abs(im[re.indexOf(-rate)]);
  return [
    String(mode),
    ...[wavenumber, rate, discreteRate, frequency].map((x) => x.toPrecision(6)),
  ];
}

function describe(
  source: string,
  found: Spectrum,
  equation: EquationRate | undefined,
  hasStep: boolean,
): string {
  const summary = labelled(`${source}: the linearized operator, on ${found.modes.length} modes`, {
    equilibrium: `ρ∞* = ${found.rhoInf.toPrecision(9)}`,
    rate: `${found.rate.toPrecision(9)} on mode ${found.mode}`,
    ...(hasStep && {
      "discrete rate":
        `${found.discreteRate.toPrecision(9)} on mode ${found.discreteMode}, ` +
        `at Δt = ${brief(found.dt)}`,
    }),
    ...(equation && { "equation's rate": describeEquationRate(equation, 9) }),
  });
  const slowest = [...found.modes].sort((a, b) => a.rate - b.rate).slice(0, LISTED_MODES);
  const header = ["mode", "wavenumber", "rate", "discrete rate", "frequency"];
  const rows = [header, ...slowest.map(modeRow)].map((row) =>
    row.filter((_, n) => hasStep || header[n] !== "discrete rate"),
  );
  return [summary, "", "The slowest modes:", aligned(rows)].join("\n");
}

async function writeSpectrum(folder: string, found: Spectrum, flags: Flags): Promise<void> {
  const { csvChunks } = await import("../../formats/csv-output.js");
  const { modes, ...rates } = found;
  const column = (values: (mode: ModeSpectrum) => Float64Array): number[] =>
    modes.flatMap((mode) => [...values(mode)]);
  const columns = {
    mode: column(({ mode, re }) => re.map(() => mode)),
    re: column(({ re }) => re),
    im: column(({ im }) => im),
  };
  claim(folder, "spectrum", flags);
  writeWhole(join(folder, "spectrum.csv"), csvChunks(columns));
  const text = JSON.stringify({ formatVersion: 1, version, ...rates }, null, 2);
  writeWhole(join(folder, "spectrum.json"), [text, "\n"]);
  if (!flags.figures) return;
  const { plotSpectrum } = await import("../../plot/spectrum.js");
  // A figure that is still there is a run's.
  const isTaken = ["svg", "png"].some((extension) =>
    existsSync(join(folder, `spectrum.${extension}`)),
  );
  await writeFigures(folder, {
    [isTaken ? "eigenvalues" : "spectrum"]: SPECTRUM_MARK + plotSpectrum(found),
  });
}

export async function printSpectrum(
  given: string | undefined,
  flags: SpectrumFlags,
): Promise<void> {
  const { source, config } = await loadConfig("spectrum", given, flags);
  const modes = readModes(flags.modes);
  if (flags.out !== undefined) requireAvailable(flags.out, "spectrum", flags);
  if (flags.count !== undefined || lacksFourierModes(config))
    return printDecayModes(source, config, flags);
  const { signal, release } = interruption();
  const bar = new Progress();
  const found = await spectrum(config, {
    rhoInf: flags.rhoInf,
    modes,
    signal,
    onProgress({ mode, progress }) {
      bar.update(progress, () => `mode ${mode}`);
    },
  }).finally(() => {
    bar.stop();
    release();
  });
  warn(found);
  if (flags.out !== undefined) await writeSpectrum(flags.out, found, flags);
  const equation = await equationRate(config, { rhoInf: flags.rhoInf }).catch(() => undefined);
  const json = {
    ...found,
    equation: equation ? { rate: equation.rate, mode: equation.mode } : null,
  };
  console.log(
    flags.json ? plainJson(json) : describe(source, found, equation, !isSpectral(config)),
  );
}
