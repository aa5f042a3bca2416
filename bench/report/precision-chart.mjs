// The work-precision chart.
import * as Plot from "@observablehq/plot";
import { standalone } from "./svg.mjs";

const colours = { kinreact: "#d55e00", solve_ivp: "#0072b2", diffsol: "#009e73" };
const dashes = ["none", "8 4", "2 3"];

/** @param {CanvasPath} path */
function drawSwatch(path) {
  path.moveTo(0, 0);
  path.lineTo(28, 0);
}

/**
 * @param {import("../suites/precision.mjs").Curves} curves
 * @returns {string}
 */
export function precisionChart(curves) {
  const names = Object.keys(curves);
  const marks = names.map((name, n) => {
    const family = /** @type {keyof typeof colours} */ (name.split(",")[0]);
    const style = {
      stroke: colours[family],
      strokeWidth: 1.8,
      strokeDasharray: dashes[names.slice(0, n).filter((other) => other.startsWith(family)).length],
    };
    const place = { x: "error", y: "median" };
    const key = { frameAnchor: /** @type {const} */ ("top-right"), dy: 6 + 21 * n };
    const swatch = Plot.dot([0], {
      ...{ ...key, ...style, dx: 14, dy: key.dy + 7 },
      symbol: { draw: drawSwatch },
    });
    return [
      Plot.line(curves[name], { ...place, ...style, strokeLinecap: "butt" }),
      Plot.dot(curves[name], { ...place, fill: style.stroke, r: 2.5 }),
      swatch,
      Plot.text([name], { ...key, dx: 48, textAnchor: "start" }),
    ];
  });
  /** @type {Plot.ScaleOptions} */
  const axis = { type: "log", grid: true, labelAnchor: "center", labelArrow: "none" };
  return standalone({
    ...{ width: 900, height: 400, marginLeft: 70, marginRight: 310, marginBottom: 46 },
    x: {
      ...axis,
      domain: [1e-8, 2e-2],
      ticks: [1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2],
      tickFormat: ".0e",
      inset: 10,
      label: "relative error at t = 10",
    },
    y: {
      ...axis,
      domain: [10, 2e4],
      ticks: [10, 100, 1e3, 1e4],
      tickFormat: "d",
      label: "milliseconds",
    },
    marks,
  });
}
