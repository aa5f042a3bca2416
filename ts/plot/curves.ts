/** The observables and the currents over time. */
import { isOpen, isOpenWall, sides, wallsOf } from "../config/boundary.js";
import { invalid } from "../config/errors.js";
import type { Result } from "../simulation/result.js";
import { type Chart, type Line, lineFigure, nthLine } from "./lines.js";
import { extent, type Point, thinLine } from "./thinning.js";

/** With so few points each gets a mark, lest the straight lines between them pass for the curve. */
const FEW_POINTS = 50;
/** Beside logarithmic times, values that span this factor get a logarithmic axis too. */
const WIDE_RANGE = 100;

function hasLogarithmicTimes({ config }: Result): boolean {
  const { curveAt } = config.time;
  return curveAt !== undefined && "perDecade" in curveAt;
}

/** The default times are joined by those of the steps, which crowd wherever something is fast. */
function pointsOf(result: Result, name: string): Point[] {
  const { config, curves, history } = result;
  const points = (config.time.curveAt ? [curves] : [curves, history])
    .flatMap((series) => Array.from(series.t, (t, n): Point => [t, series[name][n]]))
    .sort(([a], [b]) => a - b);
  if (points.length <= FEW_POINTS || hasLogarithmicTimes(result)) return points;
  return thinLine(
    points.map(([t]) => t),
    points.map(([, value]) => value),
  );
}

function curveChart(result: Result, yLabel: string, labels: Record<string, string>): Chart {
  const lines = Object.entries(labels).map(([name, label], n): Line => {
    const points = pointsOf(result, name);
    return { ...nthLine(label, n, points), hasMarks: points.length <= FEW_POINTS };
  });
  const chart = { lines, xLabel: "time t", yLabel };
  if (!hasLogarithmicTimes(result)) return chart;
  const [least, most] = extent(lines.flatMap(({ points }) => points.map(([, value]) => value)));
  const isLogarithmic = least > 0 && most > WIDE_RANGE * least;
  return { ...chart, isLogarithmic, x: { isLogarithmic: true } };
}

/** The currents of a run through its open walls, over time. */
export function plotCurrents(result: Result): string {
  const { config } = result;
  if (!isOpen(config)) {
    throw invalid(
      "boundary",
      'has no open wall, so no current was recorded; set one to "vacuum" or to an inflow',
    );
  }
  const charts = sides
    .filter((_, n) => isOpenWall(wallsOf(config)[n]))
    .map((side) =>
      curveChart(result, `current through the ${side} wall`, {
        [`${side}CurrentF`]: "f",
        [`${side}CurrentG`]: "g",
      }),
    );
  return lineFigure("Currents through the walls", charts);
}

/** The `observables` of a run over time, each on its own scale. */
export function plotObservables(result: Result): string {
  const names = Object.keys(result.config.observables ?? {});
  if (names.length === 0) {
    throw invalid(
      "observables",
      'is not set, so none was recorded; add one, such as { energy: "v^2*f/2" }',
    );
  }
  return lineFigure(
    "Observables",
    names.map((name) => curveChart(result, name, { [name]: "" })),
  );
}
