/** The data files of a sweep, whose coordinates must fit the grid of each run. */
import { ConfigError } from "../../config/errors.js";
import type { Layout } from "../../config/grid.js";
import { asksForAccuracy } from "../../config/method.js";
import { resolveGridOf } from "../../config/resolve.js";
import { type Config, dataPaths } from "../../config/schema.js";
import { assign, isRecord, valueAt } from "../../config/validate.js";
import { type Axis, configOf, runCount } from "../../studies/axes.js";
import { allowingNegative, loadCurves, openDataFile, orFault, valueFiles } from "./data-files.js";

async function withCurves(axis: Axis): Promise<Axis> {
  const load = async (value: unknown): Promise<unknown> =>
    valueAt(await loadCurves(assign({}, axis.path, value)), axis.path.join(".")) ?? value;
  const namesFile = axis.values.some(isRecord);
  return namesFile ? { ...axis, values: await Promise.all(axis.values.map(load)) } : axis;
}

export class SweepFiles {
  /** For the values of each file, what is wrong with the file on a grid. */
  private readonly checks = new Map<unknown, (grid: Layout) => ConfigError | undefined>();
  private hasUndershoot = false;

  constructor(
    private config: Config,
    private axes: Axis[],
  ) {}

  /** The configuration and the varied values, with the values of each file in place of its name. */
  async load(): Promise<{ config: Config; vary: Record<string, unknown[]> }> {
    // The grids, which the other files must fit, may depend on these.
    this.config = await loadCurves(this.config);
    this.axes = await Promise.all(this.axes.map(withCurves));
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
    for (const [path, file] of valueFiles(config)) {
      const { read, solution } = await openDataFile(path, file);
      const values = orFault(() => this.read(read));
      if (
        solution &&
        (values instanceof ConfigError || this.isRefined || this.shaping.length > 0)
      ) {
        loaded = assign(loaded, path.split("."), await solution());
        continue;
      }
      if (values instanceof ConfigError) throw values;
      this.hasUndershoot ||= solution !== undefined && values.some((value) => value < 0);
      loaded = assign(loaded, path.split("."), values);
    }
    return loaded;
  }

  /** Whether the runs choose their own grids. */
  private get isRefined(): boolean {
    return orFault(() => asksForAccuracy(configOf(this.config, this.axes, 0))) === true;
  }

  /** The axes that may change the grid. */
  private get shaping(): Axis[] {
    return this.axes.filter(({ path }) =>
      ["grid", "space", "parameters", "tables", "preset"].includes(path[0]),
    );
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
    const { shaping } = this;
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
