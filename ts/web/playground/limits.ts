/** What a browser tab can bear. These are checked on the page, before any work. */
import { invalid } from "../../config/errors.js";
import { layoutOf, nodeCount } from "../../config/grid.js";
import { count } from "../../config/limits.js";
import { asksForAccuracy } from "../../config/method.js";
import { resolve } from "../../config/resolve.js";
import { stepsOf } from "../../config/time-methods.js";
import { largestStep } from "../../config/time.js";
import { countTimes } from "../../config/times.js";
import type { Config } from "../../index.js";

const limits = { cells: 300_000, steps: 200_000, parameters: 100, iterations: 200 };

const listsOfTimes = [
  ["saveAt", "snapshots", 50],
  ["curveAt", "times", 10_000],
  ["stepAt", "steps", 10_000],
] as const;

export function requireBearable(config: Config): Config {
  const refuse = (path: string, what: string, limit: number, found: number): void => {
    if (found <= limit) return;
    const cure = "choose fewer, or download the configuration for the command line";
    throw invalid(
      path,
      `asks for ${count(found)} ${what}, over the playground's limit of ${count(limit)}; ${cure}`,
    );
  };
  // Resolving parses each of these, so they are counted first.
  refuse(
    "parameters",
    "parameters",
    limits.parameters,
    Object.keys(config.parameters ?? {}).length,
  );
  for (const [key, what, limit] of listsOfTimes) {
    const given = config.time?.[key];
    refuse(`time.${key}`, what, limit, Array.isArray(given) ? given.length : 0);
  }

  // A search has a budget of its own.
  if (asksForAccuracy(config)) return config;
  const resolved = resolve({ ...config, initial: { f: 0, g: 0 } });
  const { grid, time, solver } = resolved;
  refuse(
    grid.nx >= grid.nv ? "grid.nx" : "grid.nv",
    "cells",
    limits.cells,
    nodeCount(layoutOf(resolved)) * grid.nv,
  );
  refuse(
    time.dtMax === null ? "time.dt" : "time.dtMax",
    "steps",
    limits.steps,
    time.end / largestStep(time),
  );
  if (time.tolerance !== null) {
    // About what the paper's tests take to reach equilibrium.
    const steps = 30 / time.tolerance ** (1 / (stepsOf(time).order + 1));
    refuse("time.tolerance", "steps", limits.steps, steps);
  }
  for (const [key, what, limit] of listsOfTimes)
    refuse(`time.${key}`, what, limit, countTimes(time[key] ?? [], time.end));
  refuse("solver.maxIterations", "iterations", limits.iterations, solver.maxIterations);
  return config;
}
