import * as Plot from "@observablehq/plot";
import type { Spectrum } from "../simulation/result.js";
import { lineColours } from "./colours.js";
import { figure, legend, panel } from "./figure.js";
import { type Markup } from "./markup.js";
import { extent, type Point } from "./thinning.js";

const WIDTH = 480;
const HEIGHT = 380;
/** One dot stands for all eigenvalues in a square of this many pixels. */
const GRAIN = 3;

const EDGE_STYLE = { stroke: "#222", strokeDasharray: "8 4" };

function scatter(
  { modes, mode, rate, edge }: Spectrum,
  x: number,
  y: number,
  left: number,
  imLimit: number,
  title: string,
): Markup {
  const dots = new Map<number, Point>();
  for (const { re, im } of modes) {
    re.forEach((part, n) => {
      if (part < left || Math.abs(im[n]) > imLimit) return;
      const square = [(part / left) * WIDTH, (im[n] / imLimit / 2) * HEIGHT].map((pixel) =>
        Math.round(pixel / GRAIN),
      );
      dots.set(square[0] + 1000 * square[1], [part, im[n]]);
    });
  }
  const { re = [], im = [] } = modes.find((each) => each.mode === mode) ?? {};
  const slowest = Array.from(re, (part, n) => [part, im[n]]).filter(([part]) => part === -rate);
  const size = dots.size > 400 ? 2 : 5;
  // Segments of no length in one path are a fifth the size of circles.
  const path = [...dots.values()].flatMap((point) => [point, point, [NaN, NaN]]);
  return panel(x, y, {
    width: WIDTH,
    height: HEIGHT,
    xLabel: `Re μ, ${title}`,
    yLabel: "Im μ",
    x: { domain: [left, -0.04 * left], ticks: 5, grid: true },
    y: { domain: [-imLimit, imLimit], ticks: 6, grid: true },
    marks: [
      Plot.ruleX(edge !== undefined && -edge >= left ? [-edge] : [], EDGE_STYLE),
      Plot.line(path, { stroke: lineColours[0], strokeWidth: size, strokeLinecap: "round" }),
      Plot.dot(slowest, { fill: lineColours[1], r: 4 }),
    ],
  });
}

/** The eigenvalues in the complex plane: all of them, and those next to the slowest. The equation's continuous spectrum is a line. */
export function plotSpectrum(spectrum: Spectrum): string {
  const { rate, mode, edge } = spectrum;
  const modes = spectrum.modes.filter(({ re }) => re.length > 0);
  const whose =
    edge === undefined ? "eigenvalues of all modes" : "the slowest eigenvalue of each mode";
  const ofModes = [
    { label: whose, colour: lineColours[0], isDot: true },
    {
      label: `slowest: rate ${rate.toPrecision(4)}, mode ${mode}`,
      colour: lineColours[1],
      isDot: true,
    },
  ];
  const ofEdge = (at: number) => ({
    label: `continuous spectrum: rate ${at.toPrecision(4)}`,
    colour: EDGE_STYLE.stroke,
    dashes: EDGE_STYLE.strokeDasharray,
  });
  const entries = [
    ...(modes.length > 0 ? ofModes : []),
    ...(edge === undefined ? [] : [ofEdge(edge)]),
  ];
  const { drawing, height } = legend(entries, 72, 2 * WIDTH);
  const fastest = extent([...modes.map(({ re }) => re[re.length - 1]), -(edge ?? 0)])[0];
  const farthest = 1.04 * fastest || -1;
  const near = rate > 0 ? Math.max(-6 * rate, farthest) : farthest / 10;
  const imLimit = (left: number): number => {
    const heights = modes.map(({ re, im }) => extent(im.filter((_, n) => re[n] >= left))[1]);
    return 1.08 * Math.max(extent(heights)[1], -left / 4);
  };
  return figure(
    `The spectrum of the linearized ${edge === undefined ? "scheme" : "equations"}`,
    2 * WIDTH,
    height + HEIGHT,
    [
      drawing,
      scatter(spectrum, 0, height, farthest, imLimit(farthest), "whole spectrum"),
      scatter(spectrum, WIDTH, height, near, imLimit(near), "next to the axis"),
    ],
  );
}
