/** Initial data in any form, as one value for each cell. */
import { brief, invalid, show } from "../config/errors.js";
import { evaluate } from "../config/expression/evaluate.js";
import { parse } from "../config/expression/parse.js";
import { limits } from "../config/limits.js";
import type { ResolvedConfig } from "../config/resolve.js";
import { callUser } from "./callbacks.js";
import type { Cells, Sampler } from "./cell-averages.js";
import { expressionAverages, midpointValues, tensorAverages } from "./cell-averages.js";
import { uniformValues } from "./random.js";

type Species = "f" | "g";

/** Reads the data, and returns the work of sampling them, which can be long. */
function prepare(species: Species, config: ResolvedConfig, cells: Cells): () => Float64Array {
  const { [species]: data, sampling, seed } = config.initial;
  const path = `initial.${species}`;
  const size = cells.nx * cells.nv;
  if (typeof data === "number") return () => new Float64Array(size).fill(data);
  if (Array.isArray(data)) return () => Float64Array.from(data);
  if (data === "random") return () => uniformValues(size, seed, species === "f" ? 0 : 1);
  if (typeof data === "function") {
    const sample: Sampler = ({ x, v }) => {
      const values = new Float64Array(x.length * v.length);
      for (let i = 0, k = 0; i < x.length; i++) {
        for (let j = 0; j < v.length; j++) values[k++] = callUser(path, data, x[i], v[j]);
      }
      return values;
    };
    return () => (sampling === "midpoint" ? midpointValues : tensorAverages)(sample, cells);
  }
  const expression = parse(data, {
    path,
    parameters: config.parameters,
    variables: ["x", "v", "chi1", "chi2"],
    keywords: ["random"],
  });
  if (sampling === "average") return () => expressionAverages(expression, cells);
  return () => midpointValues((points) => evaluate(expression, points), cells);
}

function check(species: Species, values: Float64Array, config: ResolvedConfig, cells: Cells): void {
  const least = config.model === "nonlinear" ? 0 : -limits.magnitude;
  let k = 0;
  while (k < values.length && values[k] >= least && values[k] <= limits.magnitude) k++;
  if (k === values.length) return;

  const [value, i, j] = [values[k], Math.floor(k / cells.nv), k % cells.nv];
  const data = config.initial[species];
  const subject = typeof data === "string" ? `= ${show(data)} ` : "";
  const cell = `cell i = ${i}, j = ${j} (x = ${brief(cells.x[i])}, v = ${brief(cells.v[j])})`;
  const [rule, cure] = !Number.isFinite(value)
    ? ["be finite", "avoid the singularity there"]
    : Math.abs(value) > limits.magnitude
      ? [`stay within the limit of ${limits.magnitude}`, "scale it down"]
      : [
          "not be negative in the nonlinear model",
          'clip it with max(0, ...), or set model to "linearized"',
        ];
  throw invalid(
    `initial.${species}`,
    `${subject}must ${rule}, got ${brief(value)} in ${cell}; ${cure}`,
  );
}

export function createInitialData(
  config: ResolvedConfig,
  cells: Cells,
): Record<Species, Float64Array> {
  const [sampleF, sampleG] = [prepare("f", config, cells), prepare("g", config, cells)];
  const f = sampleF();
  check("f", f, config, cells);
  const g = sampleG();
  check("g", g, config, cells);
  return { f, g };
}
