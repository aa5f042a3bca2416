/** A configuration as a problem: what is left without the keys of its method. */
import { invalid, show } from "../config/errors.js";
import {
  findGridData,
  fluxPaths,
  methodPaths,
  schemeSeries,
  withoutMethod,
} from "../config/method.js";
import { withPreset } from "../config/presets.js";
import { completeForSteadyState, resolve, type ResolvedConfig } from "../config/resolve.js";
import type { Config } from "../config/schema.js";
import { valueAt } from "../config/validate.js";

function requireFormulas(config: Config): void {
  const path = findGridData(config);
  if (!path) return;
  const cure = "give an expression or a function, or run it as it is, without an accuracy";
  throw invalid(
    path,
    `is ${show(valueAt(config, path))}, which has values on one grid alone and cannot be refined; ${cure}`,
  );
}

/** The problem, on the least grid there is. */
export function resolveProblem(given: Config, isSteady: boolean): ResolvedConfig {
  return resolve(given, (whole) => {
    const config = isSteady ? completeForSteadyState(whole) : whole;
    requireFormulas(config);
    const bare = withoutMethod(config);
    const diagnostics = config.diagnostics?.filter((name) => !schemeSeries.includes(name));
    // A tolerance lifts the limit on the steps, which would refuse a late end.
    const time = { ...bare.time, tolerance: 0.1 };
    return { ...bare, grid: { ...bare.grid, nx: 3, nv: 2 }, time, diagnostics };
  });
}

/** The keys that were given, by the user or by a preset, and that the answer does not follow. */
export function overriddenKeys(
  given: Config,
  problem: ResolvedConfig,
  used: ResolvedConfig,
  isSteady: boolean,
): string[] {
  const config = withPreset(given);
  const differs = (path: string, from: object): boolean => {
    const value = valueAt(from, path) ?? null;
    return (
      value !== null &&
      (fluxPaths.includes(path) || JSON.stringify(value) !== JSON.stringify(valueAt(used, path)))
    );
  };
  return [
    ...methodPaths.filter(
      (path) => !(isSteady && path.startsWith("time.")) && differs(path, config),
    ),
    ...(differs("grid.vMax", problem) ? ["grid.vMax"] : []),
    ...(!isSteady && config.diagnostics?.some((name) => schemeSeries.includes(name))
      ? ["diagnostics"]
      : []),
  ];
}
