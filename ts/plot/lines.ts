/** Figures of lines: one or two panels side by side, under one legend. */
import * as Plot from "@observablehq/plot";
import { limits } from "../config/limits.js";
import { lineColours } from "./colours.js";
import { figure, legend, type LegendEntry, panel } from "./figure.js";
import { powerOfTen, short } from "./labels.js";
import { extent, type Point } from "./thinning.js";
import type { WallMark } from "./walls.js";

export interface Line extends LegendEntry {
  points: Point[];
  /** A guide, such as an exact rate, does not widen the axes. */
  isGuide?: boolean;
  /** A small dot on each point. */
  hasMarks?: boolean;
}

type Tick = [place: number, label: string];

export interface Chart {
  lines: Line[];
  xLabel: string;
  yLabel: string;
  isLogarithmic?: boolean;
  walls?: WallMark[];
  /** For an axis of separate values. By default the lines run from edge to edge. */
  x?: { isLogarithmic?: boolean; ticks?: Tick[] };
}

const HEIGHT = 360;
const dashPatterns = [undefined, "8 4", "2 3", "10 3 2 3"];

/** The lines of a chart differ in their dashes too, for print without colour. */
export function nthLine(label: string, n: number, points: Point[]): Line {
  const colour = lineColours[n % lineColours.length];
  return { label, colour, dashes: dashPatterns[n % dashPatterns.length], points };
}

/** Whole decades, and no more than eight ticks. */
function logarithmicScale(values: number[]): Plot.ScaleOptions & { domain: number[] } {
  const [least, most] = values.length > 0 ? extent(values.map(Math.log10)) : [0, 0];
  const low = Math.max(Math.floor(least), -300);
  const high = Math.max(Math.ceil(most), low + 1);
  const every = Math.ceil((high - low) / 8);
  const exponents = Array.from({ length: high - low + 1 }, (_, n) => low + n).filter(
    (n) => n % every === 0,
  );
  const ticks = exponents.map((exponent) => 10 ** exponent);
  return { type: "log", domain: [10 ** low, 10 ** high], ticks, tickFormat: powerOfTen };
}

function linearScale(values: number[]): Plot.ScaleOptions & { domain: number[] } {
  const [least, most] = values.length > 0 ? extent(values) : [0, 0];
  // A flat line must not show its rounding errors magnified.
  const room = Math.max(0.05 * (most - least), 1e-3 * Math.abs(most)) || 1;
  return { domain: [least - room, most + room], ticks: 6 };
}

/** Round numbers for a logarithmic axis: 1, 2 and 5 in a few decades, and else some of the powers. */
function logarithmicTicks(first: number, last: number): Tick[] {
  const low = Math.floor(Math.log10(first));
  const high = Math.ceil(Math.log10(last));
  const isShort = last / first <= 400;
  const every = Math.ceil((high - low) / 8) || 1;
  return Array.from({ length: high - low + 1 }, (_, n) => low + n)
    .filter((exponent) => exponent % every === 0)
    .flatMap((exponent) =>
      (isShort ? [1, 2, 5] : [1]).map((digit) => Number(`${digit}e${exponent}`)),
    )
    .filter((tick) => tick >= first && tick <= last)
    .map((tick) => [tick, isShort ? short(tick) : powerOfTen(tick)]);
}

function horizontalScale(values: number[], x: Chart["x"]): Plot.ScaleOptions {
  const [first, last] = values.length > 0 ? extent(values) : [1, 1];
  if (!x) return { domain: [first, last > first ? last : first + 1], ticks: 6 };
  const ticks = x.ticks ?? (x.isLogarithmic ? logarithmicTicks(first, last) : undefined);
  if (!ticks) return { domain: [first, last], inset: 12, ticks: 6 };
  // Plot's own logarithmic scale would drop the labels that are not round.
  const transform = x.isLogarithmic ? Math.log : Number;
  const labels = new Map(ticks.map(([place, label]) => [transform(place), label]));
  return {
    domain: [transform(first), transform(last)],
    inset: x.ticks ? 40 : 12,
    ticks: [...labels.keys()],
    tickFormat: (place: number) => labels.get(place) ?? "",
  };
}

/** The part of a straight guide that lies within the range. */
function clipGuide(
  [[x0, y0], [x1, y1]]: Point[],
  [low, high]: number[],
  isLogarithmic: boolean,
): Point[] {
  const place = isLogarithmic ? Math.log : Number;
  return [y0, y1].map((y, n): Point => {
    const within = Math.min(Math.max(y, low), high);
    const share = within === y ? n : (place(within) - place(y0)) / (place(y1) - place(y0));
    return [x0 + share * (x1 - x0), within];
  });
}

function plotOptions({ lines, isLogarithmic = false, x }: Chart): Plot.PlotOptions {
  const isShown = (y: number): boolean => Number.isFinite(y) && (y > 0 || !isLogarithmic);
  const data = lines.flatMap(({ points, isGuide }) => (isGuide ? [] : points));
  const y = (isLogarithmic ? logarithmicScale : linearScale)(
    data.map(([, value]) => value).filter(isShown),
  );
  const places = lines.flatMap(({ points }) => points.map(([place]) => place));
  const marks = lines.map(({ points, colour, dashes, isDot, isRing, isGuide, hasMarks }) => {
    const shown = isGuide
      ? clipGuide(points, y.domain, isLogarithmic)
      : points.map(([place, value]) => [
          x?.isLogarithmic ? Math.log(place) : place,
          isShown(value) ? value : NaN,
        ]);
    if (isRing) return Plot.dot(shown, { stroke: colour, r: 4.5 });
    if (isDot || points.length === 1) return Plot.dot(shown, { fill: colour, r: 4 });
    const line = Plot.line(shown, {
      stroke: colour,
      strokeWidth: isGuide ? 1.2 : 1.8,
      strokeLinecap: "butt",
      ...(dashes && { strokeDasharray: dashes }),
    });
    return hasMarks ? [line, Plot.dot(shown, { fill: colour, r: 2.5 })] : line;
  });
  return {
    x: horizontalScale(places, x),
    y: { ...y, grid: true },
    marks,
  };
}

/** A line of the legend that says what a figure has left out. */
function omission(shown: number, all: number, what: string): LegendEntry[] {
  return shown < all ? [{ label: `the first ${shown} of ${all} ${what}`, colour: "none" }] : [];
}

/** Two charts to a row. The size of the figure is bounded, however many there are. */
export function lineFigure(title: string, allCharts: Chart[]): string {
  const charts = allCharts.slice(0, limits.panels);
  const width = charts.length === 1 ? 680 : 480;
  const columns = charts.length === 1 ? 1 : 2;
  const named = new Map(charts.flatMap(({ lines }) => lines.map((line) => [line.label, line])));
  named.delete("");
  const entries = [
    ...[...named.values()].slice(0, limits.legendEntries),
    ...omission(limits.legendEntries, named.size, "labels"),
    ...omission(charts.length, allCharts.length, "panels"),
  ];
  const { drawing, height } = legend(entries, 72, width * columns - 8);
  const panels = charts.map((chart, n) =>
    panel((n % columns) * width, height + Math.floor(n / columns) * HEIGHT, {
      ...plotOptions(chart),
      xLabel: chart.xLabel,
      yLabel: chart.yLabel,
      walls: chart.walls,
      width,
      height: HEIGHT,
    }),
  );
  return figure(title, width * columns, height + Math.ceil(charts.length / columns) * HEIGHT, [
    drawing,
    ...panels,
  ]);
}
