/** Functions of x: the densities of a run and of its modes, and the densities and currents of a steady state. */
import { equilibriumDensities } from "../model/equilibrium.js";
import { createResampling } from "../model/resampling.js";
import { knownProfiles } from "../simulation/currents.js";
import type { DecayModes, Result, SteadyState } from "../simulation/result.js";
import { lineColours, viridisText } from "./colours.js";
import { type Chart, type Line, lineFigure } from "./lines.js";
import { shownStates, timeLabels } from "./states.js";
import { thinLine } from "./thinning.js";
import { positionLabel, wallMarks } from "./walls.js";

/** The makers of lines and charts along the domain. */
function along({ config }: Pick<Result, "config">): {
  points: (values: Float64Array) => Line["points"];
  chart: (yLabel: string, lines: Line[]) => Chart;
} {
  const { grid, resample } = createResampling(config);
  const walls = wallMarks(config);
  // Without points, this line only stretches the axis from one end to the other.
  const span: Line = {
    label: "",
    colour: "none",
    points: [
      [0, NaN],
      [grid.length, NaN],
    ],
  };
  return {
    points: (values) => thinLine(grid.x, resample(values)),
    chart: (yLabel, lines) => ({
      lines: [...lines, span],
      xLabel: positionLabel(walls),
      yLabel,
      walls,
    }),
  };
}

/** ρ_f and ρ_g along the domain, at up to six of the snapshots and the final state, and in F∞. */
export function plotDensities(result: Result): string {
  const states = shownStates(result);
  const { points, chart } = along(result);
  const { steady, config } = result;
  const labels = timeLabels(states);
  const charts = (["rhoF", "rhoG"] as const).map((key, s) => {
    const lines = states.map((state, n): Line => ({
      label: labels[n],
      // The yellow end of the scale is too pale for a line.
      colour: viridisText((0.88 * n) / Math.max(states.length - 1, 1)),
      points: points(state[key]),
    }));
    const level = equilibriumDensities(result)[s];
    const limit: Pick<Line, "label" | "points"> = steady
      ? { label: "steady state", points: points(steady[key]) }
      : {
          label: "equilibrium",
          points: [
            [0, level],
            [config.grid.length, level],
          ],
        };
    return chart(`density ρ_${"fg"[s]}`, [...lines, { ...limit, colour: "#222", dashes: "2 4" }]);
  });
  return lineFigure("Densities of the two species", charts);
}

/** The densities of a steady state along the domain, and beside them its currents. */
export function plotSteadyState(steady: SteadyState): string {
  const { points, chart } = along(steady);
  const { state } = steady;
  const { currentF, currentG } = knownProfiles(steady, state);
  const both = (f: Float64Array, g: Float64Array): Line[] => [
    { label: "f", colour: lineColours[0], points: points(f) },
    { label: "g", colour: lineColours[1], dashes: "8 4", points: points(g) },
  ];
  return lineFigure("The steady state", [
    chart("density", both(state.rhoF, state.rhoG)),
    chart("current, positive to the right", both(currentF, currentG)),
  ]);
}

/** The densities of each decay mode along the domain. One that oscillates also has them a quarter of a period earlier. */
export function plotModes(found: DecayModes): string {
  const { points, chart } = along(found);
  const charts = found.modes.map(({ rate, frequency, uncertainty, rhoF, rhoG, imaginary }, n) => {
    const lines: Line[] = [
      { label: "f", colour: lineColours[0], points: points(rhoF) },
      { label: "g", colour: lineColours[1], dashes: "8 4", points: points(rhoG) },
      ...(imaginary
        ? [imaginary.rhoF, imaginary.rhoG].map((values, s) => ({
            label: `${"fg"[s]}, a quarter period earlier`,
            colour: lineColours[s],
            dashes: "2 3",
            points: points(values),
          }))
        : []),
    ];
    const turning = frequency > 0 ? `, frequency ${frequency.toPrecision(3)}` : "";
    const digits = Math.min(Math.floor(-Math.log10(Math.max(uncertainty, found.accuracy ?? 0))), 4);
    const known = digits >= 1 && !Number.isNaN(rate) ? rate.toPrecision(digits) : "not known";
    return chart(`mode ${n + 1}: rate ${known}${turning}`, lines);
  });
  return lineFigure("The densities of the slowest modes", charts);
}
