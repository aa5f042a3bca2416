/**
 * The part of a run that is its slowest mode: F∞ + a exp(−rate t) φ. The rate and the shape φ come from
 * `decayModes`. Only the amplitude a is taken from the run, late enough for the faster modes to have died.
 */
import { spectrumBudgets } from "../../config/limits.js";
import { expectedRate } from "../../diagnostics/exact-rate.js";
import { type Config, diagnostics } from "../../index.js";
import type { Pair } from "../../model/state.js";
import { extent, type Point } from "../../plot/thinning.js";
import { cheapModes, modeRateOf } from "../../studies/mode-rate.js";
import { filmOf, type Overlay, placesAlong } from "./comparison.js";

/** The amplitude is fitted while the run is this far from F∞, as a share of its farthest: well above the error of its steps. */
const LEAST_DEVIATION = 1e-4;
/** The run has settled if its densities differ from the mode's by less than this share. */
const MOST_MISFIT = 0.1;

type Densities = Record<"rhoF" | "rhoG", Float64Array>;

function dot(a: Densities, b: Densities): number {
  const along = (name: keyof Densities): number =>
    a[name].reduce((sum, value, k) => sum + value * b[name][k], 0);
  return along("rhoF") + along("rhoG");
}

/** a + factor · b */
function combine(a: Densities, factor: number, b: Densities): Densities {
  return {
    rhoF: a.rhoF.map((value, k) => value + factor * b.rhoF[k]),
    rhoG: a.rhoG.map((value, k) => value + factor * b.rhoG[k]),
  };
}

/** It throws the reason if there is no such curve. */
export async function slowestModeOverlay(config: Config, signal: AbortSignal): Promise<Overlay> {
  const result = await filmOf(config, signal);
  const { history, snapshots } = result;
  const found = await cheapModes(result, spectrumBudgets.figures);
  if (!found) throw new Error("it cannot be found in a moment here");
  const [mode] = found.modes;
  if (mode.frequency > 0) throw new Error("it oscillates, and so has no single shape");
  const rate = expectedRate(result.config.time, modeRateOf(found, result.config.time));

  const places = placesAlong(result.config.grid.length);
  const densitiesOf = (state: Pair): Densities => diagnostics.sample(result, state, places);
  const distanceAt = (time: number): number =>
    history.distance[history.t.findLastIndex((t) => t <= time)];
  const farthest = extent(history.distance)[1];
  const late = snapshots.findLast(({ t }) => distanceAt(t) > LEAST_DEVIATION * farthest);
  if (!late) throw new Error("the run stays at its steady state");

  const steady = densitiesOf(found.steady);
  const shape = densitiesOf(mode);
  const deviation = combine(densitiesOf(late), -1, steady);
  const amplitude = dot(deviation, shape) / dot(shape, shape);
  const misfit = combine(deviation, -amplitude, shape);
  if (!(dot(misfit, misfit) < MOST_MISFIT ** 2 * dot(deviation, deviation)))
    throw new Error("the run has not settled into it by its end");

  const growthTo = (t: number): number => Math.exp(rate * (late.t - t));
  return {
    decay: [0, result.final.t].map((t): Point => [t, distanceAt(late.t) * growthTo(t)]),
    films: snapshots.map(({ t }) => ({ t, ...combine(steady, amplitude * growthTo(t), shape) })),
  };
}
