/**
 * What each command writes into its folder, and how its files are told from a user's of the same
 * name: by their first bytes, which also serves for the folders of earlier releases.
 */
import { closeSync, openSync, readdirSync, readSync } from "node:fs";
import { join } from "node:path";

export type Command = "run" | "steady" | "spectrum" | "converge" | "sweep" | "paper";

/** The files of a run. */
export const files = {
  checkpoint: "checkpoint.bin",
  snapshots: "snapshots.bin",
  summary: "summary.json",
  history: "history.csv",
  curves: "curves.csv",
  solution: "solution.npz",
  netcdf: "solution.nc",
  report: "report.html",
};

/** What a command keeps of a search that has not ended. */
export const searchFiles = { run: "search.bin", steady: "steady-search.bin" };

/** Where the netCDF file of a steady state goes, if a run has `solution.nc`. */
export const STEADY_NETCDF = "steady.nc";

/** `run` draws a spectrum.svg too, so the one of `spectrum` begins with this. */
export const SPECTRUM_MARK = "<!-- kinreact spectrum -->\n";

interface Outputs {
  /** Each data file with its signature. */
  data: Record<string, RegExp>;
  /** These count as the command's wherever one of its signatures is found beside them. */
  unsigned?: string[];
  /** What `--no-figures` leaves out: pages, and the names of figures without their extensions. */
  pages?: Record<string, RegExp>;
  figures: RegExp;
}

const json = /^\{\s*"formatVersion": \d+,\s*"version":/;
const report = /^<!doctype html>.*<title>kinreact: /s;
const svg =
  /^(<!--.*-->\n)?<svg xmlns[^>]* role="img" font-family="DejaVu Sans, Verdana, sans-serif"/;
/** The renderer writes nothing between the header and the pixels. */
const png = /^.PNG.{8}IHDR.{21}IDAT/s;

const outputs: Record<Command, Outputs> = {
  run: {
    data: {
      [files.checkpoint]: /^KINREACT/,
      [searchFiles.run]: /^KINREACT/,
      [files.summary]: json,
      [files.history]: /^t,distance,massDifference,/,
    },
    // A checkpoint that is damaged must not stand in the way of a new run.
    unsigned: [files.checkpoint, files.snapshots, files.solution],
    pages: { [files.report]: report },
    figures: /^(phase-space|densities|decay|sources|currents|entropies|observables|spectrum)$/,
  },
  steady: {
    data: {
      "steady.csv": /^x,xWeights,rhoF,/,
      "steady.json": json,
      [searchFiles.steady]: /^KINREACT/,
    },
    unsigned: ["steady.npz"],
    pages: { "steady.html": report },
    figures: /^steady(-phase-space)?$/,
  },
  spectrum: {
    data: {
      "spectrum.csv": /^mode,re,im\r?\n/,
      "spectrum.json": json,
      "modes.csv": /^x,rhoF1,rhoG1/,
    },
    figures: /^(spectrum|eigenvalues|modes)$/,
  },
  converge: {
    data: { "convergence.csv": /^\w+,distance,distanceError,/, "convergence.json": json },
    figures: /^convergence$/,
  },
  sweep: {
    data: { "sweep.csv": /^.*,rhoInf,(distance,fittedRate|rhoGInf,leftCurrentF),/ },
    figures: /^sweep$/,
  },
  paper: {
    data: {},
    pages: { "index.html": /^<!doctype html>.*<title>The figures of section 6</s },
    figures: /^figure-[1-8]$/,
  },
};

/** Undefined if there is no such file. */
function startOf(path: string): string | undefined {
  let descriptor: number | undefined;
  try {
    const bytes = Buffer.alloc(4096);
    return bytes.toString("latin1", 0, readSync((descriptor = openSync(path, "r")), bytes));
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Its title tells which command wrote it. */
export function authorOfNetcdf(path: string): "run" | "steady" | undefined {
  const title = /^CDF.*?title.{11}kinreact (run|steady)/s.exec(startOf(path) ?? "");
  return title?.[1] as "run" | "steady" | undefined;
}

/** A run and a steady state both write `solution.nc`. In one folder the run has that name. */
function netcdfNames(folder: string, command: Command): string[] {
  if (command !== "run" && command !== "steady") return [];
  const first = authorOfNetcdf(join(folder, files.netcdf));
  const isShared = first !== undefined && first !== command;
  const hasMoved = command === "steady" && authorOfNetcdf(join(folder, STEADY_NETCDF)) === command;
  return isShared || hasMoved ? [files.netcdf, STEADY_NETCDF] : [files.netcdf];
}

export interface Entry {
  name: string;
  isFigure: boolean;
  /** The command that wrote it; none if it is the user's. */
  author: Command | undefined;
}

/** The files in a folder that have a name which the command writes. */
export function survey(folder: string, command: Command): Entry[] {
  const names = readdirSync(folder);
  const starts = (name: string, signature: RegExp): boolean =>
    names.includes(name) && signature.test(startOf(join(folder, name)) ?? "");
  const hasWritten = (who: Command): boolean =>
    Object.entries(outputs[who].data).some(([name, signature]) => starts(name, signature));
  const { data, unsigned = [], pages = {}, figures } = outputs[command];
  const netcdf = netcdfNames(folder, command);

  const authorOfFigure = (stem: string, extension: string): Command | undefined => {
    const isDrawn = starts(`${stem}.svg`, svg);
    const isLonePng = !names.includes(`${stem}.svg`) && hasWritten(command);
    if (!(extension === "svg" ? isDrawn : (isDrawn || isLonePng) && starts(`${stem}.png`, png)))
      return undefined;
    if (stem !== "spectrum") return command;
    return starts("spectrum.svg", new RegExp(`^${SPECTRUM_MARK}`)) || !hasWritten("run")
      ? "spectrum"
      : "run";
  };
  return names.flatMap((name): Entry[] => {
    const [, stem = "", extension = ""] = /^(.*)\.(svg|png)$/.exec(name) ?? [];
    if (figures.test(stem))
      return [{ name, isFigure: true, author: authorOfFigure(stem, extension) }];
    if (netcdf.includes(name))
      return [{ name, isFigure: false, author: authorOfNetcdf(join(folder, name)) }];
    // A user's measured curves may well look the same, so the summary says whether a run has this file.
    if (command === "run" && name === files.curves) {
      const isListed = starts(files.summary, /^ {2}"curves": "curves\.csv",$/m);
      return [{ name, isFigure: false, author: isListed ? command : undefined }];
    }
    const signature = new Map(Object.entries({ ...data, ...pages })).get(name);
    if (!signature && !unsigned.includes(name)) return [];
    const isOwn =
      (signature && starts(name, signature)) || (unsigned.includes(name) && hasWritten(command));
    return [{ name, isFigure: Object.hasOwn(pages, name), author: isOwn ? command : undefined }];
  });
}
