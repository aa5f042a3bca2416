/**
 * An unfinished search on disk: what was asked, and the trials so far. It is in the envelope of a checkpoint,
 * and is written anew after each run. See docs/formats.md.
 */
import { createHash } from "node:crypto";
import { rmSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import { ConfigError } from "../../config/errors.js";
import { plainJson } from "../../formats/plain-json.js";
import type { Config, ResolvedConfig } from "../../index.js";
import { type Arrays, pack, unpack } from "../../simulation/checkpoint/container.js";
import type { Outputs } from "../../accuracy/outputs.js";
import type { Journal } from "../../accuracy/runs.js";
import type { Trial } from "../../accuracy/trial.js";
import { version } from "../version.js";
import { verifyClaim, writeWhole } from "./disk.js";
import { searchFiles } from "./ownership.js";
import { readBytes } from "./read-bytes.js";

export type SearchCommand = keyof typeof searchFiles;

/** All that a search needs to start again. */
export interface SearchRequest {
  /** The preset or file that was named. */
  source: string;
  /** With its `accuracy`, unless that is the default. */
  config: Config;
  budget?: number | string | undefined;
  netcdf?: boolean | undefined;
}

type StoredTrial = Omit<Trial, "config">;

const real = v.union([v.number(), v.string()]);
/** JSON has null for what is not finite. */
const size = v.optional(v.nullable(v.number(), NaN));
const headerSchema = v.object({
  request: v.object({
    source: v.string(),
    config: v.custom<Config>(() => true),
    budget: v.optional(real),
    netcdf: v.optional(v.boolean()),
  }),
  trials: v.record(
    v.string(),
    v.object({
      initialStates: v.number(),
      depth: v.number(),
      work: v.number(),
      series: v.array(v.string()),
      outputs: v.record(v.string(), v.object({ bulk: size, kindPeak: size })),
    }),
  ),
});
type Header = v.InferOutput<typeof headerSchema>;

/** Another version may take other steps on the same configuration, so it finds none of these trials. */
function keyOf(config: ResolvedConfig): string {
  return createHash("sha256").update(version).update(plainJson(config)).digest("hex");
}

function readTrial(key: string, numbers: Header["trials"][string], arrays: Arrays): StoredTrial {
  const array = (name: string): Float64Array => arrays.get(`${key}.${name}`) ?? new Float64Array(0);
  const { series, outputs, ...rest } = numbers;
  const withValues = Object.entries(outputs).map(([kind, sizes]) => [
    kind,
    { ...sizes, values: Array.from(array(`outputs.${kind}`)) },
  ]);
  return {
    ...rest,
    densities: array("densities"),
    history: Object.fromEntries(series.map((name) => [name, array(`history.${name}`)])),
    outputs: Object.fromEntries(withValues) as Outputs,
  };
}

export class SearchFile implements Journal {
  private readonly trials = new Map<string, StoredTrial>();
  private readonly path: string;

  /** @param prepare Makes the folder ready. It is called once, when the first trial has shown that the request is good. */
  constructor(
    readonly folder: string,
    command: SearchCommand,
    public request: SearchRequest,
    private prepare?: (config: ResolvedConfig) => void,
  ) {
    this.path = join(folder, searchFiles[command]);
  }

  static async read(folder: string, command: SearchCommand): Promise<SearchFile> {
    const path = join(folder, searchFiles[command]);
    const cure = "run again with --force";
    const bytes = await readBytes(path, 2 ** 31, cure);
    try {
      const { header, arrays } = unpack(bytes);
      const { request, trials } = v.parse(headerSchema, header);
      const file = new SearchFile(folder, command, request);
      for (const [key, numbers] of Object.entries(trials))
        file.trials.set(key, readTrial(key, numbers, arrays));
      return file;
    } catch (cause) {
      throw new ConfigError("", `${path} is damaged, or of a newer version; ${cure}`, { cause });
    }
  }

  /** Whether it holds anything to go on from. */
  get isBegun(): boolean {
    return this.trials.size > 0;
  }

  find(config: ResolvedConfig): Trial | undefined {
    const trial = this.trials.get(keyOf(config));
    return trial && { ...trial, config };
  }

  add({ config, ...trial }: Trial): void {
    this.prepare?.(config);
    this.prepare = undefined;
    this.trials.set(keyOf(config), trial);
    const arrays: Arrays = new Map();
    const trials: Header["trials"] = {};
    for (const [key, { densities, history, outputs, ...rest }] of this.trials) {
      trials[key] = { ...rest, series: Object.keys(history), outputs: {} };
      arrays.set(`${key}.densities`, densities);
      for (const [name, values] of Object.entries(history))
        arrays.set(`${key}.history.${name}`, values);
      for (const [kind, { values, ...sizes }] of Object.entries(outputs)) {
        trials[key].outputs[kind] = sizes;
        arrays.set(`${key}.outputs.${kind}`, Float64Array.from(values));
      }
    }
    const request: unknown = JSON.parse(plainJson(this.request));
    writeWhole(this.path, [pack({ request, trials }, arrays)]);
  }

  remove(): void {
    verifyClaim();
    rmSync(this.path, { force: true });
  }
}
