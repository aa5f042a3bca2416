/** The files that a configuration names, read into values. */
import { ConfigError, invalid } from "../../config/errors.js";
import { type Layout, nodeCount } from "../../config/grid.js";
import { count } from "../../config/limits.js";
import { resolveGridOf } from "../../config/resolve.js";
import { dataPaths } from "../../config/schema.js";
import { assign, isRecord, valueAt } from "../../config/validate.js";
import { adviceByName } from "../../formats/file-types.js";
import type { ValueKind } from "../../formats/values.js";
import { readBytes } from "../storage/read-bytes.js";

type Tree = Record<string, unknown>;

export const MAX_BYTES = 2 ** 28;
/** The values of a data file go into `summary.json`, which must stay small enough to read back. */
const MAX_FILE_CELLS = 4_000_000;

/** The keys that name a file, with its name. */
export function namedFiles(config: Tree): [string, string][] {
  return dataPaths.flatMap((path): [string, string][] => {
    const value = valueAt(config, path);
    return isRecord(value) && typeof value.file === "string" ? [[path, value.file]] : [];
  });
}

export interface DataFile {
  read: (grid: Layout) => number[];
  /** Whether these values of the file are an earlier result that dips below 0, as some schemes do. */
  isUndershoot: (values: number[]) => boolean;
}

/** An earlier result is taken as it is, unless the configuration says otherwise. */
export function allowingNegative(config: Tree): Tree {
  const allowed = valueAt(config, "initial.allowNegative") ?? true;
  return assign(config, ["initial", "allowNegative"], allowed);
}

export async function openDataFile(path: string, file: string): Promise<DataFile> {
  const { isOwnResult } = await import("../../formats/npz-input.js");
  const { parseValues } = await import("../../formats/values.js");
  const advice = adviceByName(file);
  const cure = advice
    ? `besides, it ${advice}`
    : `${path} in a configuration file is relative to that file`;
  const bytes = await readBytes(file, MAX_BYTES, cure);
  const read = (grid: Layout): number[] => {
    if (path.startsWith("initial") && nodeCount(grid) * grid.nv > MAX_FILE_CELLS) {
      const limit = `the limit of ${count(MAX_FILE_CELLS)}`;
      throw invalid(
        path,
        `names a file for ${nodeCount(grid)} × ${grid.nv} cells, over ${limit}; pass the values to the library`,
      );
    }
    try {
      return parseValues(bytes, path.replace("initial.", "") as ValueKind, grid, file);
    } catch (error) {
      // Its name may tell what its content did not.
      if (error instanceof ConfigError && advice && !error.message.includes("does not read")) {
        error.message += `. By its name it ${advice}`;
      }
      throw error;
    }
  };
  const isUndershoot = (values: number[]): boolean =>
    path.startsWith("initial") && values.some((value) => value < 0) && isOwnResult(bytes, file);
  return { read, isUndershoot };
}

export async function loadDataFiles(config: Tree): Promise<Tree> {
  let loaded = config;
  for (const [path, file] of namedFiles(config)) {
    const grid = resolveGridOf(config);
    const { read, isUndershoot } = await openDataFile(path, file);
    const values = read(grid);
    loaded = assign(loaded, path.split("."), values);
    if (isUndershoot(values)) loaded = allowingNegative(loaded);
  }
  return loaded;
}
