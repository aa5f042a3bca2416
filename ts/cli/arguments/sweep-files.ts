/** The data files of a sweep, whose coordinates must fit the grid of each run. */
import { ConfigError } from "../../config/errors.js";
import type { Layout } from "../../config/grid.js";
import { resolveGridOf } from "../../config/resolve.js";
import { type Config, dataPaths } from "../../config/schema.js";
import { assign, valueAt } from "../../config/validate.js";
import { type Axis, configOf, runCount } from "../../studies/axes.js";
import { allowingNegative, namedFiles, openDataFile } from "./data-files.js";

/** The value, or the fault in the input that prevents it. */
function orFault<Value>(work: () => Value): Value | ConfigError {
  try {
    return work();
  } catch (error) {
    if (error instanceof ConfigError) return error;
    throw error;
  }
}

export class SweepFiles {
  /** For the values of each file, what is wrong with the file on a grid. */
  private readonly checks = new Map<unknown, (grid: Layout) => ConfigError | undefined>();
  private hasUndershoot = false;

  constructor(
    private readonly config: Config,
    private readonly axes: Axis[],
  ) {}

  /** The configuration and the varied values, with the values of each file in place of its name. */
  async load(): Promise<{ config: Config; vary: Record<string, unknown[]> }> {
    const vary: Record<string, unknown[]> = {};
    for (const { key, path, values } of this.axes) {
      vary[key] = [];
      for (const value of values) {
        const loaded = await this.withValues(assign({}, path, value));
        vary[key].push(valueAt(loaded, path.join(".")) ?? value);
      }
    }
    const config = await this.withValues(this.config);
    return { config: this.hasUndershoot ? allowingNegative(config) : config, vary };
  }

  /** Why the files of a run do not fit its grid, if they do not. */
  readonly faultOf = (run: Config): string | undefined => {
    const checks = dataPaths.flatMap((path) => this.checks.get(valueAt(run, path)) ?? []);
    const grid = checks.length === 0 ? undefined : orFault(() => resolveGridOf(run));
    // A faulty grid is for the run to report.
    if (!grid || grid instanceof ConfigError) return undefined;
    return checks.map((check) => check(grid)).find(Boolean)?.message;
  };

  private async withValues(config: Config): Promise<Config> {
    let loaded = config;
    for (const [path, file] of namedFiles(config)) {
      const { read, isUndershoot } = await openDataFile(path, file);
      const values = this.read(read);
      this.hasUndershoot ||= isUndershoot(values);
      loaded = assign(loaded, path.split("."), values);
    }
    return loaded;
  }

  /** On the first grid of the sweep that the file fits. */
  private read(parse: (grid: Layout) => number[]): number[] {
    const faults = new Map<string, ConfigError | undefined>();
    let values: number[] | undefined;
    const check = (grid: Layout): ConfigError | undefined => {
      const key = JSON.stringify(grid);
      if (!faults.has(key)) {
        const outcome = orFault(() => parse(grid));
        faults.set(key, outcome instanceof ConfigError ? outcome : undefined);
        if (!(outcome instanceof ConfigError)) values ??= outcome;
      }
      return faults.get(key);
    };
    const shaping = this.axes.filter(({ path }) =>
      ["grid", "space", "parameters", "preset"].includes(path[0]),
    );
    let first: ConfigError | undefined;
    for (let index = 0; index < runCount(shaping) && !values; index++) {
      const grid = orFault(() => resolveGridOf(configOf(this.config, shaping, index)));
      const fault = grid instanceof ConfigError ? grid : check(grid);
      first ??= fault;
    }
    if (!values) throw first ?? new ConfigError("", "the sweep has no run");
    this.checks.set(values, check);
    return values;
  }
}
