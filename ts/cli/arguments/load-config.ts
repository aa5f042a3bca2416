/** The configuration that a command names: a preset or a file, its `--set` values, its data files. */
import { dirname, isAbsolute, join } from "node:path";
import { ConfigError, invalid } from "../../config/errors.js";
import { count } from "../../config/limits.js";
import { resolveGridOf } from "../../config/resolve.js";
import { type Config, dataPaths, presetNames } from "../../config/schema.js";
import { assign, isRecord, valueAt } from "../../config/validate.js";
import { respell } from "../../formats/spelling.js";
import { readBytes } from "../storage/read-bytes.js";
import { applyOverride } from "./overrides.js";

export interface Flags {
  set?: string[];
  json?: boolean;
  out?: string;
  force?: boolean;
  figures?: boolean;
}

type Tree = Record<string, unknown>;

const MAX_BYTES = 2 ** 28;
/** The values of a data file go into `summary.json`, which must stay small enough to read back. */
const MAX_FILE_CELLS = 4_000_000;

/** The keys that name a file, with its name. */
function namedFiles(config: Tree): [string, string][] {
  return dataPaths.flatMap((path): [string, string][] => {
    const value = valueAt(config, path);
    return isRecord(value) && typeof value.file === "string" ? [[path, value.file]] : [];
  });
}

async function loadSource(source: string): Promise<Tree> {
  const preset = presetNames.find((name) => name === respell(source, "preset"));
  if (preset) return { preset };
  const cure = `name a TOML, YAML or JSON file, or a preset: ${presetNames.join(", ")}`;
  const { parseConfig } = await import("../../formats/config-text.js");
  const config: Tree = parseConfig(await readBytes(source, MAX_BYTES, cure), source);
  return namedFiles(config).reduce((tree, [path, name]) => {
    const file = isAbsolute(name) ? name : join(dirname(source), name.replaceAll("\\", "/"));
    return assign(tree, [...path.split("."), "file"], file);
  }, config);
}

export async function loadDataFiles(config: Tree): Promise<Tree> {
  let loaded = config;
  for (const [path, file] of namedFiles(config)) {
    const grid = resolveGridOf(config);
    const kind = path.startsWith("chi") ? "profile" : "initial";
    if (kind === "initial" && grid.nx * grid.nv > MAX_FILE_CELLS) {
      throw invalid(
        path,
        `names a file for ${grid.nx} × ${grid.nv} cells, over the limit of ${count(MAX_FILE_CELLS)}; pass the values to the library`,
      );
    }
    const { parseValues } = await import("../../formats/values.js");
    const bytes = await readBytes(
      file,
      MAX_BYTES,
      `${path} in a configuration file is relative to that file`,
    );
    loaded = assign(loaded, path.split("."), parseValues(bytes, kind, grid, file));
  }
  return loaded;
}

/** --set takes any number of values, so it also takes an argument that follows it. */
export function splitArguments(
  given: string | undefined,
  { set = [] }: Flags,
  complaint: string,
): { source: string; settings: string[] } {
  const source = given ?? set.find((value) => !value.includes("="));
  if (source === undefined) throw new ConfigError("", complaint);
  return { source, settings: set.filter((value) => given !== undefined || value !== source) };
}

export async function loadConfig(
  command: string,
  given: string | undefined,
  flags: Flags,
): Promise<{ source: string; config: Config }> {
  const { source, settings } = splitArguments(
    given,
    flags,
    `name a preset or a file, as in: kinreact ${command} test3`,
  );
  return {
    source,
    config: await loadDataFiles(settings.reduce(applyOverride, await loadSource(source))),
  };
}
