/** Data and figures as files. This is loaded on the first download, since Plot is large. */
import { BlobReader, BlobWriter, ZipWriter } from "@zip.js/zip.js";
import { spectrumBudgets, spectrumCost } from "../../config/limits.js";
import { formatCsv } from "../../formats/csv-output.js";
import { formatNpz } from "../../formats/npz.js";
import type { Config } from "../../index.js";
import { plotAll } from "../../plot/all.js";
import { toPng } from "../../plot/platform.js";
import { noSpectrum } from "../../simulation/warnings.js";
import { simulate, spectrum } from "../worker/index.js";

export async function historyFile(config: Config): Promise<Blob> {
  return new Blob([formatCsv((await simulate(config)).history)], { type: "text/csv" });
}

export async function solutionFile(config: Config): Promise<Blob> {
  return new Blob([await formatNpz(await simulate(config))]);
}

export async function figuresFile(config: Config): Promise<Blob> {
  const result = await simulate(config);
  const { grid } = result.config;
  const isCheap = !noSpectrum(result.config) && spectrumCost(grid) <= spectrumBudgets.figures;
  const found = isCheap ? await spectrum(config) : undefined;
  const archive = new ZipWriter(new BlobWriter("application/zip"), {
    useWebWorkers: false,
    level: 0,
  });
  for (const [name, svg] of plotAll(result, found)) {
    await archive.add(`${name}.svg`, new BlobReader(new Blob([svg])));
    await archive.add(`${name}.png`, new BlobReader(new Blob([(await toPng(svg)).slice()])));
  }
  return archive.close();
}
