/** What an edit does to the configuration. One key often needs others to follow it. */
import { isList } from "../../config/errors.js";
import { presets, withPreset } from "../../config/presets.js";
import { presetNames, ratePaths } from "../../config/schema.js";
import { hasVaryingSources } from "../../config/sources.js";
import { degreeOf, spaceOf } from "../../config/space.js";
import type { Stroke } from "../../config/strokes.js";
import { assign, hasSides, isRecord, valueAt } from "../../config/validate.js";
import type { Config } from "../../index.js";

/** Below this ε, the explicit steps of Fourier modes are too short to play. */
const STIFF = 0.1;

/** With the preset's keys written out, and its name dropped. */
function asOwn(config: Config): Config {
  const own = { ...withPreset(config) };
  delete own.preset;
  return own;
}

/** The wall at one end, or "periodic". */
export function wallAt(config: Config, side: string): unknown {
  const { boundary } = withPreset(config);
  return (hasSides(boundary) ? valueAt(boundary, side) : boundary) ?? "periodic";
}

/** A ring has no ends, so both change when one becomes a wall or ceases to be one. */
function withWall(config: Config, [, side, species]: string[], value: unknown): Config {
  const wall = species
    ? assign(wallAt(config, side), [species], value)
    : value === "inflow"
      ? { f: "chi1", g: "chi2" }
      : value;
  if (wall === "periodic") return { ...config, boundary: wall };
  const [left, right] = ["left", "right"].map((end) =>
    end === side || wallAt(config, end) === "periodic" ? wall : wallAt(config, end),
  );
  return { ...config, boundary: { left, right } } as Config;
}

/** Each method in space has its own method in time, and its own default tolerance. */
function withOwnSteps(config: Config): Config {
  const { method } = withPreset(config).time ?? {};
  const { tolerance, ...time } = config.time ?? {};
  const fits = !method || spaceOf(withPreset(config)).timeMethods.includes(method);
  return {
    ...config,
    time: { ...time, ...(!fits && { method: null }), ...(tolerance && { tolerance }) },
  };
}

/** Fourier modes give way to `dg`, on as many nodes, once the equations no longer suit them. */
function withFittingMethod(config: Config): Config {
  const whole = withPreset(config);
  const varies = ratePaths.some((path) => /\bx\b/.test(String(valueAt(whole, path))));
  const isUnfit =
    wallAt(config, "left") !== "periodic" ||
    varies ||
    hasVaryingSources(whole) ||
    Number(whole.epsilon ?? 1) < STIFF;
  if (spaceOf(whole).takesInhomogeneity || !isUnfit) return config;
  const { nx, nv } = whole.grid ?? {};
  const grid = {
    ...config.grid,
    nx: Math.max(Math.ceil((nx ?? 101) / 4), 12),
    nv: Math.min(nv ?? 32, 96),
  };
  return {
    ...config,
    grid,
    space: { method: "dg" },
    time: { ...config.time, method: "esdirk4", tolerance: 1e-4, dtMax: null },
  };
}

export function edit(config: Config, path: string, value: unknown): Config {
  if (path === "preset") return value === null ? asOwn(config) : ({ preset: value } as Config);
  const keys = path.split(".");
  let changed =
    keys[0] === "boundary"
      ? withWall(config, keys, value)
      : (assign(config, keys, value) as Config);
  if (path === "space.method") changed = withOwnSteps(changed);
  else if (/^(boundary|epsilon|reaction|scattering)/.test(path))
    changed = withFittingMethod(changed);
  // An empty field means the default, and a null would turn that of Fourier modes off.
  if (path === "time.tolerance" && value === null) delete changed.time?.tolerance;
  // Snapshots do not show in the film, so they must not stand in the way of an earlier end.
  if (path === "time.end" && isList(changed.time?.saveAt)) delete changed.time.saveAt;

  // Values for the old grid, as older links hold paintings, give way to the preset's data.
  const isResized =
    /^grid\.(nx|nv|faces|velocities)$/.test(path) || degreeOf(changed) !== degreeOf(config);
  if (isResized && config.preset && isRecord(changed.initial) && isList(changed.initial.f))
    delete changed.initial;
  return changed;
}

export function withStroke(config: Config, stroke: Stroke): Config {
  const own = asOwn(config);
  return {
    ...own,
    initial: { ...own.initial, strokes: [...(own.initial?.strokes ?? []), stroke] },
  };
}

/** With the last stroke goes the last difference from a preset, if there is no other. */
export function withoutLastStroke(config: Config): Config {
  const { strokes, ...initial } = config.initial ?? {};
  if (strokes && strokes.length > 1)
    return { ...config, initial: { ...initial, strokes: strokes.slice(0, -1) } };
  const plain = { ...config, initial };
  const preset = presetNames.find(
    (name) => JSON.stringify(presets[name]) === JSON.stringify(plain),
  );
  return preset ? { preset } : plain;
}
