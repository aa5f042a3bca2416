import { isOpen } from "../config/boundary.js";
import { hasAbsorption } from "../config/coefficients.js";
import type { ResolvedConfig } from "../config/resolve.js";
import type { Currents } from "../model/inflow.js";
import type { CurrentName, History, Measurement, Result } from "./result.js";

export const currentNames: CurrentName[] = [
  "leftCurrentF",
  "leftCurrentG",
  "rightCurrentF",
  "rightCurrentG",
];

export function currentSeries({ left, right }: Currents): Record<CurrentName, number> {
  return {
    leftCurrentF: left.f,
    leftCurrentG: left.g,
    rightCurrentF: right.f,
    rightCurrentG: right.g,
  };
}

/** The currents at the end of a history, if it has any. */
export function lastCurrents(history: History): Currents | undefined {
  const [leftF, leftG, rightF, rightG] = currentNames.map((name) => history[name]?.at(-1) ?? NaN);
  return history.massInflow && { left: { f: leftF, g: leftG }, right: { f: rightF, g: rightG } };
}

/** The observables at the end of a run, if it has any. */
export function lastObservables({ config, history }: Pick<Result, "config" | "history">): {
  observables?: Record<string, number>;
} {
  const last = Object.keys(config.observables ?? {}).map((name): [string, number] => [
    name,
    history[name].at(-1) ?? NaN,
  ]);
  return config.observables ? { observables: Object.fromEntries(last) } : {};
}

/** The series that not every run has. */
function extraKeys(config: ResolvedConfig): string[] {
  return [
    ...(isOpen(config) ? [...currentNames, "massInflow"] : []),
    ...(hasAbsorption(config) ? ["absorbedF", "absorbedG"] : []),
    ...config.diagnostics,
    ...Object.keys(config.observables ?? {}),
  ];
}

export function historyKeys(config: ResolvedConfig): string[] {
  return ["t", "distance", "massDifference", "rhoFDistance", "rhoGDistance", ...extraKeys(config)];
}

/** Collects the measurements of a run. */
export class Recorder {
  private readonly series;
  private readonly extra;
  private readonly absorbs: boolean;

  constructor(config: ResolvedConfig, earlier?: History) {
    this.extra = extraKeys(config);
    this.absorbs = hasAbsorption(config);
    const columns = historyKeys(config).map((key): [string, number[]] => [
      key,
      Array.from(earlier?.[key] ?? []),
    ]);
    this.series = Object.fromEntries(columns);
  }

  record(measurement: Measurement): void {
    const { series } = this;
    series.t.push(measurement.t);
    series.distance.push(measurement.distance);
    series.massDifference.push(measurement.massDifference);
    series.rhoFDistance.push(measurement.rhoFDistance);
    series.rhoGDistance.push(measurement.rhoGDistance);
    for (const name of this.extra) series[name].push(measurement[name as keyof Measurement] ?? NaN);
  }

  /** Corrects the time of the last measurement, which was off by rounding. */
  retime(t: number): void {
    this.series.t[this.series.t.length - 1] = t;
  }

  /** See `Result`. */
  massDrift(totalMass: number): number {
    const { massDifference: masses, massInflow, absorbedF, absorbedG } = this.series;
    const inflows = this.extra.includes("massInflow") ? massInflow : [];
    const [f, g] = this.absorbs ? [absorbedF, absorbedG] : [[], []];
    return masses.reduce((most, mass, n) => {
      const error = mass - masses[0] - (inflows.at(n) ?? 0) + (f.at(n) ?? 0) - (g.at(n) ?? 0);
      const absorbed = Math.abs(f.at(n) ?? 0) + Math.abs(g.at(n) ?? 0);
      return Math.max(most, Math.abs(error) / (Math.max(totalMass, Math.abs(mass)) + absorbed));
    }, 0);
  }

  /** The magnitudes of the currents of an open domain: the last ones, or the largest. */
  currents(which: "last" | "peak"): Currents {
    const [leftF, leftG, rightF, rightG] = currentNames.map((name) =>
      this.series[name]
        .slice(which === "last" ? -1 : 0)
        .reduce((peak, value) => Math.max(peak, Math.abs(value)), 0),
    );
    return { left: { f: leftF, g: leftG }, right: { f: rightF, g: rightG } };
  }

  history(): History {
    const entries = Object.entries(this.series).map(([key, values]) => [
      key,
      new Float64Array(values),
    ]);
    return Object.fromEntries(entries) as History;
  }
}
