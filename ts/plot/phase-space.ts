import { zlibSync } from "fflate";
import { createResampling } from "../model/resampling.js";
import type { Result, SteadyState } from "../simulation/result.js";
import { figure, panel, text } from "./figure.js";
import { createRaster, type HeatMap, heatMap, palette } from "./heat-map.js";
import { short } from "./labels.js";
import { type Markup, markup } from "./markup.js";
import { pngFile, scanlines } from "./png.js";
import { shownStates, timeLabels } from "./states.js";
import { wallMarks } from "./walls.js";

/** The size of a map in the row of a run's snapshots. */
const IN_A_ROW = { width: 160, height: 150 };
/** A steady state has its row to itself. */
const STEADY = { width: 480, height: 240 };
const GAP = 16;
/** Room for the axis on the left. */
const LEFT = 84;
/** Room for the times on top. */
const TOP = 26;
/** Room for the colour bar above each row. */
const ABOVE = 34;
/** Room for the axis below each row. */
const BELOW = 30;

/** resvg and editors keep cells sharp by the images' attribute, browsers only by this rule. */
const sharpCells = markup`<style>@supports (image-rendering:pixelated){image{image-rendering:pixelated}}</style>`;

/** An embedded image, whose size does not depend on the grid. */
function image(
  { width, height, data }: Omit<HeatMap, "range">,
  x: number,
  y: number,
  across: number,
  down: number,
): Markup {
  const png = pngFile(width, height, zlibSync(scanlines(data, height)), palette);
  const base64 = btoa(Array.from(png, (byte) => String.fromCharCode(byte)).join(""));
  return markup`<image x="${x}" y="${y}" width="${across}" height="${down}" preserveAspectRatio="none" image-rendering="optimizeSpeed" href="data:image/png;base64,${base64}"/>`;
}

/**
 * f and g in phase space, at up to six of the snapshots and the final state, or in a steady state.
 * Each panel has its own colour bar. The velocity axis ends where the distributions have faded.
 */
export function plotPhaseSpace(result: Result | SteadyState): string {
  const states = shownStates(result);
  const { grid, resample } = createResampling(result.config);
  const ramp = {
    width: 64,
    height: 1,
    data: new Uint8Array(64).map((_, k) => Math.round((255 * k) / 63)),
  };
  const size = "state" in result ? STEADY : IN_A_ROW;
  const left = (column: number): number => LEFT + column * (size.width + GAP);

  const rows = (["f", "g"] as const).flatMap((species, row) => {
    const top = TOP + ABOVE + row * (ABOVE + size.height + BELOW);
    // Two pixels for each of the SVG's, as its PNG has, keep the edges of unequal cells in place.
    const most = grid.isUniform.x && grid.isUniform.v ? size.width : 2 * size.width;
    const fields = states.map((state) => resample(state[species]));
    const raster = createRaster(grid, fields, most);
    const { vLimit } = raster;
    const panels = fields.map((values, column) => {
      const x = left(column);
      const map = heatMap(values, raster);
      const axes = panel(x - 60, top - 8, {
        width: size.width + 68,
        height: size.height + 52,
        marginLeft: 60,
        marginRight: 8,
        marginTop: 8,
        walls: wallMarks(result.config),
        x: { domain: [0, grid.length], ticks: size === STEADY ? 6 : 3 },
        y: { domain: [-vLimit, vLimit], ticks: 5, ...(column > 0 && { tickFormat: () => "" }) },
        ...(row === 1 && { xLabel: "position x" }),
        ...(column === 0 && { yLabel: "velocity v" }),
      });
      const ends = [
        text(x, top - 17, short(map.range[0], 2)),
        text(x + size.width, top - 17, short(map.range[1]), "end"),
      ];
      return markup`${image(map, x, top, size.width, size.height)}${axes}${image(ramp, x, top - 13, size.width, 7)}<g font-size="11">${ends}</g>`;
    });
    return [
      markup`<g font-size="18">${text(8, top + size.height / 2 + 5, species)}</g>`,
      ...panels,
    ];
  });
  const times = timeLabels(states).map((label, column) =>
    text(left(column) + size.width / 2, TOP - 4, label, "middle"),
  );
  const height = TOP + 2 * (ABOVE + size.height + BELOW) + 16;
  return figure("f and g in phase space", left(states.length), height, [
    sharpCells,
    ...times,
    ...rows,
  ]);
}
