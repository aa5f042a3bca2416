/**
 * Cell averages of initial data, in three passes.
 *
 * 1. Gauss rules estimate them all (`gauss.ts`). For smooth data that is the answer.
 * 2. Two rules can agree on seeing nothing, so the cells are searched for what may lie between their
 *    points (`search.ts`): by interval arithmetic for an expression, on a fine lattice for a function.
 * 3. The cells that are in doubt are integrated adaptively (`adaptive.ts`).
 *
 * Most expressions are short sums of products X(x) V(v), whose factors take these passes in one
 * dimension.
 */
import { evaluate } from "../../config/expression/evaluate.js";
import { enclose } from "../../config/expression/interval.js";
import { separate, type Term } from "../../config/expression/separate.js";
import { ALONG_V, ALONG_X, type Expression } from "../../config/expression/tree.js";
import { midpointRule } from "../quadrature.js";
import { refine } from "./adaptive.js";
import { type Cells, type Integrand, integrate, lines, type Weight, weighted } from "./cells.js";
import { type Estimate, lineEstimate, tensorEstimate } from "./gauss.js";
import { roughCells, scan, SCAN_POINTS } from "./search.js";
import { finePanels, wholePanel } from "./seeds.js";

export interface Averages {
  values: Float64Array;
  /** An estimate of their error, as a share of the mass. */
  error: number;
  /** Into how many parts each side of a cell was searched, if a budget cut the search short. */
  coarseSearch?: number | undefined;
}

export function integrandOf(expression: Expression): Integrand {
  return {
    sample: (points) => evaluate(expression, points),
    enclose: (box) => enclose(expression, box),
  };
}

export function midpointValues(data: Integrand, cells: Cells): Averages {
  return { values: integrate(data, cells, midpointRule, midpointRule), error: 0 };
}

function complete(data: Integrand, cells: Cells, { averages, unsettled }: Estimate): Averages {
  // Data that are not finite are refused as they are.
  if (!averages.every(Number.isFinite)) return { values: averages, error: 0 };
  const doubtful = new Set(unsettled);
  const unbounded = data.enclose ? [] : Array.from(averages.keys());
  for (const [cell, isBounded] of data.enclose ? roughCells(data.enclose, cells) : []) {
    if (isBounded) doubtful.add(cell);
    else unbounded.push(cell);
  }
  const { differing, points } = scan(data, cells, unbounded, averages);
  const fine = finePanels(data, cells, differing);
  for (const { cell } of fine) doubtful.delete(cell);
  const whole = [...doubtful].map((cell) => wholePanel(data, cells, cell));
  const error = refine(data, cells, averages, [...fine, ...whole]);
  return { values: averages, error, coarseSearch: points < SCAN_POINTS ? points : undefined };
}

export function tensorAverages(data: Integrand, cells: Cells): Averages {
  return complete(data, cells, tensorEstimate(data, cells));
}

/** Undefined if a factor is so large that its partner may have underflowed. */
function separatedAverages(terms: Term[], cells: Cells, weight?: Weight): Averages | undefined {
  const xLine = lines(cells, ALONG_X, 1);
  const vLine = lines(cells, ALONG_V, 1);
  const along = (factor: Expression, line: Cells, axis: number): Averages => {
    const own = axis === ALONG_X ? weight : undefined;
    const data = weighted(integrandOf(factor), own);
    if (factor.kind !== "call" && !own) return midpointValues(data, line);
    return complete(data, line, lineEstimate(data, line, axis));
  };
  const factors = terms.map(({ x, v }) => [along(x, xLine, ALONG_X), along(v, vLine, ALONG_V)]);
  if (!factors.flat().every(({ values }) => values.every((value) => Math.abs(value) < 1e30))) {
    return undefined;
  }
  const error = Math.max(...factors.flat().map((factor) => factor.error));
  return { values: sumOfProducts(factors.map(([x, v]) => [x.values, v.values])), error };
}

function sumOfProducts(factors: Float64Array[][]): Float64Array {
  const [nx, nv] = factors[0].map(({ length }) => length);
  const sums = new Float64Array(nx * nv);
  const sizes = new Float64Array(nv);
  for (let i = 0, k = 0; i < nx; i++, k += nv) {
    for (let n = 0; n < factors.length; n++) {
      const alongX = factors[n][0][i];
      const alongV = factors[n][1];
      for (let j = 0; j < nv; j++) {
        const term = alongX * alongV[j];
        sums[k + j] += term;
        sizes[j] += Math.abs(term);
      }
    }
    for (let j = 0; j < nv && factors.length > 1; j++) {
      // Terms that cancel exactly, as in 1 - (x < 1)*(v < 0), must not leave a negative crumb.
      if (Math.abs(sums[k + j]) <= 64 * Number.EPSILON * sizes[j]) sums[k + j] = 0;
      sizes[j] = 0;
    }
  }
  return sums;
}

export function expressionAverages(
  expression: Expression,
  cells: Cells,
  weight?: Weight,
): Averages {
  const terms = separate(expression);
  return (
    (terms && separatedAverages(terms, cells, weight)) ??
    tensorAverages(weighted(integrandOf(expression), weight), cells)
  );
}
