/** A first estimate of the averages: Gauss rules on all cells, of orders that rise until two agree. */
import { gaussLegendre, midpointRule } from "../quadrature.js";
import { type Cells, integrate, lines, peaks } from "./cells.js";
import { type Axis, axisNames, type Formula } from "./formula.js";

/** Two rules that agree this well have converged; the finer one is then right to round-off. */
const AGREEMENT = 1e-11;
/** An odd rule follows an even one, because two even rules agree on any jump near the centre. */
const LINE_ORDERS = [4, 7, 20, 23, 32];
const TENSOR_ORDERS = [3, 4, 5, 8, 11, 16, 23];
/** The orders of a tensor rule are found on this many lines across the grid. */
const PROBE_LINES = 16;
/** Orders above 7 stop at about this many points in all. */
const BUDGET = 2 ** 23;

export interface Estimate {
  averages: Float64Array;
  /** The cells on which the last two rules disagree. */
  unsettled: number[];
  /** That of the last rule; of a tensor rule, along x. */
  order: number;
}

function compare(
  coarse: Float64Array,
  averages: Float64Array,
  nv: number,
  order: number,
): Estimate {
  const sizes = peaks(averages, nv);
  const unsettled = [] as number[];
  for (let k = 0; k < averages.length; k++) {
    if (Math.abs(averages[k] - coarse[k]) > AGREEMENT * sizes[k % nv] + 1e-300) unsettled.push(k);
  }
  return { averages, unsettled, order };
}

/** Raises the order along one axis, on cells that have no width across it. Gives the last two too. */
function raiseOrder(
  formula: Formula,
  cells: Cells,
  axis: Axis,
  orders: number[],
): Estimate & { orders: number[] } {
  const averagesAt = (order: number): Float64Array =>
    axis === "x"
      ? integrate(formula, cells, gaussLegendre(order), midpointRule)
      : integrate(formula, cells, midpointRule, gaussLegendre(order));
  if (cells.widths[axis][0] === 0) {
    return { averages: averagesAt(1), unsettled: [], order: 1, orders: [1, 1] };
  }
  for (let n = 1, coarse = averagesAt(orders[0]); ; n++) {
    const estimate = compare(coarse, averagesAt(orders[n]), cells.v.length, orders[n]);
    if (estimate.unsettled.length === 0 || n + 1 === orders.length) {
      return { ...estimate, orders: orders.slice(n - 1, n + 1) };
    }
    coarse = estimate.averages;
  }
}

/** For cells along one axis. */
export function lineEstimate(formula: Formula, cells: Cells, axis: Axis): Estimate {
  const size = cells.x.length * cells.v.length;
  return raiseOrder(
    formula,
    cells,
    axis,
    LINE_ORDERS.filter((order) => order <= 7 || order * size <= BUDGET),
  );
}

export function tensorEstimate(formula: Formula, cells: Cells): Estimate {
  const size = cells.x.length * cells.v.length;
  const affordable = TENSOR_ORDERS.filter((order) => order <= 7 || order * order * size <= BUDGET);
  const [alongX, alongV] = axisNames.map((axis) => {
    const probes = lines(cells, axis, PROBE_LINES);
    const { orders, unsettled } = raiseOrder(formula, probes, axis, TENSOR_ORDERS);
    return (unsettled.length === 0 ? orders : affordable.slice(-2)).map(gaussLegendre);
  });
  // The probes may have missed something, so both rules go over all cells.
  const [coarse, fine] = [0, 1].map((n) => integrate(formula, cells, alongX[n], alongV[n]));
  return compare(coarse, fine, cells.v.length, alongX[1].weights.length);
}
