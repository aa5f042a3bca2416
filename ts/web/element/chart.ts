/** Charts on a canvas, for what changes with every frame. */
import type { HeatMap } from "../../plot/heat-map.js";
import { powerOfTen, short } from "../../plot/labels.js";
import type { Point } from "../../plot/thinning.js";
import { WALL_WIDTH, type WallMark } from "../../plot/walls.js";

export interface Trace {
  points: Point[];
  colour: string;
  dashes?: number[];
  width?: number;
  /** Dots of this radius in place of a line. */
  radius?: number;
}

export interface Chart {
  x: [number, number];
  y: [number, number];
  xLabel: string;
  yLabel?: string;
  isLogarithmic?: boolean;
  map?: HeatMap & { palette: number[][]; isSmooth: boolean };
  walls?: WallMark[];
  traces?: Trace[];
}

const margin = { left: 52, right: 10, top: 7, bottom: 34 };
/** The part of the left margin that the name of the axis takes. A tick is narrowed before it reaches there. */
const NAME_WIDTH = 16;

function ticks([low, high]: [number, number], most: number): number[] {
  const rough = (high - low) / most;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from(
    { length: Math.min(Math.floor(high / step) - first + 1, 20) },
    (_, n) => (first + n) * step,
  );
}

/** One for all maps, since making a canvas costs more than filling it. */
let scratch: OffscreenCanvas | undefined;

function bitmap({ width, height, data, palette }: NonNullable<Chart["map"]>): OffscreenCanvas {
  const colours = new Uint32Array(
    Uint8Array.from(palette.flatMap((colour) => [...colour, 255])).buffer,
  );
  const pixels = new Uint32Array(data.length);
  for (let k = 0; k < data.length; k++) pixels[k] = colours[data[k]];
  if (scratch?.width !== width || scratch.height !== height)
    scratch = new OffscreenCanvas(width, height);
  scratch
    .getContext("2d")
    ?.putImageData(new ImageData(new Uint8ClampedArray(pixels.buffer), width), 0, 0);
  return scratch;
}

/** Where a pointer is in the plotted area, as shares from its left and its top. */
export function locate(canvas: HTMLCanvasElement, { clientX, clientY }: MouseEvent): Point {
  const { left, top } = canvas.getBoundingClientRect();
  return [
    (clientX - left - margin.left) / (canvas.clientWidth - margin.left - margin.right),
    (clientY - top - margin.top) / (canvas.clientHeight - margin.top - margin.bottom),
  ];
}

/** Axes and text take the canvas's own CSS colour and font. */
export function drawChart(canvas: HTMLCanvasElement, chart: Chart): void {
  const { clientWidth: width, clientHeight: height } = canvas;
  const pen = canvas.getContext("2d");
  const across = width - margin.left - margin.right;
  const down = height - margin.top - margin.bottom;
  if (!pen || across <= 0 || down <= 0) return;
  const [wide, high] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== wide || canvas.height !== high) {
    canvas.width = wide;
    canvas.height = high;
  }
  const { color, fontFamily } = getComputedStyle(canvas);
  pen.save();
  pen.clearRect(0, 0, wide, high);
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.translate(margin.left, margin.top);

  const place = chart.isLogarithmic ? Math.log10 : Number;
  const range = chart.y.map(place) as [number, number];
  const toX = (x: number): number => (across * (x - chart.x[0])) / (chart.x[1] - chart.x[0]);
  const toY = (level: number): number => (down * (range[1] - level)) / (range[1] - range[0]);
  const levels = ticks(range, Math.max(down / 26, 5)).filter(
    (level) => !chart.isLogarithmic || Number.isInteger(level),
  );
  if (chart.map) {
    pen.imageSmoothingEnabled = chart.map.isSmooth;
    pen.drawImage(bitmap(chart.map), 0, 0, across, down);
  }

  Object.assign(pen, {
    fillStyle: color,
    strokeStyle: color,
    font: `12px ${fontFamily}`,
    textBaseline: "middle",
    globalAlpha: 0.13,
  });
  if (!chart.map) for (const level of levels) pen.fillRect(0, Math.round(toY(level)), across, 1);
  pen.globalAlpha = 0.35;
  pen.strokeRect(-0.5, -0.5, across + 1, down + 1);
  chart.walls?.forEach(({ opacity }, side) => {
    pen.globalAlpha = opacity;
    pen.fillRect(side === 0 ? -WALL_WIDTH : across, 0, WALL_WIDTH, down);
  });
  pen.globalAlpha = 0.85;
  pen.textAlign = "right";
  const gap = chart.walls?.length ? 8 : 6;
  for (const level of levels)
    pen.fillText(
      chart.isLogarithmic ? powerOfTen(10 ** level) : short(level, 5),
      -gap,
      toY(level),
      margin.left - gap - (chart.yLabel ? NAME_WIDTH : 0),
    );
  pen.textAlign = "center";
  for (const x of ticks(chart.x, across / 55))
    pen.fillText(short(x, 5), Math.min(toX(x), across - 2), down + 12);
  // The names of two walls may not fit beside the word.
  const isTight = pen.measureText(chart.xLabel).width > across;
  const xLabel = isTight
    ? chart.xLabel.replace(/\s+(← )\s*position (x )\s*(→ )\s*/, " $1$2$3")
    : chart.xLabel;
  pen.fillText(xLabel, across / 2, down + 27, across + 2 * margin.right);
  pen.rotate(-Math.PI / 2);
  pen.fillText(chart.yLabel ?? "", -down / 2, 7 - margin.left);
  pen.rotate(Math.PI / 2);

  pen.globalAlpha = 1;
  pen.beginPath();
  pen.rect(-4, 0, across + 8, down);
  pen.clip();
  for (const { points, colour, dashes = [], width: lineWidth = 2, radius } of chart.traces ?? []) {
    Object.assign(pen, {
      fillStyle: colour,
      strokeStyle: colour,
      lineWidth,
      lineJoin: "round",
    });
    pen.setLineDash(dashes);
    pen.beginPath();
    for (const [x, y] of points) {
      const left = toX(x);
      const top = toY(place(y));
      if (radius) pen.moveTo(left + radius, top);
      if (radius) pen.arc(left, top, radius, 0, 2 * Math.PI);
      else pen.lineTo(left, top);
    }
    if (radius) pen.fill();
    else pen.stroke();
  }
  pen.restore();
}
