/** The four tests of the paper's section 6, and how a configuration lies over a preset. */
import { scenes } from "./scenes.js";
import type { Config, presetNames } from "./schema.js";
import { hasSides, isRecord } from "./validate.js";

function frozen<Value extends object>(value: Value): Value {
  for (const part of Object.values(value)) if (part instanceof Object) frozen(part);
  return Object.freeze(value);
}

const space = { method: "finite-volume" } as const;
const grid = { nx: 101, nv: 32, length: "pi", vMax: 12 };
const bump = "exp(-((x - pi/2)^2 + v^2/2)/0.2)";
const rippledBump = `(1 + cos(4*x))*${bump}`;
const doubling = { dt: 0.001, dtMax: 0.3 };

const test1: Config = {
  model: "linearized",
  space,
  grid,
  chi1: "heavy-tailed",
  chi2: "heavy-tailed",
  initial: { f: `${bump}/0.1`, g: rippledBump },
  lambda: "dx/2dt",
  time: { end: 50, dt: 0.1, saveAt: [0, 0.8, 1.2, 1.6, 2.5, 50] },
};

/** The configurations of the paper's four tests, and of the playground's scenes. They are frozen; spread one to change it. */
export const presets: Readonly<Record<(typeof presetNames)[number], Config>> = frozen({
  test1,
  test2: { ...test1, chi2: "oscillating" },
  test3: {
    model: "nonlinear",
    space,
    grid,
    chi1: "gaussian",
    chi2: "gaussian",
    initial: { f: "exp(-v^2/2)/sqrt(2*pi)*v^4*(1 + cos(2*x))", g: rippledBump },
    time: { end: 100, ...doubling, saveAt: [0, 0.83, 2.25, 3.35, 9.67, 100] },
  },
  test4: {
    model: "nonlinear",
    space,
    grid,
    chi1: "heavy-tailed",
    chi2: "oscillating",
    initial: { f: "random", g: "random", seed: 1 },
    time: { end: 49.9, ...doubling, saveAt: [0, 0.16, 0.38, 0.77, 1.66, 49.9] },
  },
  ...scenes,
});

function overlay(base: object, changes: object, depth: number): Record<string, unknown> {
  const merged: Record<string, unknown> = { ...base };
  for (const [key, value] of Object.entries(changes) as [string, unknown][]) {
    const old = merged[key];
    // An inflow for both ends takes the place of two walls.
    const isPartial = isRecord(value) && (key !== "boundary" || hasSides(value));
    if (depth > 1 && isRecord(old) && isPartial) merged[key] = overlay(old, value, depth - 1);
    else if (value !== undefined) merged[key] = value;
  }
  return merged;
}

/** Lays a configuration over its preset, key by key. */
export function withPreset(config: Config): Config {
  return config.preset ? overlay(presets[config.preset], config, 2) : config;
}
