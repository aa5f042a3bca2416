/** The run that a live simulation plays, if its configuration leaves the method to a search. */
import { withPreset } from "../../config/presets.js";
import { resolveProblem } from "../../accuracy/problem.js";
import { snapshotTimes } from "../../config/time.js";
import { type Config, type Result, simulate } from "../../index.js";

export interface FilmPlan {
  /** What the search has found. Its warnings and its result stand for the film's. */
  answer: Result;
  config: Config;
}

/** A film shows all times, so the search checks so many. They crowd towards the start, where most happens. */
const CHECKED_TIMES = 8;
/** A frame is blended from the two ends of a step, so a film needs at least so many. */
const LEAST_STEPS = 200;

export async function planFilm(given: Config, signal?: AbortSignal): Promise<FilmPlan> {
  const { time } = resolveProblem(given, false);
  const checked = Array.from(
    { length: CHECKED_TIMES },
    (_, n) => time.end * ((n + 1) / CHECKED_TIMES) ** 2,
  );
  const hasOwn = snapshotTimes(time).length > 0 || time.end === 0;
  const watched = hasOwn
    ? given
    : { ...given, time: { ...withPreset(given).time, saveAt: checked } };
  const answer = await simulate(watched, { signal });
  const { dt, dtMax } = answer.config.time;
  const longest = Math.min(dtMax ?? Infinity, time.end / LEAST_STEPS || dt);
  const steps = { dt: Math.min(dt, longest), dtMax: longest, saveAt: [] };
  return { answer, config: { ...answer.config, time: { ...answer.config.time, ...steps } } };
}
