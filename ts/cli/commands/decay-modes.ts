/** `kinreact spectrum`, where there are no Fourier modes. */
import { join } from "node:path";
import { invalid, show } from "../../config/errors.js";
import { limits } from "../../config/limits.js";
import { asksForAccuracy } from "../../config/method.js";
import { plainJson } from "../../formats/plain-json.js";
import { type Config, decayModes, type DecayModes } from "../../index.js";
import { isAlgebraic } from "../../studies/true-rate.js";
import { readInteger } from "../arguments/integers.js";
import type { Flags } from "../arguments/load-config.js";
import {
  accuracyFields,
  accuracyRows,
  describeKind,
  digitsAbove,
  shown,
  type Verdict,
} from "../runner/accuracy.js";
import { describeEquations, describeMethod, describeProblem } from "../runner/description.js";
import { searchAndReport } from "../runner/search.js";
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

function summaryOf(found: DecayModes, verdict: Verdict | undefined): object {
  const { rate, edge, modes, rhoInf, rhoGInf, warnings } = found;
  const numbers = modes.map(({ rate, frequency, residual, uncertainty }) => ({
    rate,
    frequency,
    residual,
    uncertainty,
  }));
  return { rhoInf, rhoGInf, rate, edge, modes: numbers, ...accuracyFields(verdict), warnings };
}

/** How far the rate of a mode may be off. Beyond the last mode, that is the edge. */
function uncertaintyOf({ modes }: DecayModes, n: number, verdict: Verdict | undefined): number {
  const { rate = 0, frequency = 0, uncertainty = 0 } = modes.at(n) ?? {};
  const ofGrid = verdict ? (verdict.uncertainties[`rate.${n}`] ?? Infinity) : 0;
  return Math.max(ofGrid, uncertainty * Math.hypot(rate, frequency));
}

function describeRate(found: DecayModes, verdict: Verdict | undefined): string {
  const { rate, modes, warnings } = found;
  if (Number.isNaN(rate)) return "not known, since its eigenvalue is ill-conditioned";
  if (isAlgebraic(warnings)) return "0: the decay is algebraic, and has no lifetime";
  const uncertainty = uncertaintyOf(found, 0, verdict);
  const digits = digitsAbove(uncertainty, rate, 9);
  if (modes.length === 0) return `${digits}, the edge of the continuous spectrum; there is no mode`;
  return rate > 0
    ? `${digits}, a lifetime of ${digitsAbove(uncertainty / rate ** 2, 1 / rate, 6)}`
    : digits;
}

function describe(source: string, found: DecayModes, verdict: Verdict | undefined): string {
  const { config, edge, modes } = found;
  const [f, g] = (["rhoInf", "rhoGInf"] as const).map((key) => shown(verdict, key, found[key], 9));
  const subject = verdict ? describeEquations(config) : describeProblem(config);
  const title = `${source}: the decay modes of the ${subject}; ${describeKind(verdict?.answer)}`;
  const summary = labelled(title, {
    ...accuracyRows(verdict, true),
    ...(verdict && { method: describeMethod(config) }),
    "steady state": `mean densities ${f} of f and ${g} of g`,
    rate: describeRate(found, verdict),
    ...(verdict && { continuum: `from the rate ${shown(verdict, "edge", edge, 4)} on` }),
  });
  if (modes.length === 0) return summary;
  const rows = modes.map(({ rate, frequency, residual }, n) => {
    const known = (value: number): string =>
      Number.isNaN(value)
        ? "not known"
        : digitsAbove(value && uncertaintyOf(found, n, verdict), value, 9);
    return [String(n + 1), known(rate), known(frequency), residual.toExponential(0)];
  });
  const table = aligned([["mode", "rate", "frequency", "residual"], ...rows]);
  return [summary, "", "The slowest modes:", table].join("\n");
}

async function writeModes(
  folder: string,
  found: DecayModes,
  summary: object,
  flags: Flags,
): Promise<void> {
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
  const text = JSON.stringify({ formatVersion: 1, version, ...summary }, null, 2);
  writeWhole(join(folder, "spectrum.json"), [text, "\n"]);
  if (!flags.figures || modes.length === 0) return;
  const { plotModes } = await import("../../plot/densities.js");
  await writeFigures(folder, { modes: plotModes(found) });
}

async function report(
  source: string,
  found: DecayModes,
  verdict: Verdict | undefined,
  flags: Flags,
): Promise<void> {
  const summary = summaryOf(found, verdict);
  warn(found);
  if (flags.out !== undefined) await writeModes(flags.out, found, summary, flags);
  console.log(flags.json ? plainJson(summary) : describe(source, found, verdict));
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
  if (asksForAccuracy(config)) {
    const request = { source, config, budget: flags.budget, count };
    return searchAndReport("modes", request, undefined, (verdict) =>
      report(source, verdict.answer, verdict, flags),
    );
  }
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
  return report(source, found, undefined, flags);
}
