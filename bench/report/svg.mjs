import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";

/**
 * A plot as the text of an SVG file.
 * @param {Plot.PlotOptions} options
 * @returns {string}
 */
export function standalone(options) {
  const chart = Plot.plot({ ...options, document: parseHTML("<html></html>").document });
  chart.setAttribute("style", "font-family: DejaVu Sans, Verdana, sans-serif; font-size: 13px");
  chart.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  chart.insertAdjacentHTML("afterbegin", '<rect width="100%" height="100%" fill="#fff"></rect>');
  return `${chart.outerHTML}\n`;
}
