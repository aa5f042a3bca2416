import type { State } from "../model/state.js";
import type { Result, SteadyState } from "../simulation/result.js";
import { digitsToTellApart, short } from "./labels.js";
import { pickEvenly } from "./thinning.js";

export const MOST_STATES = 6;

/** The snapshots and the final state, thinned to what one figure can show. */
export function shownStates(result: Result | SteadyState): State[] {
  if ("state" in result) return [result.state];
  const { snapshots, final } = result;
  return pickEvenly([...snapshots.filter(({ t }) => t < final.t), final], MOST_STATES);
}

/** A label for each of them. */
export function timeLabels(states: State[]): string[] {
  const times = states.map(({ t }) => t);
  const digits = digitsToTellApart(times, 4);
  return times.map((t) => (t < Infinity ? `t = ${short(t, digits)}` : "steady state"));
}
