/** What an edit does to the configuration. One key often needs others to follow it. */
import { isList } from "../../config/errors.js";
import { presets, withPreset } from "../../config/presets.js";
import { presetNames } from "../../config/schema.js";
import { degreeOf, spaceOf } from "../../config/space.js";
import type { Stroke } from "../../config/strokes.js";
import { assign, isRecord } from "../../config/validate.js";
import type { Config } from "../../index.js";
import { wallAt, withValues } from "./keys.js";
import type { StandIn } from "./stand-in.js";

/** With the preset's keys written out, and its name dropped. */
function asOwn(config: Config): Config {
  const own = { ...withPreset(config) };
  delete own.preset;
  return own;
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

/** A slider that is back at its preset's value leaves no trace. */
function withValue(config: Config, path: string, value: unknown): Config {
  const keys = path.split(".");
  if (keys[0] === "boundary") return withWall(config, keys, value);
  if (typeof value !== "number" || !/^(epsilon$|parameters\.)/.test(path))
    return assign(config, keys, value);
  const isUnset =
    path === "epsilon" && value === 1 && !(config.preset && presets[config.preset].epsilon);
  return withValues(config, { [path]: isUnset ? undefined : value });
}

export function edit(config: Config, path: string, value: unknown, standIn: StandIn): Config {
  if (path === "preset" && value === null) return asOwn(config);
  if (path === "preset" || path === "space.method") standIn.forget();
  if (path === "preset") return { preset: value } as Config;
  let changed = withValue(config, path, value);
  if (path === "space.method") changed = withOwnSteps(changed);
  else if (/^(boundary|epsilon|reaction|scattering|absorption)/.test(path))
    changed = standIn.follow(config, changed);
  // An empty field means the default, and a null would turn that of Fourier modes off.
  if (path === "time.tolerance" && value === null) delete changed.time?.tolerance;
  // Snapshots and curves do not show in the film, so they must not stand in the way of an earlier end.
  if (path === "time.end" && isList(changed.time?.saveAt)) delete changed.time.saveAt;
  if (path === "time.end" && isList(changed.time?.curveAt)) delete changed.time.curveAt;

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
