/** `kinreact/formats`: bytes in, bytes out. It works in Node and in browsers. */
export { parseConfig } from "./config-text.js";
export { formatCsv } from "./csv-output.js";
export { parseCurve } from "./curve.js";
export { formatNpz } from "./npz.js";
export { parseSolution } from "./solution-input.js";
export { convergenceColumns, sweepColumns } from "./study-tables.js";
export { parseValues } from "./values.js";
