import type { SeriesName } from "../config/schema.js";
import type { History, Measurement } from "./result.js";

export function historyKeys(extra: SeriesName[]): (keyof Measurement)[] {
  return ["t", "distance", "massDifference", "rhoFDistance", "rhoGDistance", ...extra];
}

/** Collects the measurements of a run. */
export class Recorder {
  private readonly series;

  constructor(
    private readonly extra: SeriesName[],
    earlier?: History,
  ) {
    const columns = historyKeys(extra).map((key): [string, number[]] => [
      key,
      Array.from(earlier?.[key] ?? []),
    ]);
    this.series = Object.fromEntries(columns) as Record<keyof Measurement, number[]>;
  }

  record(measurement: Measurement): void {
    const { series } = this;
    series.t.push(measurement.t);
    series.distance.push(measurement.distance);
    series.massDifference.push(measurement.massDifference);
    series.rhoFDistance.push(measurement.rhoFDistance);
    series.rhoGDistance.push(measurement.rhoGDistance);
    for (const name of this.extra) series[name].push(measurement[name] ?? NaN);
  }

  /** Corrects the time of the last measurement, which was off by rounding. */
  retime(t: number): void {
    this.series.t[this.series.t.length - 1] = t;
  }

  /** The largest change of the mass difference. */
  massChange(): number {
    const masses = this.series.massDifference;
    return masses.reduce((most, mass) => Math.max(most, Math.abs(mass - masses[0])), 0);
  }

  history(): History {
    const entries = Object.entries(this.series).map(([key, values]) => [
      key,
      new Float64Array(values),
    ]);
    return Object.fromEntries(entries) as History;
  }
}
