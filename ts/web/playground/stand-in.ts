/** Fourier modes give way to `dg` while the equations do not suit them, and come back when they do. */
import { presets, withPreset } from "../../config/presets.js";
import { ratePaths } from "../../config/schema.js";
import { hasVaryingSources } from "../../config/sources.js";
import { isSpectral } from "../../config/space.js";
import { valueAt } from "../../config/validate.js";
import type { Config } from "../../index.js";
import { wallAt, withValues } from "./keys.js";
import { sceneBehind } from "./scenes.js";

/** Below this ε, the explicit steps of Fourier modes are too short to play. */
const STIFF = 0.2;
/** A cell of `dg` has so many nodes, at its default degree. */
export const NODES_PER_CELL = 4;
/** Fewer cells would not follow a stroke of the brush. */
const FEWEST_CELLS = 12;
/** Implicit steps on more velocities are too slow to play. */
const MOST_VELOCITIES = 96;

/** The keys that the change of method sets. */
const numericalPaths = [
  "grid.nx",
  "grid.nv",
  "space.method",
  "time.method",
  "time.tolerance",
  "time.dtMax",
] as const;
type Numerics = Record<(typeof numericalPaths)[number], unknown>;

function numericsOf(config: Config): Numerics {
  const whole = withPreset(config);
  return Object.fromEntries(numericalPaths.map((path) => [path, valueAt(whole, path)])) as Numerics;
}

/** The settings of `dg` on about as many nodes as a configuration has, with steps under error control. */
export function galerkinNumerics(config: Config): Numerics {
  const { nx, nv } = withPreset(config).grid ?? {};
  return {
    "grid.nx": Math.max(Math.ceil((nx ?? 101) / NODES_PER_CELL), FEWEST_CELLS),
    "grid.nv": Math.min(nv ?? 32, MOST_VELOCITIES),
    "space.method": "dg",
    "time.method": "esdirk4",
    "time.tolerance": 1e-4,
    "time.dtMax": null,
  };
}

function suitsFourierModes(config: Config): boolean {
  const whole = withPreset(config);
  return !(
    wallAt(config, "left") !== "periodic" ||
    ratePaths.some((path) => /\bx\b/.test(String(valueAt(whole, path)))) ||
    hasVaryingSources(whole) ||
    Number(whole.epsilon ?? 1) < STIFF
  );
}

/** A link does not say what `dg` has replaced. If it has just the stand-in for its scene's settings, it was those. */
function replacedInScene(config: Config): Numerics | undefined {
  const name = sceneBehind(config);
  if (!name || !isSpectral(presets[name])) return undefined;
  const present = numericsOf(config);
  const standIn = galerkinNumerics(presets[name]);
  const isStandIn = numericalPaths.every((path) => (present[path] ?? null) === standIn[path]);
  return isStandIn ? numericsOf(presets[name]) : undefined;
}

export class StandIn {
  /** The settings that `dg` stands in for. */
  private replaced: Numerics | undefined;

  /** For when the method is chosen anew: by hand, with a scene or by a link. */
  forget(): void {
    this.replaced = undefined;
  }

  /** The configuration after an edit of its equations, with the method that suits it. */
  follow(before: Config, after: Config): Config {
    if (!suitsFourierModes(after)) {
      if (!isSpectral(withPreset(after))) return after;
      this.replaced = numericsOf(after);
      return withValues(after, galerkinNumerics(after));
    }
    if (suitsFourierModes(before)) return after;
    const replaced = this.replaced ?? replacedInScene(after);
    this.forget();
    return replaced ? withValues(after, replaced) : after;
  }
}
