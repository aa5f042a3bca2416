/** Initial data in any form, as one value for each node. */
import { brief } from "../config/errors.js";
import { ALONG_BOTH, number } from "../config/expression/tree.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { isSolution } from "../config/solution.js";
import { keepsSign } from "./flux.js";
import type { Grid } from "./grid.js";
import { type Formula, fromExpression, type ProfileValues } from "./inputs/formula.js";
import { inputsOf } from "./inputs/list.js";
import { project, requireInRange, type Sampled } from "./inputs/sampling.js";
import { memoized } from "./memo.js";
import { uniformValues } from "./random.js";
import type { Pair } from "./state.js";
import { mayHideDab, paint, strokesOn } from "./strokes.js";
import { solutionFormula, transfer } from "./transfer.js";

type Species = keyof Pair;

/**
 * A scheme that does not keep the sign may be given its own results. They were seen to reach 30% of
 * their peak below 0, with the centered flux on random data and with `dg` at a front.
 */
const DEEPEST_UNDERSHOOT = 0.5;

/** A function is slow, and may change. Checkpoints and diagnostics must get the values that the run had. */
const sampledFunctions = memoized<ResolvedConfig["initial"], Map<Species, Sampled>>(
  () => new Map(),
);

/** Without the strokes. */
export function sampleData(
  species: Species,
  config: ResolvedConfig,
  grid: Grid,
  profiles: ProfileValues,
): Sampled {
  const { [species]: data, sampling, seed } = config.initial;
  const size = grid.nx * grid.nv;
  const input = inputsOf(config).get(`initial.${species}`);
  if (!input) {
    if (typeof data === "number") return { values: new Float64Array(size).fill(data), error: 0 };
    if (isSolution(data)) return transfer(`initial.${species}`, data, grid, sampling);
    if (Array.isArray(data)) return { values: Float64Array.from(data), error: 0 };
    return { values: uniformValues(size, seed, species === "f" ? 0 : 1), error: 0 };
  }
  const sample = (): Sampled =>
    sampling === "average"
      ? project(input, grid, profiles)
      : { values: input.sample(grid.x, grid.v, profiles), error: 0 };
  if (input.expression) return sample();
  const known = sampledFunctions(config.initial).get(species) ?? sample();
  sampledFunctions(config.initial).set(species, known);
  return { ...known, values: known.values.slice() };
}

/** Refuses what the model cannot start from. */
function requireValidData(
  species: Species,
  { values, means }: Sampled,
  config: ResolvedConfig,
  grid: Grid,
): void {
  const { nv, degree } = grid;
  const data = config.initial[species];
  const isListed = Array.isArray(data);
  const isResult = isSolution(data) || (isListed && config.initial.allowNegative);
  const isFree = config.model === "linearized" || isResult;
  const peak = isListed && !keepsSign(config, grid) ? values.reduce((a, b) => Math.max(a, b)) : 0;
  const least = (k: number): number => {
    // A projection may dip below 0 in a cell whose average does not.
    const mean = means?.[Math.floor(k / nv / (degree + 1)) * nv + (k % nv)] ?? NaN;
    return isFree || mean >= 1e-9 * values[k] ? -Infinity : -DEEPEST_UNDERSHOOT * Math.max(peak, 0);
  };
  const place = (k: number): string => {
    const i = Math.floor(k / nv);
    const point = `x = ${brief(grid.x[i])}, v = ${brief(grid.v[k % nv])}`;
    return `in ${degree > 0 ? "node" : "cell"} i = ${i}, j = ${k % nv} (${point})`;
  };
  const clip = isListed
    ? "clip it at 0, set initial.allowNegative if it is an earlier result"
    : "clip it with max(0, ...)";
  const negative = {
    where: " in the nonlinear model",
    cure: `${clip}, or set model to "linearized"`,
  };
  requireInRange(`initial.${species}`, data, values, { place, least, negative });
}

/** f and g at t = 0, with their strokes; and by their paths, those that are no mere number as they were sampled. */
export function createInitialData(
  config: ResolvedConfig,
  grid: Grid,
  profiles: ProfileValues,
): Pair & { sampled: Map<string, Sampled> } {
  const sampled = new Map<string, Sampled>();
  const [f, g] = (["f", "g"] as const).map((species) => {
    const data = sampleData(species, config, grid, profiles);
    requireValidData(species, data, config, grid);
    if (typeof config.initial[species] !== "number") sampled.set(`initial.${species}`, data);
    const strokes = strokesOn(species, config);
    return strokes.length > 0 ? paint(data.values.slice(), strokes, grid, config) : data.values;
  });
  return { f, g, sampled };
}

/** f and g at t = 0 with no grid, strokes included. Undefined if either is values, or random. */
export function dataFormulas(config: ResolvedConfig): Formula[] | undefined {
  const inputs = inputsOf(config);
  const { length, vMax } = config.grid;
  const formulas = (["f", "g"] as const).flatMap((species): Formula | [] => {
    const given = config.initial[species];
    const data =
      typeof given === "number"
        ? fromExpression(number(given), { x: [0, length], v: [-vMax, vMax] })
        : isSolution(given)
          ? solutionFormula(`initial.${species}`, given, config.grid)
          : inputs.get(`initial.${species}`);
    const strokes = strokesOn(species, config);
    if (!data || strokes.length === 0) return data ?? [];
    const { isRough } = data;
    return {
      axes: ALONG_BOTH,
      domain: data.domain,
      sample: (x, v) => paint(data.sample(x, v), strokes, { x, v }, config),
      isRough: isRough && ((box) => isRough(box) || mayHideDab(strokes, box)),
    };
  });
  return formulas.length === 2 ? formulas : undefined;
}
