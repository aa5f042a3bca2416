/** The panels that an adaptive cubature begins with. */
import type { Cells, Integrand } from "./cells.js";
import { createPanel, divide, type Panel, PANEL_ORDER, type Rectangle } from "./panel.js";

/** So many panels along a side have no wider gap between their points than the scan. */
const FINE_PARTS = 12;
/** Around a feature they are divided again, until a sliver between points is 0.1% of the smallest disc. */
const FINEST_PARTS = 4;
/** The most points to spend on each of the two. */
const FINE_BUDGET = 2 ** 26;
const FINEST_BUDGET = 2 ** 24;

function wholeCell({ x, v, xWidths, vWidths }: Cells, cell: number): Rectangle {
  const i = Math.floor(cell / v.length);
  const j = cell % v.length;
  return { cell, centres: [x[i], v[j]], widths: [xWidths[i], vWidths[j]], share: 1 };
}

export function wholePanel(data: Integrand, cells: Cells, cell: number): Panel {
  return createPanel(data, cells, wholeCell(cells, cell));
}

/** The indices `i * width + j` with their eight neighbours, in an array of this height and width. */
function withNeighbours(indices: number[], height: number, width: number): Set<number> {
  const around = (n: number, end: number): number[] =>
    [n - 1, n, n + 1].filter((each) => each >= 0 && each < end);
  return new Set(
    indices.flatMap((k) =>
      around(Math.floor(k / width), height).flatMap((i) =>
        around(k % width, width).map((j) => i * width + j),
      ),
    ),
  );
}

/**
 * For cells in which a scan has found something. With no bounds to guide it, the cubature must begin
 * as fine as the scan, lest it lose what that saw. A feature may also reach into the next cell or
 * panel by a sliver that lies between its points, so those are taken as well.
 */
export function finePanels(data: Integrand, cells: Cells, found: number[]): Panel[] {
  const nx = cells.x.length;
  const nv = cells.v.length;
  const indices = withNeighbours(found, nx, nv);
  const along = (parts: number): [number, number] => [
    cells.xWidths[0] > 0 ? parts : 1,
    cells.vWidths[0] > 0 ? parts : 1,
  ];
  const affordable = Math.floor(Math.sqrt(FINE_BUDGET / indices.size) / PANEL_ORDER);
  const [alongX, alongV] = along(Math.max(1, Math.min(affordable, FINE_PARTS)));
  const panels = new Map<number, Panel>();
  for (const cell of indices) {
    divide(wholeCell(cells, cell), [alongX, alongV]).forEach((part, n) => {
      const i = Math.floor(cell / nv) * alongX + (n % alongX);
      const j = (cell % nv) * alongV + Math.floor(n / alongX);
      panels.set(i * nv * alongV + j, createPanel(data, cells, part));
    });
  }
  const rough = [...panels].flatMap(([place, { error }]) => (error > 0 ? place : []));
  const near = withNeighbours(rough, nx * alongX, nv * alongV);
  if (near.size * (FINEST_PARTS * PANEL_ORDER) ** 2 > FINEST_BUDGET) near.clear();
  return [...panels].flatMap(([place, panel]) =>
    near.has(place)
      ? divide(panel, along(FINEST_PARTS)).map((part) => createPanel(data, cells, part))
      : panel,
  );
}
