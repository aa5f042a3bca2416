/** Globally adaptive cubature on some cells: the panels with the largest errors are halved first. */
import type { Cells, Integrand } from "./cells.js";
import { createPanel, divide, type Panel } from "./panel.js";

/** A panel is done once its error is this share of the mass at its velocity. */
const TOLERANCE = 1e-14;
/** A velocity with less than this share of the mass is measured against that. */
const LEAST_SHARE = 1e-40;
/** A jump along a curve is never done. It gets so many halvings in all, and more for each cell. */
const HALVINGS = 2 ** 12;
const HALVINGS_A_CELL = 16;
/** It gets some more while its error is above this share of the mass. Errors add as if none cancelled. */
const ENOUGH = 2.5e-3;
const MORE_HALVINGS = 2 ** 15;
const MOST_PANELS = 2 ** 17;
/** A round halves the panels that are within this factor of the worst. */
const ROUND = 16;

class Refinement {
  /** Of the panels that are done, as masses. */
  error = 0;
  private open: Panel[] = [];
  /** The mass of the absolute values at each velocity, apart from the open panels. */
  private readonly masses: Float64Array;

  /** @param averages Zero on the cells to refine. Panels are added to them as they are done. */
  constructor(
    private readonly data: Integrand,
    private readonly cells: Cells,
    private readonly averages: Float64Array,
  ) {
    this.masses = new Float64Array(cells.v.length);
    averages.forEach(
      (average, k) => (this.masses[k % cells.v.length] += this.area(k) * Math.abs(average)),
    );
  }

  get mass(): number {
    return this.masses.reduce((sum, mass) => sum + mass);
  }

  add(panel: Panel): void {
    if (panel.error + panel.unseen > 0 && this.open.length < MOST_PANELS) this.open.push(panel);
    else this.finish(panel);
  }

  run(halvings: number): void {
    const most = Math.min(halvings + MORE_HALVINGS, MOST_PANELS);
    for (let done = 0; this.open.length > 0;) {
      const urgencies = this.urgencies();
      const threshold = urgencies.reduce((worst, urgency) => Math.max(worst, urgency), 0) / ROUND;
      const isLast = done >= most || (done >= halvings && this.isGoodEnough());
      this.open.splice(0).forEach((panel, n) => {
        if (isLast || !(urgencies[n] > TOLERANCE)) this.finish(panel);
        else if (urgencies[n] < threshold || done++ >= most) this.open.push(panel);
        else this.halve(panel);
      });
    }
  }

  private isGoodEnough(): boolean {
    const total = (key: "error" | "size"): number =>
      this.open.reduce((sum, panel) => sum + this.area(panel.cell) * panel[key], 0);
    return total("error") <= ENOUGH * (this.mass + total("size"));
  }

  private area(cell: number): number {
    const { xWidths, vWidths } = this.cells;
    return (
      (xWidths[Math.floor(cell / vWidths.length)] || 1) * (vWidths[cell % vWidths.length] || 1)
    );
  }

  /** An error counts against the mass at its velocity, and what may be unseen against all of it. */
  private urgencies(): number[] {
    const masses = this.masses.slice();
    let total = this.mass;
    for (const { cell, size, unseen } of this.open) {
      masses[cell % masses.length] += this.area(cell) * size;
      total += this.area(cell) * (size + unseen);
    }
    return this.open.map(
      ({ cell, error, unseen }) =>
        this.area(cell) *
        (error / (masses[cell % masses.length] + LEAST_SHARE * total) + unseen / total),
    );
  }

  private halve(panel: Panel): void {
    const { axis, widths, centres } = panel;
    const halves = divide(panel, axis === 0 ? [2, 1] : [1, 2]).map((half) =>
      createPanel(this.data, this.cells, half),
    );
    // Halving ends at the spacing of the doubles, and where a point falls on a singularity.
    const isTooSmall =
      widths[axis] < 64 * Number.EPSILON * Math.abs(centres[axis]) || panel.share < 1e-30;
    if (isTooSmall || !halves.every(({ size }) => size < Infinity)) this.finish(panel);
    else for (const half of halves) this.add(half);
  }

  private finish({ cell, value, size, error }: Panel): void {
    this.averages[cell] += value;
    this.masses[cell % this.masses.length] += this.area(cell) * size;
    this.error += this.area(cell) * error;
  }
}

/**
 * Replaces the averages of the cells that these panels fill, and returns the error that is left, as a
 * share of the mass.
 */
export function refine(
  data: Integrand,
  cells: Cells,
  averages: Float64Array,
  panels: Panel[],
): number {
  if (panels.length === 0) return 0;
  const indices = new Set(panels.map(({ cell }) => cell));
  for (const cell of indices) averages[cell] = 0;
  const refinement = new Refinement(data, cells, averages);
  for (const panel of panels) refinement.add(panel);
  refinement.run(HALVINGS + HALVINGS_A_CELL * indices.size);
  return refinement.error / refinement.mass || 0;
}
