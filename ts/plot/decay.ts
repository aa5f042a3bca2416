/** The way to equilibrium, over time. */
import { relativeEntropy } from "../diagnostics/entropies.js";
import { expectedRate } from "../diagnostics/exact-rate.js";
import { fittedRate } from "../diagnostics/fitted-rate.js";
import { equilibriumDensities } from "../model/equilibrium.js";
import type { History, Result, Spectrum } from "../simulation/result.js";
import { lineColours } from "./colours.js";
import { accuracyLevels, isKnown, knownPart, levelLine, noteOfNothingKnown } from "./known.js";
import { type Chart, type Line, lineFigure, nthLine } from "./lines.js";
import { shownStates } from "./states.js";
import { thinLine } from "./thinning.js";

const DISTANCE = "‖F − F∞‖";

function line(label: string, n: number, { t }: History, values: Float64Array): Line {
  return nthLine(label, n, thinLine(t, values));
}

function chart(yLabel: string, lines: Line[]): Chart {
  return { lines, xLabel: "time t", yLabel, isLogarithmic: true };
}

/** A line of the exact slope, a little above the distance where that is fitted. */
function exactLine(result: Result, rate: number): Line[] {
  const { t, distance } = result.history;
  const fit = fittedRate(result);
  const [from, to] = fit ? [fit.from, fit.to] : [0, result.final.t];
  const start = distance[t.indexOf(from)];
  const fall = Math.min(rate * (to - from), 600);
  if (!(start > 0 && fall > 0) || (result.known && !fit)) return [];
  const level = start * Math.exp(Math.min(0.04 * fall + 0.1, 1.4));
  const points: Line["points"] = [
    [from, level],
    [from + fall / rate, level * Math.exp(-fall)],
  ];
  return [{ label: `exact rate ${rate.toPrecision(4)}`, colour: "#222", points, isGuide: true }];
}

/** The distance from equilibrium and those of the densities; with a spectrum, the exact rate too. An answer of `solve` is drawn where it is known. */
export function plotDecay(
  result: Result,
  spectrum?: (Pick<Spectrum, "discreteRate" | "accuracy"> & { rate?: number }) | null,
): string {
  const { history, steady } = result;
  const limit = steady ? "its steady profile" : "its equilibrium";
  const isReciprocal = !steady && equilibriumDensities(result)[1] === 1 / result.rhoInf;
  const levels = accuracyLevels(result);
  const lines = [
    line(DISTANCE, 0, history, knownPart(result, "distance")),
    line(`‖ρ_f − ${steady ? limit : "ρ∞"}‖₂`, 1, history, knownPart(result, "rhoFDistance")),
    line(
      `‖ρ_g − ${isReciprocal ? "1/ρ∞" : limit}‖₂`,
      2,
      history,
      knownPart(result, "rhoGDistance"),
    ),
    // The rate of a grid that a search has chosen is no property of the problem.
    ...(spectrum && (!result.accuracy || spectrum.accuracy)
      ? exactLine(result, expectedRate(result.config.time, spectrum))
      : []),
    ...noteOfNothingKnown(result),
    ...levelLine(result, levels.distance, "accuracy"),
    ...(levels.densities === levels.distance
      ? []
      : levelLine(result, levels.densities, "for ρ,", "8 4")),
  ];
  return lineFigure("Decay to equilibrium", [
    chart(`distance from ${steady ? "the steady state" : "equilibrium"}`, lines),
  ]);
}

/** The decay of several runs, by their labels. */
export function plotComparison(results: Record<string, Result>): string {
  const lines = (values: (result: Result) => Float64Array): Line[] =>
    Object.entries(results).map(([label, result], n) =>
      line(label, n, result.history, values(result)),
    );
  const densities = (result: Result): Float64Array => {
    const ofG = knownPart(result, "rhoGDistance");
    return knownPart(result, "rhoFDistance").map((ofF, n) => Math.hypot(ofF, ofG[n]));
  };
  return lineFigure("Decay to equilibrium, compared", [
    chart(
      `weighted distance ${DISTANCE}`,
      lines((result) => knownPart(result, "distance")),
    ),
    chart("L² distance of (ρ_f, ρ_g)", lines(densities)),
  ]);
}

/** The entropies that the run recorded. Boltzmann's is otherwise taken at the snapshots. */
export function plotEntropies(result: Result): string {
  const { history } = result;
  const level = accuracyLevels(result).distance ** 2 / 2;
  const label = "Boltzmann entropy";
  const boltzmann: Line = history.relativeEntropy
    ? line(label, 1, history, knownPart(result, "relativeEntropy"))
    : {
        label,
        colour: lineColours[1],
        isDot: true,
        points: shownStates(result).map((state) => [
          state.t,
          isKnown(result, "distance", state.t) ? relativeEntropy(result, state) : NaN,
        ]),
      };
  const lines = [
    line(
      `½${DISTANCE}²`,
      0,
      history,
      knownPart(result, "distance").map((distance) => distance ** 2 / 2),
    ),
    boltzmann,
    ...(history.modifiedEntropy
      ? [line("modified entropy H_δ", 2, history, history.modifiedEntropy)]
      : []),
    ...noteOfNothingKnown(result),
    ...levelLine(result, level, "that of the accuracy"),
  ];
  return lineFigure("Entropies", [chart("entropy", lines)]);
}
