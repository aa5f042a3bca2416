/** Initial data in any form, as one value for each cell. */
import { brief, invalid, show, type Warning } from "../config/errors.js";
import { parse } from "../config/expression/parse.js";
import { isZero } from "../config/expression/tree.js";
import { limits } from "../config/limits.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { isSpectral } from "../config/space.js";
import {
  type Averages,
  expressionAverages,
  integrandOf,
  midpointValues,
  tensorAverages,
} from "./averages/cell-averages.js";
import { type Cells, cellsOf, type Integrand, type Weight, weighted } from "./averages/cells.js";
import { project } from "./averages/projection.js";
import { tabulateUser } from "./callbacks.js";
import { findDataWarnings } from "./data-warnings.js";
import { keepsSign } from "./flux.js";
import type { Grid } from "./grid.js";
import { findNodalWarnings } from "./nodal-warnings.js";
import { uniformValues } from "./random.js";
import type { Pair } from "./state.js";
import { paint, strokesOn } from "./strokes.js";

type Species = keyof Pair;

interface Sampled {
  values: Float64Array;
  warnings: Warning[];
  /** The cell averages of a projection, which unlike its values keep the sign of the data. */
  means?: Float64Array | undefined;
}

/** A function takes millions of calls, and checkpoints and diagnostics ask for its values again. */
const sampledFunctions = new WeakMap<
  ResolvedConfig["initial"],
  Partial<Record<Species, Sampled>>
>();

/** Reads the data, and returns the work of sampling them, which can be long. */
function prepare(
  species: Species,
  config: ResolvedConfig,
  grid: Grid,
  cells: Cells,
): () => Sampled {
  const { [species]: data, sampling, seed } = config.initial;
  const path = `initial.${species}`;
  const size = grid.nx * grid.nv;
  const atNodes = (values: Float64Array, integrand?: Integrand): Warning[] =>
    isSpectral(config) ? findNodalWarnings(path, integrand, values, { config, cells, grid }) : [];
  const given = (values: Float64Array) => (): Sampled => ({ values, warnings: atNodes(values) });
  if (typeof data === "number") return given(new Float64Array(size).fill(data));
  if (Array.isArray(data)) return given(Float64Array.from(data));
  if (data === "random") return given(uniformValues(size, seed, species === "f" ? 0 : 1));
  const sample = (
    integrand: Integrand,
    average: (cells: Cells, weight?: Weight) => Averages,
  ): Sampled => {
    const averages: Averages & Pick<Sampled, "means"> =
      sampling === "midpoint"
        ? midpointValues(integrand, cells)
        : grid.degree > 0
          ? project(grid, cells, average)
          : average(cells);
    const { values, means } = averages;
    const warnings = findDataWarnings(path, integrand, averages, grid);
    return { values, means, warnings: [...warnings, ...atNodes(values, integrand)] };
  };
  if (typeof data === "function") {
    const integrand: Integrand = { sample: ({ x, v }) => tabulateUser(path, data, x, v) };
    return () => {
      const known = sampledFunctions.get(config.initial) ?? {};
      sampledFunctions.set(config.initial, known);
      if (!known[species]) {
        const sampled = sample(integrand, (over, weight) =>
          tensorAverages(weighted(integrand, weight), over),
        );
        // A function that names no argument and gives nothing is the constant 0.
        const isNothing = data.length === 0 && !sampled.values.some(Boolean);
        known[species] = isNothing ? { ...sampled, warnings: [] } : sampled;
      }
      return { ...known[species], values: known[species].values.slice() };
    };
  }
  const expression = parse(data, {
    path,
    parameters: config.parameters,
    variables: ["x", "v", "chi1", "chi2"],
    keywords: ["random"],
  });
  return () => {
    const sampled = sample(integrandOf(expression), (over, weight) =>
      expressionAverages(expression, over, weight),
    );
    return isZero(expression) ? { ...sampled, warnings: [] } : sampled;
  };
}

/**
 * A scheme that does not keep the sign may be given its own results. They were seen to reach 30% of
 * their peak below 0, with the centered flux on random data and with `dg` at a front.
 */
const DEEPEST_UNDERSHOOT = 0.5;
/** A value is clearly negative below this share of the peak. */
export const CLEARLY_NEGATIVE = 1e-3;

function highest(values: Float64Array): number {
  return values.reduce((most, value) => Math.max(most, value), 0);
}

function lowestAllowed(
  species: Species,
  values: Float64Array,
  config: ResolvedConfig,
  grid: Grid,
): number {
  if (config.model === "linearized") return -limits.magnitude;
  if (!Array.isArray(config.initial[species])) return 0;
  if (config.initial.allowNegative) return -limits.magnitude;
  return keepsSign(config, grid) ? 0 : -DEEPEST_UNDERSHOOT * highest(values);
}

function negativeData(species: Species, values: Float64Array, config: ResolvedConfig): Warning[] {
  if (config.model === "linearized" || !Array.isArray(config.initial[species])) return [];
  const depth = highest(values.map((value) => -value));
  if (depth <= CLEARLY_NEGATIVE * highest(values)) return [];
  const message =
    `initial.${species} reaches ${brief(-depth, 2)}, beside a peak of ${brief(highest(values), 2)}, and is ` +
    `taken as it is; if it is an earlier result, a finer grid would lessen that`;
  return [{ code: "negative-data", message }];
}

function check(species: Species, sampled: Sampled, config: ResolvedConfig, grid: Grid): void {
  const { values, means } = sampled;
  // A projection may dip below 0 in a cell whose average does not.
  const size = grid.degree + 1;
  const isDip = (k: number): boolean => {
    const mean = means?.[Math.floor(k / grid.nv / size) * grid.nv + (k % grid.nv)] ?? NaN;
    return mean >= 1e-9 * values[k] && values[k] >= -limits.magnitude && values[k] < 0;
  };
  const least = lowestAllowed(species, values, config, grid);
  let k = 0;
  while (k < values.length && ((values[k] >= least && values[k] <= limits.magnitude) || isDip(k)))
    k++;
  if (k === values.length) return;

  const value = values[k];
  const i = Math.floor(k / grid.nv);
  const j = k % grid.nv;
  const data = config.initial[species];
  const subject = typeof data === "string" ? `= ${show(data)} ` : "";
  const cell = `${size > 1 ? "node" : "cell"} i = ${i}, j = ${j} (x = ${brief(grid.x[i])}, v = ${brief(grid.v[j])})`;
  const [rule, cure] = !Number.isFinite(value)
    ? ["be finite", "avoid the singularity there"]
    : Math.abs(value) > limits.magnitude
      ? [`stay within the limit of ${limits.magnitude}`, "scale it down"]
      : [
          "not be negative in the nonlinear model",
          Array.isArray(data)
            ? 'clip it at 0, set initial.allowNegative if it is an earlier result, or set model to "linearized"'
            : 'clip it with max(0, ...), or set model to "linearized"',
        ];
  throw invalid(
    `initial.${species}`,
    `${subject}must ${rule}, got ${brief(value)} in ${cell}; ${cure}`,
  );
}

/** Without the strokes. */
export function sampleInitialData(
  config: ResolvedConfig,
  grid: Grid,
  { chi1, chi2 }: Record<"chi1" | "chi2", Float64Array>,
): Pair & { warnings: Warning[] } {
  const cells = cellsOf(grid, chi1, chi2);
  const work = (["f", "g"] as const).map(
    (species) => [species, prepare(species, config, grid, cells)] as const,
  );
  const [f, g] = work.map(([species, sample]) => {
    const sampled = sample();
    check(species, sampled, config, grid);
    const warnings = [...sampled.warnings, ...negativeData(species, sampled.values, config)];
    return { ...sampled, warnings };
  });
  return { f: f.values, g: g.values, warnings: [...f.warnings, ...g.warnings] };
}

export const createInitialData: typeof sampleInitialData = (config, grid, profiles) => {
  const data = sampleInitialData(config, grid, profiles);
  for (const species of ["f", "g"] as const)
    paint(data[species], strokesOn(species, config), grid, config);
  return data;
};
