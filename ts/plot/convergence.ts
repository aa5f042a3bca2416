import type { Convergence } from "../studies/convergence.js";
import { lineColours } from "./colours.js";
import { short } from "./labels.js";
import { type Line, lineFigure } from "./lines.js";
import { pickEvenly, type Point } from "./thinning.js";

const axisNames = { dt: "step Δt", nx: "cells in x", nv: "cells in v", degree: "degree" };
const normNames = { l2: "L² error", largest: "largest error" };
const quantityNames = { distance: "final distance", rate: "decay rate" };

/** A line of the scheme's order, a little below the errors. */
function slope({ in: direction, expectedOrder }: Convergence, lines: Line[]): Line[] {
  const points = lines.flatMap((line) => line.points).filter(([, error]) => error > 0);
  if (expectedOrder === null || points.length === 0) return [];
  const power = direction === "dt" ? expectedOrder : -expectedOrder;
  const level = 0.5 * Math.min(...points.map(([size, error]) => error / size ** power));
  const sizes = points.map(([size]) => size);
  const ends = [Math.min(...sizes), Math.max(...sizes)].map((size): Point => [
    size,
    level * size ** power,
  ]);
  return [{ label: `order ${expectedOrder}`, colour: "#222", dashes: "2 3", points: ends }];
}

/** The errors of a convergence study against the step or the number of cells. */
export function plotConvergence(study: Convergence): string {
  const names = (["distance", "rate"] as const).filter((name) =>
    study[name].values.some((value) => value !== null),
  );
  const lines = names.map((name, n): Line => {
    const { errors, order, extrapolated } = study[name];
    const orderless = study.isSpectral ? "spectral" : "no order";
    const verdict = order === null ? orderless : `order ${order.toFixed(2)}`;
    return {
      label: `${quantityNames[name]}: ${extrapolated === null ? "no limit" : `${short(extrapolated, 6)}, ${verdict}`}`,
      colour: lineColours[n],
      dashes: n === 0 ? undefined : "8 4",
      hasMarks: true,
      points: study.sizes.map((size, level) => [size, errors[level] ?? NaN]),
    };
  });
  const ofDensities = (["l2", "largest"] as const).map((norm, n): Line => {
    const { errors, order } = study.densities[norm];
    return {
      label: `densities, ${normNames[norm]}${order === null ? "" : `: order ${order.toFixed(2)}`}`,
      colour: lineColours[2 + n],
      dashes: n === 0 ? undefined : "8 4",
      hasMarks: true,
      points: study.sizes.map((size, level) => [size, errors[level] ?? NaN]),
    };
  });
  const all = [...ofDensities, ...lines];
  return lineFigure(`Convergence in ${study.in}`, [
    {
      lines: [...all, ...slope(study, all)],
      xLabel: axisNames[study.in],
      yLabel: "relative error",
      isLogarithmic: true,
      x: {
        isLogarithmic: true,
        ticks: pickEvenly(study.sizes, 8).map((size) => [
          size,
          short(size, study.in === "dt" ? 3 : 7),
        ]),
      },
    },
  ]);
}
