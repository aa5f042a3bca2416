/** The coefficients G, R, σ_f and σ_g at the nodes. */
import { listRates, type Rate } from "../config/coefficients.js";
import { brief, invalid, show, type Warning } from "../config/errors.js";
import { evaluateAlong } from "../config/expression/evaluate.js";
import { parse } from "../config/expression/parse.js";
import { limits } from "../config/limits.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { ratePaths } from "../config/schema.js";
import { tabulateAlong } from "./callbacks.js";
import { createPositions, type Grid } from "./grid.js";
import { compensatedSum } from "./summation.js";

/** In the order of `ratePaths`. Each has a value for each node, or just one if it is constant. */
export type Rates = [
  generation: Float64Array,
  recombination: Float64Array,
  f: Float64Array,
  g: Float64Array,
];

/** The search for what lies between the nodes takes about this many points. */
const POINTS = 4096;
/** The share of a rate's integral that the nodes may misplace without a warning. */
const TOLERANCES = { finiteVolume: 2e-2, dg: 1e-3 };

export function rateAt(values: Float64Array, i: number): number {
  return values[values.length === 1 ? 0 : i];
}

export function meanRate(values: Float64Array, { xWeights, length }: Grid): number {
  return values.length === 1 ? values[0] : compensatedSum(values, xWeights) / length;
}

function sample(path: string, rate: Rate, config: ResolvedConfig, x: Float64Array): Float64Array {
  if (typeof rate === "function") return tabulateAlong(path, rate, "x", x);
  if (typeof rate !== "string") return Float64Array.from([rate].flat());
  return evaluateAlong(parse(rate, { path, parameters: config.parameters, variables: ["x"] }), x);
}

export function createRates(config: ResolvedConfig, { x }: Grid): Rates {
  return listRates(config).map((rate, n) => {
    if (typeof rate === "number") return Float64Array.of(rate);
    const values = sample(ratePaths[n], rate, config, x);
    const wrong = values.findIndex((value) => !(value >= 0 && value <= limits.magnitude));
    // The far tail of a narrow source is as good as 0, and would underflow in the core.
    if (wrong < 0) return values.map((value) => (value < 1 / limits.magnitude ? 0 : value));
    const [rule, cure] =
      values[wrong] < 0
        ? ["not be negative", "clip it with max(0, ...)"]
        : [`be finite and at most ${limits.magnitude}`, "avoid the singularity there"];
    const subject = typeof rate === "string" ? `= ${show(rate)} ` : "";
    const got = `${brief(values[wrong])} at x = ${brief(x[wrong])}`;
    throw invalid(ratePaths[n], `${subject}must ${rule}, got ${got}; ${cure}`);
  }) as Rates;
}

/** The integral over each cell of values at nodes, of which all cells have equally many. */
function cellIntegrals(values: Float64Array, weights: Float64Array, cells: number): Float64Array {
  const integrals = new Float64Array(cells);
  const size = values.length / cells;
  values.forEach((value, i) => (integrals[Math.floor(i / size)] += weights[i] * (value || 0)));
  return integrals;
}

/** Rates that the nodes do not do justice to, such as a narrow source or a jump within a cell. */
export function findRateWarnings(config: ResolvedConfig, grid: Grid, rates: Rates): Warning[] {
  return listRates(config).flatMap((rate, n) => {
    if (typeof rate === "number" || Array.isArray(rate)) return [];
    const { cellFaces, length, degree } = grid;
    const cells = config.grid.nx;
    const parts = Math.max(Math.ceil(POINTS / 4 / cells), Math.ceil((degree + 1) / 2));
    const faces = new Float64Array(cells * parts + 1).map((_, k) => {
      const cell = Math.floor(k / parts);
      const share = (k % parts) / parts;
      return cellFaces[cell] + (share && share * (cellFaces[cell + 1] - cellFaces[cell]));
    });
    const fine = createPositions({ nx: cells * parts, length, degree: 3 }, faces);
    let between: Float64Array;
    try {
      between = cellIntegrals(sample(ratePaths[n], rate, config, fine.x), fine.xWeights, cells);
    } catch {
      // A user's function need only work at the nodes.
      return [];
    }
    const gaps = cellIntegrals(rates[n], grid.xWeights, cells).map((own, cell) =>
      Math.abs(own - between[cell]),
    );
    const share =
      gaps.reduce((a, b) => a + b) / between.reduce((sum, part) => sum + Math.abs(part), 0);
    if (!(share > (degree > 0 ? TOLERANCES.dg : TOLERANCES.finiteVolume))) return [];
    const worst = gaps.indexOf(gaps.reduce((a, b) => Math.max(a, b)));
    const message =
      `the nodes misplace ${brief(100 * share, 2)}% of ${ratePaths[n]}, most of it between x = ` +
      `${brief(cellFaces[worst], 4)} and ${brief(cellFaces[worst + 1], 4)}; raise grid.nx, or put grid.faces at any jumps`;
    return [{ code: "unresolved-coefficient", message }];
  });
}
