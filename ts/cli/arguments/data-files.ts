/** The files that a configuration names, read into values. */
import { dirname, join } from "node:path";
import { ConfigError, invalid } from "../../config/errors.js";
import { type Layout, nodeCount } from "../../config/grid.js";
import { count } from "../../config/limits.js";
import { resolveGridOf } from "../../config/resolve.js";
import { dataPaths } from "../../config/schema.js";
import type { Solution } from "../../config/solution.js";
import { assign, isRecord, valueAt } from "../../config/validate.js";
import { adviceByName } from "../../formats/file-types.js";
import type { ValueKind } from "../../formats/values.js";
import { readBytes } from "../storage/read-bytes.js";

type Tree = Record<string, unknown>;
type NamedFile = [path: string, file: string];

export const MAX_BYTES = 2 ** 28;
/** The values of a data file go into `summary.json`, which must stay small enough to read back. */
const MAX_FILE_CELLS = 4_000_000;

function filesAt(config: Tree, paths: readonly string[]): NamedFile[] {
  return paths.flatMap((path): NamedFile[] => {
    const value = valueAt(config, path);
    const isFile = isRecord(value) && Object.keys(value).length === 1;
    return isFile && typeof value.file === "string" ? [[path, value.file]] : [];
  });
}

/** The keys whose files need no grid to be read. */
function curveFiles(config: Tree): NamedFile[] {
  const tables = Object.keys(isRecord(config.tables) ? config.tables : {});
  return filesAt(config, [...tables.map((name) => `tables.${name}`), "grid.faces"]);
}

/** The keys whose files hold values at the nodes. */
export function valueFiles(config: Tree): NamedFile[] {
  return filesAt(config, dataPaths);
}

/** The keys that name a file, with its name. */
export function namedFiles(config: Tree): NamedFile[] {
  return [...curveFiles(config), ...valueFiles(config)];
}

function readNamed(path: string, file: string): Promise<Uint8Array> {
  const advice = adviceByName(file);
  const cure = advice
    ? `besides, it ${advice}`
    : `${path} in a configuration file is relative to that file`;
  return readBytes(file, MAX_BYTES, cure);
}

/** The name of a file may tell what its content did not. */
function withAdvice<Value>(file: string, parse: () => Value): Value {
  try {
    return parse();
  } catch (error) {
    const advice = adviceByName(file);
    if (error instanceof ConfigError && advice && !error.message.includes("does not read")) {
      error.message += `. By its name it ${advice}`;
    }
    throw error;
  }
}

/** The configuration with the rows of its tables, and its faces. Those give `grid.nx`, unless it is set. */
export async function loadCurves(config: Tree): Promise<Tree> {
  let loaded = config;
  for (const [path, file] of curveFiles(config)) {
    const { parseCurve, parseFaces } = await import("../../formats/curve.js");
    const bytes = await readNamed(path, file);
    const [section, name] = path.split(".");
    const values = withAdvice(file, () =>
      section === "tables" ? parseCurve(bytes, file, name) : parseFaces(bytes, file),
    );
    loaded = assign(loaded, [section, name], values);
    if (section === "grid")
      loaded = assign(loaded, ["grid", "nx"], valueAt(config, "grid.nx") ?? values.length - 1);
  }
  return loaded;
}

export interface DataFile {
  /** The values, if the file has them at the nodes of this grid. */
  read: (grid: Layout) => number[];
  /** If it is a result of ours and the key takes initial data: what serves on any grid. */
  solution: (() => Promise<Solution>) | undefined;
}

/** An earlier result is taken as it is, unless the configuration says otherwise. */
export function allowingNegative(config: Tree): Tree {
  const allowed = valueAt(config, "initial.allowNegative") ?? true;
  return assign(config, ["initial", "allowNegative"], allowed);
}

function requireFewCells(path: string, nodes: number, nv: number): void {
  if (nodes * nv <= MAX_FILE_CELLS) return;
  const limit = `the limit of ${count(MAX_FILE_CELLS)}`;
  throw invalid(
    path,
    `names a file for ${nodes} × ${nv} cells, over ${limit}; pass the values to the library`,
  );
}

/** An npz of an earlier release does not say that it holds Fourier nodes, but the summary beside it does. */
async function withMethodOfSummary(solution: Solution, file: string): Promise<Solution> {
  if (solution.method !== "finite-volume" || !file.endsWith("solution.npz")) return solution;
  const { parseConfig } = await import("../../formats/config-text.js");
  const name = join(dirname(file), "summary.json");
  const config = await readBytes(name, MAX_BYTES, "")
    .then((bytes) => parseConfig(bytes, name))
    .catch(() => undefined);
  const isFourier = config?.space?.method === "fourier" && config.grid?.nx === solution.x.length;
  return isFourier ? { ...solution, method: "fourier" } : solution;
}

export async function openDataFile(path: string, file: string): Promise<DataFile> {
  const { openOwnResult, parseSolution } = await import("../../formats/solution-input.js");
  const { parseValues } = await import("../../formats/values.js");
  const bytes = await readNamed(path, file);
  const kind = path.replace("initial.", "") as ValueKind;
  const isInitial = kind === "f" || kind === "g";
  const read = (grid: Layout): number[] => {
    if (isInitial) requireFewCells(path, nodeCount(grid), grid.nv);
    return withAdvice(file, () => parseValues(bytes, kind, grid, file));
  };
  if (!isInitial || !openOwnResult(bytes, file)) return { read, solution: undefined };
  const solution = (): Promise<Solution> => {
    const parsed = parseSolution(bytes, kind, file);
    requireFewCells(path, parsed.x.length, parsed.v.length);
    return withMethodOfSummary(parsed, file);
  };
  return { read, solution };
}

/** The value, or the fault in the input that prevents it. */
export function orFault<Value>(work: () => Value): Value | ConfigError {
  try {
    return work();
  } catch (error) {
    if (error instanceof ConfigError) return error;
    throw error;
  }
}

/** @param isRefined Whether the grid will change, so that an earlier result must bring its own. */
export async function loadDataFiles(config: Tree, isRefined: boolean): Promise<Tree> {
  const withCurves = await loadCurves(config);
  let loaded = withCurves;
  for (const [path, file] of valueFiles(config)) {
    const grid = resolveGridOf(withCurves);
    const { read, solution } = await openDataFile(path, file);
    const values = solution && isRefined ? undefined : orFault(() => read(grid));
    if (Array.isArray(values)) {
      loaded = assign(loaded, path.split("."), values);
      if (solution && values.some((value) => value < 0)) loaded = allowingNegative(loaded);
    } else if (solution) {
      loaded = assign(loaded, path.split("."), await solution());
    } else if (values) {
      throw values;
    }
  }
  return loaded;
}
