/** Reads and writes the keys of a configuration by their paths, through its preset. */
import { presets, withPreset } from "../../config/presets.js";
import { assign, hasSides, isRecord, valueAt } from "../../config/validate.js";
import type { Config } from "../../index.js";

/** The wall at one end, or "periodic". */
export function wallAt(config: Config, side: string): unknown {
  const { boundary } = withPreset(config);
  return (hasSides(boundary) ? valueAt(boundary, side) : boundary) ?? "periodic";
}

/** The value of a key, or else its preset's. A wall that is given for both ends is found under each side. */
export function valueOf(config: Config, path: string): unknown {
  const [, side, part] = /^boundary\.(left|right)(?:\.(.+))?$/.exec(path) ?? [];
  if (!side) return valueAt(withPreset(config), path);
  return part ? valueAt(wallAt(config, side), part) : wallAt(config, side);
}

/** A copy without a key, and without any section that this leaves empty. */
function without(target: unknown, [key, ...rest]: string[]): Record<string, unknown> {
  const entries = Object.entries(isRecord(target) ? target : {}).flatMap(([name, value]) => {
    if (name !== key) return [[name, value]];
    const left = rest.length > 0 ? without(value, rest) : {};
    return Object.keys(left).length > 0 ? [[name, left]] : [];
  });
  return Object.fromEntries(entries) as Record<string, unknown>;
}

/** Sets keys by their paths. One that is undefined, or as in the preset, is left out, so a change that is taken back leaves no trace. */
export function withValues(config: Config, values: Record<string, unknown>): Config {
  const preset = config.preset ? presets[config.preset] : {};
  return Object.entries(values).reduce<Config>(
    (changed, [path, value]) =>
      value === undefined || value === valueAt(preset, path)
        ? without(changed, path.split("."))
        : assign(changed, path.split("."), value),
    config,
  );
}
