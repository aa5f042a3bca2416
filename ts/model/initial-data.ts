/** Initial data in any form, as one value for each cell. */
import { brief, invalid, show, type Warning } from "../config/errors.js";
import { parse } from "../config/expression/parse.js";
import { isZero } from "../config/expression/tree.js";
import { limits } from "../config/limits.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { isFourier } from "../config/space.js";
import {
  type Averages,
  expressionAverages,
  integrandOf,
  midpointValues,
  tensorAverages,
} from "./averages/cell-averages.js";
import { type Cells, cellsOf, type Integrand } from "./averages/cells.js";
import { tabulateUser } from "./callbacks.js";
import { findDataWarnings } from "./data-warnings.js";
import type { Grid } from "./grid.js";
import { findNodalWarnings } from "./nodal-warnings.js";
import { uniformValues } from "./random.js";
import type { Pair } from "./state.js";

type Species = keyof Pair;

interface Sampled {
  values: Float64Array;
  warnings: Warning[];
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
  const [path, size] = [`initial.${species}`, grid.nx * grid.nv];
  const atNodes = (values: Float64Array, integrand?: Integrand): Warning[] =>
    isFourier(config) ? findNodalWarnings(path, integrand, values, { config, cells, grid }) : [];
  const given = (values: Float64Array) => (): Sampled => ({ values, warnings: atNodes(values) });
  if (typeof data === "number") return given(new Float64Array(size).fill(data));
  if (Array.isArray(data)) return given(Float64Array.from(data));
  if (data === "random") return given(uniformValues(size, seed, species === "f" ? 0 : 1));
  const examine = (integrand: Integrand, averages: Averages): Warning[] => [
    ...findDataWarnings(path, integrand, averages, grid),
    ...atNodes(averages.values, integrand),
  ];
  if (typeof data === "function") {
    const integrand: Integrand = { sample: ({ x, v }) => tabulateUser(path, data, x, v) };
    return () => {
      const known = sampledFunctions.get(config.initial) ?? {};
      sampledFunctions.set(config.initial, known);
      if (!known[species]) {
        const averages = (sampling === "midpoint" ? midpointValues : tensorAverages)(
          integrand,
          cells,
        );
        // A function that names no argument and gives nothing is the constant 0.
        const isNothing = data.length === 0 && !averages.values.some(Boolean);
        const warnings = isNothing ? [] : examine(integrand, averages);
        known[species] = { values: averages.values, warnings };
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
    const integrand = integrandOf(expression);
    const averages =
      sampling === "average"
        ? expressionAverages(expression, cells)
        : midpointValues(integrand, cells);
    const warnings = isZero(expression) ? [] : examine(integrand, averages);
    return { values: averages.values, warnings };
  };
}

function check(species: Species, values: Float64Array, config: ResolvedConfig, grid: Grid): void {
  const least = config.model === "nonlinear" ? 0 : -limits.magnitude;
  let k = 0;
  while (k < values.length && values[k] >= least && values[k] <= limits.magnitude) k++;
  if (k === values.length) return;

  const [value, i, j] = [values[k], Math.floor(k / grid.nv), k % grid.nv];
  const data = config.initial[species];
  const subject = typeof data === "string" ? `= ${show(data)} ` : "";
  const cell = `cell i = ${i}, j = ${j} (x = ${brief(grid.x[i])}, v = ${brief(grid.v[j])})`;
  const [rule, cure] = !Number.isFinite(value)
    ? ["be finite", "avoid the singularity there"]
    : Math.abs(value) > limits.magnitude
      ? [`stay within the limit of ${limits.magnitude}`, "scale it down"]
      : [
          "not be negative in the nonlinear model",
          'clip it with max(0, ...), or set model to "linearized"',
        ];
  throw invalid(
    `initial.${species}`,
    `${subject}must ${rule}, got ${brief(value)} in ${cell}; ${cure}`,
  );
}

export function createInitialData(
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
    check(species, sampled.values, config, grid);
    return sampled;
  });
  return { f: f.values, g: g.values, warnings: [...f.warnings, ...g.warnings] };
}
