// The work-precision chart.
import * as Plot from "@observablehq/plot";
import { GOALS } from "../suites/precision.mjs";
import { standalone } from "./svg.mjs";

const colours = {
  kinreact: "#d55e00",
  NumPy: "#0072b2",
  TypeScript: "#cc79a7",
  diffsol: "#009e73",
};
const dashes = ["none", "8 4", "2 3"];

/** @param {CanvasPath} path */
function drawSwatch(path) {
  path.moveTo(0, 0);
  path.lineTo(28, 0);
}

/**
 * @param {Record<string, import("../suites/tuning.mjs").Curves>} problems A panel for each.
 * @returns {string}
 */
export function precisionChart(problems) {
  const titles = Object.keys(problems);
  const names = Object.keys(problems[titles[0]]);
  const marks = names.map((name, n) => {
    const family = /** @type {keyof typeof colours} */ (name.split(",")[0]);
    const style = {
      stroke: colours[family],
      strokeWidth: 1.8,
      strokeDasharray: dashes[names.slice(0, n).filter((other) => other.startsWith(family)).length],
    };
    const points = titles.flatMap((title) =>
      (problems[title][name] ?? []).map((point) => ({ ...point, title })),
    );
    const place = { x: "goal", y: "median", fx: "title" };
    const key = {
      frameAnchor: /** @type {const} */ ("top-right"),
      dy: 6 + 21 * n,
      fx: () => titles.at(-1),
    };
    const swatch = Plot.dot([0], {
      ...key,
      ...style,
      dx: 14,
      dy: key.dy + 7,
      symbol: { draw: drawSwatch },
    });
    return [
      Plot.line(points, { ...place, ...style, strokeLinecap: "butt" }),
      Plot.dot(points, { ...place, fill: style.stroke, r: 2.5 }),
      swatch,
      Plot.text([name], { ...key, dx: 48, textAnchor: "start" }),
    ];
  });
  /** @type {Plot.ScaleOptions} */
  const axis = { type: "log", grid: true, labelAnchor: "center", labelArrow: "none" };
  return standalone({
    width: 960,
    height: 420,
    marginLeft: 70,
    marginRight: 260,
    marginBottom: 46,
    fx: { domain: titles, label: null },
    x: {
      ...axis,
      ticks: GOALS,
      tickFormat: ".0e",
      inset: 12,
      label: "error from the equation's solution at t = 10",
    },
    y: {
      ...axis,
      ticks: [1, 10, 100, 1e3, 1e4],
      tickFormat: "d",
      inset: 12,
      label: "milliseconds",
    },
    marks,
  });
}
