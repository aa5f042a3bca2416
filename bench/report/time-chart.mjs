// The chart of the time that each contender takes for Test 3.
import * as Plot from "@observablehq/plot";
import { standalone } from "./svg.mjs";

const names = {
  native: "our core, native",
  structured: "kinreact",
  typescript: "the same in TypeScript",
  "sparse-lu": "kinreact with sparse-lu",
  "scipy-newton": "SciPy, sparse-LU Newton",
};

/**
 * @param {Record<string, import("../suites/timing.mjs").Timing>} scores
 * @returns {string}
 */
export function timeChart(scores) {
  const rows = Object.entries(names).flatMap(([key, name]) =>
    key in scores ? [{ name, time: scores[key].median }] : [],
  );
  const place = { x: "time", y: "name" };
  return standalone({
    width: 700,
    height: 215,
    marginLeft: 205,
    marginRight: 40,
    marginBottom: 46,
    x: {
      type: "log",
      domain: [3, 1e5],
      ticks: [10, 100, 1e3, 1e4],
      tickFormat: "d",
      grid: true,
      label: "milliseconds for Test 3",
      labelAnchor: "center",
      labelArrow: "none",
    },
    y: { domain: rows.map(({ name }) => name), label: null },
    marks: [
      Plot.dot(rows, {
        ...place,
        r: 5,
        fill: ({ name }) => (name === "kinreact" ? "#d55e00" : "#0072b2"),
      }),
      Plot.text(rows, {
        ...place,
        text: ({ time }) => Number(time.toPrecision(3)),
        dx: 10,
        textAnchor: "start",
      }),
    ],
  });
}
