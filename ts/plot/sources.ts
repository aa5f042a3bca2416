/** The sources of a run over time. */
import { sides, speciesNames } from "../config/boundary.js";
import { invalid } from "../config/errors.js";
import { varyingSources } from "../config/sources.js";
import { gridFor } from "../model/grid.js";
import { createInflows } from "../model/inflow.js";
import { createRate, meanRate } from "../model/rates.js";
import { landmarks } from "../model/sources/values.js";
import type { Result } from "../simulation/result.js";
import { lineColours } from "./colours.js";
import { type Chart, type Line, lineFigure } from "./lines.js";
import { thinLine } from "./thinning.js";

/** The generation in the whole domain, and the currents that enter, as far as they depend on time. */
export function plotSources(result: Result): string {
  const { config, final } = result;
  const varying = varyingSources(config);
  if (varying.length === 0) {
    throw invalid(
      "reaction.generation",
      'does not depend on t, nor does an inflow; give one such as "10*(t < 1)"',
    );
  }
  const grid = gridFor(config);
  const passed = landmarks(config).filter((time) => time > 0 && time < final.t);
  const times = Float64Array.from([
    Number.MIN_VALUE,
    ...passed,
    Math.max(final.t, Number.MIN_VALUE),
  ]);
  const line = (label: string, n: number, valueAt: (time: number) => number): Line => ({
    label,
    colour: lineColours[n],
    dashes: n === 1 ? "8 4" : undefined,
    points: thinLine(times, times.map(valueAt)),
  });

  const charts: Chart[] = [];
  if (varying.includes("reaction.generation")) {
    const total = (time: number): number =>
      grid.length * meanRate(createRate(config, grid, 0, time), grid);
    charts.push({
      lines: [line("pairs", 2, total)],
      xLabel: "time t",
      yLabel: "generation ∫ G dx",
    });
  }
  for (const side of sides.filter((each) => varying.some((path) => path.includes(each)))) {
    const lines = speciesNames.map((species, s) =>
      line(species, s, (time) => {
        const inflow = createInflows(result, grid, time)[side]?.[species];
        return (
          inflow?.reduce(
            (sum, value, j) => sum + grid.vWeights[j] * Math.abs(grid.v[j]) * value,
            0,
          ) ?? 0
        );
      }),
    );
    charts.push({ lines, xLabel: "time t", yLabel: `current that enters on the ${side}` });
  }
  return lineFigure("Sources", charts);
}
