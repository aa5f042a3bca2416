/** The configuration that a command names: a preset or a file, its `--set` values, its data files. */
import { dirname, isAbsolute, join } from "node:path";
import { idleBudget } from "../../accuracy/goal.js";
import { ConfigError } from "../../config/errors.js";
import { asksForAccuracy } from "../../config/method.js";
import { unusedParameter, unusedParameters } from "../../config/parameters.js";
import { isResolved } from "../../config/resolve.js";
import { type Config, presetNames } from "../../config/schema.js";
import { assign } from "../../config/validate.js";
import { respell } from "../../formats/spelling.js";
import { readBytes } from "../storage/read-bytes.js";
import { warn } from "../terminal/text.js";
import { loadDataFiles, MAX_BYTES, namedFiles } from "./data-files.js";
import { applyOverride, splitSetting } from "./overrides.js";

export interface Flags {
  set?: string[];
  accuracy?: string;
  budget?: string;
  json?: boolean;
  out?: string;
  force?: boolean;
  figures?: boolean;
  netcdf?: boolean;
}

type Tree = Record<string, unknown>;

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

/** A resolved configuration gets no warning of unused parameters, but one that is set anew must. */
function warnOfIdleSettings(config: Config, settings: string[]): void {
  if (!isResolved(config)) return;
  const keys = settings.map((setting) => splitSetting("--set", setting, "")[0]);
  const idle = unusedParameters(config).filter((name) => keys.includes(`parameters.${name}`));
  warn({ warnings: idle.map(unusedParameter) });
}

/** The configuration with its data files still as names. */
export async function readConfig(
  command: string,
  given: string | undefined,
  flags: Flags,
): Promise<{ source: string; config: Config }> {
  const complaint = `name a preset or a file, as in: kinreact ${command} test3`;
  const { source, settings } = splitArguments(given, flags, complaint);
  const { accuracy } = flags;
  const config = {
    ...settings.reduce(applyOverride, await loadSource(source)),
    ...(accuracy !== undefined && { accuracy }),
  };
  warnOfIdleSettings(config, settings);
  return { source, config };
}

export async function loadConfig(
  command: string,
  given: string | undefined,
  flags: Flags,
): ReturnType<typeof readConfig> {
  const { source, config } = await readConfig(command, given, flags);
  const loaded = await loadDataFiles(config, command === "converge" || asksForAccuracy(config));
  if (flags.budget !== undefined && !asksForAccuracy(loaded))
    throw idleBudget("--budget", flags.budget);
  return { source, config: loaded };
}
