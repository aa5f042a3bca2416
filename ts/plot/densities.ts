import { equilibriumDensities } from "../model/equilibrium.js";
import { createResampling } from "../model/resampling.js";
import type { Result } from "../simulation/result.js";
import { viridisText } from "./colours.js";
import { type Chart, type Line, lineFigure } from "./lines.js";
import { shownStates, timeLabels } from "./states.js";
import { thinLine } from "./thinning.js";

/** ρ_f and ρ_g along the torus, at up to six of the snapshots and the final state. */
export function plotDensities(result: Result): string {
  const states = shownStates(result);
  const { grid, resample } = createResampling(result.config);
  const labels = timeLabels(states);
  const chart = (key: "rhoF" | "rhoG", yLabel: string, level: number): Chart => {
    const lines = states.map((state, n): Line => ({
      label: labels[n],
      // The yellow end of the scale is too pale for a line.
      colour: viridisText((0.88 * n) / Math.max(states.length - 1, 1)),
      points: thinLine(grid.x, resample(state[key])),
    }));
    const points: Line["points"] = [
      [0, level],
      [result.config.grid.length, level],
    ];
    return {
      lines: [...lines, { label: "equilibrium", colour: "#222", dashes: "2 4", points }],
      xLabel: "position x",
      yLabel,
    };
  };
  return lineFigure("Densities of the two species", [
    chart("rhoF", "density ρ_f", result.rhoInf),
    chart("rhoG", "density ρ_g", equilibriumDensities(result)[1]),
  ]);
}
