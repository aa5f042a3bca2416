/** Where two runs agree on the series that the accuracy does not cover, such as the distance. Figures draw no more. */
import type { Agreement } from "../simulation/result.js";
import type { Trial } from "./trial.js";

/** Two values agree within this share, which is the width of a line on a logarithmic axis. */
export const ALIKE = 0.1;

/** A series between its steps, by a straight line on a logarithmic scale. The times must ascend from call to call. */
function follower(t: Float64Array, values: Float64Array): (time: number) => number {
  let n = 0;
  return (time) => {
    while (n + 1 < t.length && t[n] < time) n++;
    if (n === 0 || t[n] === time) return values[n];
    const share = (t[n] - time) / (t[n] - t[n - 1]);
    return values[n] * (values[n - 1] / values[n]) ** share;
  };
}

/** A step of the coarser run counts if both of its ends agree, which two curves that merely cross do not do. */
export function agreementOf(coarse: Trial | undefined, fine: Trial): Agreement {
  const { t: fineTimes, ...series } = fine.history;
  const entries = Object.entries(series).map(([name, values]) => {
    const spans: Agreement[string] = [];
    const fineAt = follower(fineTimes, values);
    const t = coarse?.history.t ?? new Float64Array(0);
    const agrees = Array.from(t, (time, n) => {
      const value = fineAt(time);
      return Math.abs((coarse?.history[name][n] ?? NaN) - value) <= ALIKE * Math.abs(value);
    });
    for (let n = 1; n < t.length; n++) {
      if (!agrees[n - 1] || !agrees[n]) continue;
      const last = spans.at(-1);
      if (last?.[1] === t[n - 1]) last[1] = t[n];
      else spans.push([t[n - 1], t[n]]);
    }
    return [name, spans] as const;
  });
  return Object.fromEntries(entries);
}
