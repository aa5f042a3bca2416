/** The runs of a sweep: the product of a list of values for each key. */
import { invalid, isList, show } from "../config/errors.js";
import { count, limits } from "../config/limits.js";
import { resolveReal } from "../config/numbers.js";
import { withPreset } from "../config/presets.js";
import { type Config, configSchema } from "../config/schema.js";
import { assign, checkKeys, isRecord, setKey } from "../config/validate.js";
import { resolveCount } from "./counts.js";

/** `count` values from `from` to `to`, both included. The ends may be constant expressions. */
export interface Range {
  from: number | string;
  to: number | string;
  count: number;
  /** Default `"linear"`. */
  scale?: "linear" | "log" | undefined;
}

export interface Axis {
  /** As the user wrote it. */
  key: string;
  /** Its place in the configuration. */
  path: string[];
  values: unknown[];
  /** Axes of one group take their values in step. It is named by the first of its keys. */
  group: string;
}

/** The keys that take only multiples of a number. A range is rounded to them. */
const grains = new Map(
  Object.entries({
    "grid.nx": 1,
    "grid.nv": 2,
    "space.degree": 1,
    "initial.seed": 1,
    "solver.maxIterations": 1,
  }),
);

/** These keys give way to a parameter of the same name, which may be older than they are. */
const yieldingKeys = ["boundary", "epsilon", "observables", "reaction", "scattering", "space"];

function spread(key: string, range: Record<string, unknown>): number[] {
  const { from, to, count: size, scale = "linear", ...others } = range;
  const stranger = Object.keys(others).at(0);
  if (stranger !== undefined || (scale !== "linear" && scale !== "log")) {
    const got = stranger === undefined ? `the scale ${show(scale)}` : `the key ${show(stranger)}`;
    throw invalid(key, `has a range with ${got}; give from, to, count, and "linear" or "log"`);
  }
  const kind = scale === "log" ? "positive" : "any";
  const [first, last] = [from, to].map((end, n) =>
    resolveReal(`${key}.${n ? "to" : "from"}`, end, {}, kind),
  );
  const steps = resolveCount(`${key}.count`, size, 2, limits.runs) - 1;
  const values = Array.from({ length: steps + 1 }, (_, n) => {
    if (n === 0 || n === steps) return n === 0 ? first : last;
    const value =
      scale === "log"
        ? first * (last / first) ** (n / steps)
        : (first * (steps - n) + last * n) / steps;
    // 0.3 should read 0.3, and machines whose powers differ in the last bit should agree.
    const isZero = scale === "linear" && Math.abs(value) < 4 * Number.EPSILON * Math.abs(first);
    return isZero ? 0 : Number(value.toPrecision(13));
  });
  const grain = grains.get(key);
  return grain ? [...new Set(values.map((value) => grain * Math.round(value / grain)))] : values;
}

function resolveAxis(config: Record<string, unknown>, key: string, given: unknown): Axis {
  const { parameters } = withPreset(config);
  const isParameter =
    isRecord(parameters) &&
    Object.hasOwn(parameters, key) &&
    (!Object.hasOwn(configSchema.entries, key) || yieldingKeys.includes(key));
  const path = isParameter ? ["parameters", key] : key.split(".");
  const values = isList(given) ? Array.from(given) : isRecord(given) ? spread(key, given) : [];
  if (values.length === 0) {
    const cure = "give a list such as [1, 2], or a range such as { from: 1, to: 2, count: 5 }";
    throw invalid(key, `has no values to take, got ${show(given)}; ${cure}`);
  }
  try {
    checkKeys(assign({}, path, values[0]));
  } catch (error) {
    if (
      error instanceof Error &&
      /^[A-Za-z]\w*$/.test(key) &&
      !Object.hasOwn(configSchema.entries, key)
    ) {
      error.message += ` (for a parameter of your own, write parameters.${key})`;
    }
    throw error;
  }
  return { key, path, values, group: key };
}

function tie(axes: Axis[], together: unknown): void {
  const isListOfKeys = (keys: unknown): keys is unknown[] => Array.isArray(keys) && keys.length > 1;
  if (!Array.isArray(together) || !together.every(isListOfKeys)) {
    throw invalid(
      "together",
      `must hold groups of two or more keys, as in [["grid.nx", "grid.length"]]; got ${show(together)}`,
    );
  }
  for (const keys of together) {
    const stranger = keys.findIndex((key) => !axes.some((axis) => axis.key === key));
    if (stranger >= 0) {
      throw invalid(
        "together",
        `names ${show(keys[stranger])}, which is not varied; choose among ${axes.map(({ key }) => key).join(", ")}`,
      );
    }
    const groups = axes.flatMap(({ key, group }) => (keys.includes(key) ? group : []));
    const [first, ...others] = axes.filter(({ group }) => groups.includes(group));
    for (const axis of others) {
      axis.group = first.group;
      if (axis.values.length === first.values.length) continue;
      const counts = `has ${axis.values.length} values, but goes together with the ${first.values.length} of ${first.key}`;
      throw invalid(axis.key, `${counts}; give both as many, after any rounding`);
    }
  }
}

/** The groups of keys that are varied together. */
export function tiedKeys(axes: Axis[]): string[][] {
  const groups = leaders(axes).map(({ group }) =>
    axes.flatMap((axis) => (axis.group === group ? axis.key : [])),
  );
  return groups.filter(({ length }) => length > 1);
}

/** The first axis of each group. */
function leaders(axes: Axis[]): Axis[] {
  return axes.filter(({ group }, n) => axes.findIndex((axis) => axis.group === group) === n);
}

export function resolveAxes(config: Config, vary: unknown, together?: unknown): Axis[] {
  checkKeys(config);
  if (!isRecord(vary) || Object.keys(vary).length === 0) {
    const example = '{ "grid.length": [1, 2, 4] }';
    throw invalid("vary", `must hold keys and their values, as in ${example}; got ${show(vary)}`);
  }
  const axes = Object.entries(vary).map(([key, given]) => resolveAxis(config, key, given));
  const paths = axes.map(({ path }) => path.join("."));
  const twice = paths.find((path, n) => paths.indexOf(path) < n);
  if (twice !== undefined) throw invalid(twice, "is varied twice; give all its values at once");
  tie(axes, together ?? []);
  if (runCount(axes) > limits.runs) {
    const limit = `the limit of ${count(limits.runs)}`;
    throw invalid(
      "vary",
      `asks for ${count(runCount(axes))} runs, over ${limit}; take fewer values`,
    );
  }
  return axes;
}

export function runCount(axes: Axis[]): number {
  return leaders(axes).reduce((product, { values }) => product * values.length, 1);
}

/** The value of each axis in one run. The last axis changes fastest. */
export function valuesOf(axes: Axis[], index: number): unknown[] {
  const first = leaders(axes);
  return axes.map(({ values, group }) => {
    const faster = first.slice(first.findIndex((axis) => axis.group === group) + 1);
    return values[Math.floor(index / runCount(faster)) % values.length];
  });
}

export function configOf(config: Config, axes: Axis[], index: number): Config {
  return valuesOf(axes, index).reduce<Config>(
    (changed, value, n) => setKey(changed, axes[n].path, value),
    config,
  );
}
