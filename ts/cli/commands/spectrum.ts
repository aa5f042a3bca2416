/** `kinreact spectrum`. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { brief } from "../../config/errors.js";
import { withPreset } from "../../config/presets.js";
import { isSpectral } from "../../config/space.js";
import { plainJson } from "../../formats/plain-json.js";
import { type ModeSpectrum, type Spectrum, spectrum } from "../../index.js";
import { lacksFourierModes } from "../../simulation/warnings.js";
import { rateOfRing, type TrueRate } from "../../studies/true-rate.js";
import { readModes } from "../arguments/integers.js";
import { type Flags, loadConfig } from "../arguments/load-config.js";
import { describeKind } from "../runner/accuracy.js";
import { describeTrueRate, equationField } from "../runner/rates.js";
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
  const frequency = Math.abs(im[re.indexOf(-rate)] ?? 0);
  return [
    String(mode),
    ...[wavenumber, rate, discreteRate, frequency].map((x) => x.toPrecision(6)),
  ];
}

function modeTable(rows: string[][], hasStep: boolean): string {
  const header = ["mode", "wavenumber", "rate", "discrete rate", "frequency"];
  return aligned(
    [header, ...rows].map((row) => row.filter((_, n) => hasStep || header[n] !== "discrete rate")),
  );
}

function describe(
  source: string,
  found: Spectrum,
  equation: TrueRate | undefined,
  hasStep: boolean,
): string {
  const summary = labelled(
    `${source}: the linearized operator, on ${found.modes.length} modes; ${describeKind(undefined)}`,
    {
      equilibrium: `ρ∞* = ${found.rhoInf.toPrecision(9)}`,
      rate: `${found.rate.toPrecision(9)} on mode ${found.mode}`,
      ...(hasStep && {
        "discrete rate":
          `${found.discreteRate.toPrecision(9)} on mode ${found.discreteMode}, ` +
          `at Δt = ${brief(found.dt)}`,
      }),
      ...(equation && { "equation's rate": describeTrueRate(equation, 9) }),
    },
  );
  const slowest = [...found.modes].sort((a, b) => a.rate - b.rate).slice(0, LISTED_MODES);
  return [summary, "", "The slowest modes:", modeTable(slowest.map(modeRow), hasStep)].join("\n");
}

/** The equation has a mode only where a wave fades more slowly than single particles do. */
function describeOfEquation(
  source: string,
  found: Spectrum,
  equation: TrueRate | undefined,
): string {
  const { accuracy = 0, edge = NaN, rate, mode, rhoInf, warnings } = found;
  const waves = found.modes.filter(({ re }) => re.length > 0).sort((a, b) => a.rate - b.rate);
  const title = `${source}: the linearized equations; ${describeKind({ accuracy, warnings })}`;
  const summary = labelled(title, {
    equilibrium: `ρ∞* = ${rhoInf.toPrecision(9)}`,
    rate: equation
      ? describeTrueRate(equation, 9)
      : `${rate.toPrecision(9)} ${waves.length > 0 ? `on mode ${mode}` : "at the edge"}`,
    continuum: `from the rate ${edge.toPrecision(9)} on`,
  });
  if (waves.length === 0) return summary;
  const rows = waves.slice(0, LISTED_MODES).map(modeRow);
  return [summary, "", "The slowest modes:", modeTable(rows, false)].join("\n");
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
  const equation = await rateOfRing(config, { rhoInf: flags.rhoInf }).catch(() => undefined);
  const json = { ...found, equation: equationField(equation) };
  if (flags.json) console.log(plainJson(json));
  else if (found.accuracy)
    console.log(describeOfEquation(source, found, modes ? undefined : equation));
  else console.log(describe(source, found, equation, !isSpectral(withPreset(config))));
}
