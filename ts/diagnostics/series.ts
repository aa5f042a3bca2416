/** The scalar diagnostics that the keys `diagnostics` and `observables` record along a run. */
import { invalid } from "../config/errors.js";
import type { SeriesName } from "../config/schema.js";
import type { Setting } from "../model/setting.js";
import type { Pair, State } from "../model/state.js";
import { requirePaperSetting } from "../model/uniformity.js";
import { macroNorm, microNorm } from "./collisions.js";
import { constants } from "./constants.js";
import { modifiedEntropy, relativeEntropy } from "./entropies.js";
import {
  type Bounds,
  maximumPrinciple,
  maximumPrincipleMargin,
  truncatedResidual,
} from "./maximum-principle.js";
import { type Moments, moments } from "./moments.js";
import { norm, perturbation } from "./norms.js";
import { createObserver } from "./observables.js";
import { gridOf } from "./shapes.js";
import { l2Norm } from "./torus.js";

/** Must be called with each state in turn, since some series need the one before. */
export type SeriesMeter = (state: State) => Record<string, number>;

type Measure = (state: State, previous: State | undefined) => number;

function initialBounds(run: Setting, initial: () => State, name: SeriesName): Bounds {
  const bounds = maximumPrinciple(run, initial());
  if (bounds.exists) return bounds;
  const isOfData = /^[fg] is/.test(bounds.reason);
  const cure = `remove it${isOfData ? ", or add a small multiple of chi1 and chi2 to the data" : ""}`;
  throw invalid("diagnostics", `has "${name}", but at t = 0 ${bounds.reason}; ${cure}`);
}

function createMeasure(name: SeriesName, run: Setting, initial: () => State): Measure {
  const ofPerturbation =
    (measure: (run: Setting, pair: Pair) => number): Measure =>
    (state) =>
      measure(run, perturbation(run, state));
  const ofMoment = (key: keyof Moments): Measure =>
    ofPerturbation((_, pair) => l2Norm(run, moments(run, pair)[key]));
  switch (name) {
    case "macroNorm":
      return ofPerturbation(macroNorm);
    case "microNorm":
      return ofPerturbation(microNorm);
    case "densityHNorm":
      return ofMoment("densityH");
    case "currentHNorm":
      return ofMoment("currentH");
    case "stressHNorm":
      return ofMoment("stressH");
    case "relativeEntropy":
      return (state) => relativeEntropy(run, state);
    case "modifiedEntropy": {
      requirePaperSetting(run.config, gridOf(run), name);
      const { delta } = constants(run);
      return (state, previous) =>
        previous ? modifiedEntropy(run, state, previous, delta).value : NaN;
    }
    case "maximumPrincipleMargin": {
      const bounds = initialBounds(run, initial, name);
      return (state) => maximumPrincipleMargin(run, state, bounds);
    }
    case "truncatedResidual": {
      const bounds = initialBounds(run, initial, name);
      return (state, previous) =>
        previous ? norm(run, truncatedResidual(run, state, previous, bounds)) : NaN;
    }
  }
}

export function createSeriesMeter(run: Setting, initial: () => State): SeriesMeter {
  const names = run.config.diagnostics;
  const measures = names.map((name) => createMeasure(name, run, initial));
  const observe = createObserver(run);
  let previous: State | undefined;
  return (state) => {
    const values = names.map((name, n): [string, number] => [name, measures[n](state, previous)]);
    previous = state;
    return { ...Object.fromEntries(values), ...observe(state) };
  };
}
