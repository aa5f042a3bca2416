// Draws the chart of docs/performance.md from the benchmark's JSON.
//   node bench/chart.mjs < results.json > docs/performance.svg
import { readFileSync } from "node:fs";
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";

const names = {
  native: "our core, native",
  structured: "kinreact",
  typescript: "the same in TypeScript",
  explicit: "explicit steps in TypeScript",
  "sparse-lu": "kinreact with sparse-lu",
  "scipy-ivp": "SciPy, solve_ivp",
  "scipy-newton": "SciPy, sparse-LU Newton",
};

/** @type {import("./targets.mjs").Measurements} */
const { workloads } = JSON.parse(readFileSync(0, "utf8"));
const rows = Object.entries(names).map(([key, name]) => ({
  name,
  time: workloads.test3.scores[key].median,
}));
const place = { x: "time", y: "name" };
const chart = Plot.plot({
  document: parseHTML("<html></html>").document,
  ...{ width: 700, height: 270, marginLeft: 205, marginRight: 40, marginBottom: 46 },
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
chart.setAttribute("style", "font-family: DejaVu Sans, Verdana, sans-serif; font-size: 13px");
chart.setAttribute("xmlns", "http://www.w3.org/2000/svg");
chart.insertAdjacentHTML("afterbegin", '<rect width="100%" height="100%" fill="#fff"></rect>');
console.log(chart.outerHTML);
