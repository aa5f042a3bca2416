import type { History, Measurement } from "./result.js";

/** Collects the measurements of a run. */
export class Recorder {
  private readonly series: Record<keyof Measurement, number[]> = {
    t: [],
    distance: [],
    massDifference: [],
    rhoFDistance: [],
    rhoGDistance: [],
  };
  private readonly keys = Object.keys(this.series) as (keyof Measurement)[];

  record(measurement: Measurement): void {
    for (const key of this.keys) this.series[key].push(measurement[key]);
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
    const entries = this.keys.map((key) => [key, new Float64Array(this.series[key])]);
    return Object.fromEntries(entries) as History;
  }
}
