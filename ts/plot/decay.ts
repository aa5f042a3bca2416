/** The way to equilibrium, over time. */
import { isOpen, isOpenWall, sides, wallsOf } from "../config/boundary.js";
import { invalid } from "../config/errors.js";
import { relativeEntropy } from "../diagnostics/entropies.js";
import { expectedRate } from "../diagnostics/exact-rate.js";
import { fittedRate } from "../diagnostics/fitted-rate.js";
import { equilibriumDensities } from "../model/equilibrium.js";
import type { History, Result, Spectrum } from "../simulation/result.js";
import { lineColours } from "./colours.js";
import { knownLevels, knownPart, levelLine, type MaybeSolved } from "./known.js";
import { type Chart, type Line, lineFigure } from "./lines.js";
import { shownStates } from "./states.js";
import { thinLine } from "./thinning.js";

const DISTANCE = "‖F − F∞‖";
const dashes = [undefined, "8 4", "2 3", "10 3 2 3"];

function line(label: string, n: number, { t }: History, values: Float64Array): Line {
  return {
    label,
    colour: lineColours[n % lineColours.length],
    dashes: dashes[n % dashes.length],
    points: thinLine(t, values),
  };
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
  if (!(start > 0 && fall > 0)) return [];
  const level = start * Math.exp(Math.min(0.04 * fall + 0.1, 1.4));
  const points: Line["points"] = [
    [from, level],
    [from + fall / rate, level * Math.exp(-fall)],
  ];
  return [{ label: `exact rate ${rate.toPrecision(4)}`, colour: "#222", points, isGuide: true }];
}

/** The distance from equilibrium and those of the densities; with a spectrum, the exact rate too. An answer of `solve` is drawn down to its accuracy. */
export function plotDecay(
  result: MaybeSolved,
  spectrum?: (Pick<Spectrum, "discreteRate"> & { rate?: number }) | null,
): string {
  const { history, steady } = result;
  const limit = steady ? "its steady profile" : "its equilibrium";
  const isReciprocal = !steady && equilibriumDensities(result)[1] === 1 / result.rhoInf;
  const levels = knownLevels(result);
  const known = (values: Float64Array): Float64Array => knownPart(result, values, levels.densities);
  const lines = [
    line(DISTANCE, 0, history, knownPart(result, history.distance, levels.distance)),
    line(`‖ρ_f − ${steady ? limit : "ρ∞"}‖₂`, 1, history, known(history.rhoFDistance)),
    line(`‖ρ_g − ${isReciprocal ? "1/ρ∞" : limit}‖₂`, 2, history, known(history.rhoGDistance)),
    ...(spectrum && !result.accuracy
      ? exactLine(result, expectedRate(result.config.time, spectrum))
      : []),
    ...levelLine(result, levels.distance, "accuracy"),
    ...(levels.densities === levels.distance
      ? []
      : levelLine(result, levels.densities, "for ρ,", "8 4")),
  ];
  return lineFigure("Decay to equilibrium", [
    chart(`distance from ${steady ? "the steady state" : "equilibrium"}`, lines),
  ]);
}

/** The currents of a run through its open walls, over time. */
export function plotCurrents({ history, config }: Result): string {
  if (!isOpen(config)) {
    throw invalid(
      "boundary",
      'has no open wall, so no current was recorded; set one to "vacuum" or to an inflow',
    );
  }
  const charts = sides.flatMap((side, n): Chart[] => {
    if (!isOpenWall(wallsOf(config)[n])) return [];
    const lines = (["F", "G"] as const).map((species, s) =>
      line(
        species.toLowerCase(),
        s,
        history,
        history[`${side}Current${species}`] ?? new Float64Array(0),
      ),
    );
    return [{ lines, xLabel: "time t", yLabel: `current through the ${side} wall` }];
  });
  return lineFigure("Currents through the walls", charts);
}

/** The `observables` of a run over time, each on its own scale. */
export function plotObservables({ history, config }: Result): string {
  const names = Object.keys(config.observables ?? {});
  if (names.length === 0) {
    throw invalid(
      "observables",
      'is not set, so none was recorded; add one, such as { energy: "v^2*f/2" }',
    );
  }
  const charts = names.map((name): Chart => ({
    lines: [line("", 0, history, history[name])],
    xLabel: "time t",
    yLabel: name,
  }));
  return lineFigure("Observables", charts);
}

/** The decay of several runs, by their labels. */
export function plotComparison(results: Record<string, Result>): string {
  const lines = (values: (history: History) => Float64Array): Line[] =>
    Object.entries(results).map(([label, { history }], n) =>
      line(label, n, history, values(history)),
    );
  const densities = ({ rhoFDistance, rhoGDistance }: History): Float64Array =>
    rhoFDistance.map((f, n) => Math.hypot(f, rhoGDistance[n]));
  return lineFigure("Decay to equilibrium, compared", [
    chart(
      `weighted distance ${DISTANCE}`,
      lines(({ distance }) => distance),
    ),
    chart("L² distance of (ρ_f, ρ_g)", lines(densities)),
  ]);
}

/** The entropies that the run recorded. Boltzmann's is otherwise taken at the snapshots. */
export function plotEntropies(result: MaybeSolved): string {
  const { history } = result;
  const level = knownLevels(result).distance ** 2 / 2;
  const label = "Boltzmann entropy";
  const boltzmann: Line = history.relativeEntropy
    ? line(label, 1, history, knownPart(result, history.relativeEntropy, level))
    : {
        label,
        colour: lineColours[1],
        isDot: true,
        points: shownStates(result).map((state) => {
          const entropy = relativeEntropy(result, state);
          return [state.t, entropy < level ? NaN : entropy];
        }),
      };
  const lines = [
    line(
      `½${DISTANCE}²`,
      0,
      history,
      knownPart(
        result,
        history.distance.map((distance) => distance ** 2 / 2),
        level,
      ),
    ),
    boltzmann,
    ...(history.modifiedEntropy
      ? [line("modified entropy H_δ", 2, history, history.modifiedEntropy)]
      : []),
    ...levelLine(result, level, "that of the accuracy"),
  ];
  return lineFigure("Entropies", [chart("entropy", lines)]);
}
