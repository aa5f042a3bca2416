/** A standalone SVG of Plot's panels. Plot's own legends are HTML, so these are drawn here. */
import * as Plot from "@observablehq/plot";
import { short } from "./labels.js";
import { Markup, markup } from "./markup.js";
import { createDocument } from "./platform.js";
import { WALL_WIDTH, type WallMark } from "./walls.js";

const FONT = "DejaVu Sans, Verdana, sans-serif";
const FONT_SIZE = 13;
/** About the width of a character, since text cannot be measured outside a browser. */
const CHARACTER = 0.59 * FONT_SIZE;

export interface LegendEntry {
  label: string;
  colour: string;
  dashes?: string | undefined;
  /** A dot in place of a line. */
  isDot?: boolean;
  /** The same, hollow. */
  isRing?: boolean;
}

/** Text in which `_` lowers the next character, as in ρ_f. */
export function text(x: number, y: number, label: string, anchor = "start", turn = 0): Markup {
  const parts = label.split(/(?<=[ρH])_(.)/u).map((part, n) => {
    if (n === 0) return markup`${part}`;
    return n % 2
      ? markup`<tspan dy="3" font-size="10">${part}</tspan>`
      : markup`<tspan dy="-3">${part}</tspan>`;
  });
  return markup`<text transform="translate(${x},${y}) rotate(${turn})" text-anchor="${anchor}">${parts}</text>`;
}

export interface PanelOptions extends Plot.PlotOptions {
  width: number;
  height: number;
  xLabel?: string;
  yLabel?: string;
  walls?: WallMark[] | undefined;
}

/** A framed plot with its top left corner at (x, y). */
export function panel(
  x: number,
  y: number,
  { xLabel, yLabel, walls = [], ...options }: PanelOptions,
): Markup {
  const {
    width,
    height,
    marginLeft = 72,
    marginRight = 16,
    marginTop = 12,
    marginBottom = 44,
  } = options;
  const tickFormat = (value: number): string => short(value, 12);
  const plot = Plot.plot({
    marginLeft,
    marginRight,
    marginTop,
    marginBottom,
    ...options,
    document: createDocument(),
    x: { label: null, tickFormat, ...options.x },
    y: { label: null, tickFormat, ...options.y },
    marks: [options.marks, Plot.frame()],
  });
  const marks = [...plot.children].filter(({ tagName }) => tagName.toLowerCase() !== "style");
  // A hundredth of a pixel is enough, and a third of the size.
  const source = marks.map(({ outerHTML }) => outerHTML).join("");
  const rounded = source.replace(/ (?:d|transform|c?[xy][12]?)="[^"]*"/g, (place) =>
    place.replace(/(\.\d\d)\d+(?![\de])/g, "$1"),
  );
  const bars = walls.map(({ opacity }, side) => {
    const place = side === 0 ? marginLeft - WALL_WIDTH / 2 : width - marginRight + WALL_WIDTH / 2;
    return markup`<path class="wall" d="M${place},${marginTop}V${height - marginBottom}" stroke="currentColor" stroke-width="${WALL_WIDTH}" stroke-opacity="${opacity}"/>`;
  });
  return markup`<g transform="translate(${x},${y})" text-anchor="middle">${[
    bars,
    new Markup(rounded),
    xLabel && text((marginLeft + width - marginRight) / 2, height - 8, xLabel, "middle"),
    yLabel && text(16, (marginTop + height - marginBottom) / 2, yLabel, "middle", -90),
  ]}</g>`;
}

/** Entries in rows that wrap within the width. */
export function legend(
  entries: LegendEntry[],
  left: number,
  width: number,
): { drawing: Markup; height: number } {
  let x = left;
  let y = 18;
  const items = entries.map(({ label, colour, dashes, isDot, isRing }) => {
    const length = 50 + CHARACTER * label.length;
    if (x > left && x + length - 18 > width) {
      x = left;
      y = y + 21;
    }
    const swatch =
      isDot || isRing
        ? markup`<circle cx="${x + 18}" cy="${y - 4}" r="4" fill="${isRing ? "none" : colour}" stroke="${colour}"/>`
        : markup`<path d="M${x},${y - 4}h26" stroke="${colour}" stroke-width="2" stroke-dasharray="${dashes ?? "none"}"/>`;
    const item = [swatch, text(x + 32, y, label)];
    x += Math.round(length);
    return item;
  });
  return { drawing: markup`${items}`, height: y + 4 };
}

export function figure(title: string, width: number, height: number, content: Markup[]): string {
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="${FONT}" font-size="${FONT_SIZE}" color="#222" fill="currentColor"><title>${title}</title><rect width="${width}" height="${height}" fill="#fff"/>${content}</svg>\n`
    .source;
}
