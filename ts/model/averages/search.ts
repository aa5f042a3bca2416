/** Two searches for cells with a feature that the Gauss rules may have missed. */
import type { Box, Enclosure, Interval } from "../../config/expression/interval.js";
import { equispacedRule, midpointRule } from "../quadrature.js";
import { cellAt, type Cells, type Integrand, integrate, interior, peaks } from "./cells.js";

/** Points along each side of a cell. A disc a fiftieth of a cell across always holds one of them. */
export const SCAN_POINTS = 72;
/** The most points of a full scan: a few seconds. A larger grid gets a coarse one, of an eighth. */
const BUDGET = 2 ** 28;
/** A coarser scan would see no more than the Gauss rules. */
export const LEAST_POINTS = 12;
/** A scan differs from an estimate by this share of the peak at that velocity, and of the highest. */
const OWN_SHARE = 1e-9;
const OVERALL_SHARE = 1e-12;

/**
 * The cells in which an expression is rough, and whether it has bounds there. Blocks of cells are
 * halved only where they are rough, so a smooth expression costs next to nothing.
 */
export function roughCells(enclose: (box: Box) => Enclosure, cells: Cells): Map<number, boolean> {
  const { x, v, xWidths, vWidths } = cells;
  const found = new Map<number, boolean>();
  const extent = (values: Float64Array, [first, last]: Interval): Interval => {
    let low = values[first];
    let high = values[first];
    for (let k = first + 1; k <= last; k++) {
      low = Math.min(low, values[k]);
      high = Math.max(high, values[k]);
    }
    return [low, high];
  };
  const span = (centres: Float64Array, widths: Float64Array, [first, last]: Interval): Interval => [
    interior(centres[first], widths[first])[0],
    interior(centres[last], widths[last])[1],
  ];
  const halves = ([first, last]: Interval): Interval[] => [
    [first, (first + last) >> 1],
    [((first + last) >> 1) + 1, last],
  ];
  const visit = (i: Interval, j: Interval): void => {
    const chi1 = extent(cells.chi1, j);
    const chi2 = extent(cells.chi2, j);
    const { range, isRough } = enclose({
      x: span(x, xWidths, i),
      v: span(v, vWidths, j),
      chi1,
      chi2,
    });
    if (!isRough) return;
    if (i[1] - i[0] > j[1] - j[0]) for (const half of halves(i)) visit(half, j);
    else if (j[1] > j[0]) for (const half of halves(j)) visit(i, half);
    else found.set(i[0] * v.length + j[0], range.every(Number.isFinite));
  };
  visit([0, x.length - 1], [0, v.length - 1]);
  return found;
}

/**
 * Of these cells, the ones whose mean over a fine, even lattice is not their estimated average; and
 * the points of the lattice along each side.
 */
export function scan(
  data: Integrand,
  cells: Cells,
  indices: number[],
  averages: Float64Array,
): { differing: number[]; points: number } {
  const isWide = [cells.xWidths[0] > 0, cells.vWidths[0] > 0];
  const dimensions = isWide.filter(Boolean).length;
  const isAffordable = indices.length * SCAN_POINTS ** dimensions <= BUDGET;
  const points = isAffordable
    ? SCAN_POINTS
    : Math.floor((BUDGET / 8 / indices.length) ** (1 / dimensions));
  if (indices.length === 0 || points < LEAST_POINTS) return { differing: [], points };

  const [alongX, alongV] = isWide.map((wide) => (wide ? equispacedRule(points) : midpointRule));
  const sizes = peaks(averages, cells.v.length);
  const least = OVERALL_SHARE * sizes.reduce((most, size) => Math.max(most, size));
  const differing = indices.filter((k) => {
    const [mean] = integrate(data, cellAt(cells, k), alongX, alongV);
    return !(Math.abs(mean - averages[k]) <= OWN_SHARE * sizes[k % sizes.length] + least);
  });
  return { differing, points };
}
