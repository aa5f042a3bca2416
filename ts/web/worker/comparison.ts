/** Whole runs to lay over the one that plays. */
import { asksForAccuracy } from "../../config/method.js";
import { withPreset } from "../../config/presets.js";
import { resolve } from "../../config/resolve.js";
import { spaceOf } from "../../config/space.js";
import { type Config, diagnostics, type Result, simulate, solve } from "../../index.js";
import { type Point, thinLine } from "../../plot/thinning.js";
import { totalError } from "../../accuracy/search.js";

export interface Overlay {
  decay: Point[];
  /** ρ_f and ρ_g at equal steps in x, ends included, at some times. */
  films: { t: number; rhoF: Float64Array; rhoG: Float64Array }[];
}

const TIMES = 80;
const PLACES = 161;
/** A curve on the screen needs no more. */
const ACCURACY = 1e-3;
/** This much work takes a few seconds. */
const BUDGET = 1e7;

/** The run, with a snapshot for each frame of an overlay. */
export function filmOf(config: Config, signal: AbortSignal): Promise<Result> {
  const { end } = resolve(config).time;
  // Close together at first, where the densities move fastest.
  const saveAt = Array.from({ length: TIMES }, (_, n) => end * (n / (TIMES - 1)) ** 3);
  return simulate({ ...config, time: { ...config.time, saveAt } }, { signal });
}

/** Where an overlay has its densities. */
export function placesAlong(length: number): number[] {
  return Array.from({ length: PLACES }, (_, k) => (length * k) / (PLACES - 1));
}

export async function overlayOf(config: Config, signal: AbortSignal): Promise<Overlay> {
  // Snapshots cut steps short, so the decay is that of the run as it is.
  const { history } = await simulate(config, { signal, onSnapshot: () => undefined });
  const result = await filmOf(config, signal);
  const places = placesAlong(result.config.grid.length);
  const films = result.snapshots.map((state) => {
    const { rhoF, rhoG } = diagnostics.sample(result, state, places);
    return { t: state.t, rhoF, rhoG };
  });
  return { decay: thinLine(history.t, history.distance), films };
}

/** The problem by finite volumes and backward Euler: as it is set, or else on the paper's grid with its steps. */
export function byFiniteVolumes(given: Config): Config {
  const config = withPreset(given);
  if (spaceOf(config).isPaperScheme && !asksForAccuracy(config)) return given;
  const { length, vMax } = config.grid ?? {};
  const initial = { ...config.initial, sampling: null };
  return {
    ...config,
    preset: null,
    accuracy: null,
    space: { method: "finite-volume" },
    grid: { length, vMax },
    initial,
    time: { end: config.time?.end },
  };
}

/** Its error is relative to the distance all the way down, since the decay is what is shown. */
export async function accurateOverlay(
  given: Config,
  signal: AbortSignal,
): Promise<Overlay & { isMet: boolean }> {
  const { config, error } = await solve(given, { accuracy: ACCURACY, budget: BUDGET, signal });
  const overlay = await overlayOf(
    { ...config, time: { ...config.time, absoluteTolerance: null } },
    signal,
  );
  return { ...overlay, isMet: totalError(error) <= ACCURACY };
}
