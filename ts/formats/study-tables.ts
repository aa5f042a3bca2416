/** Studies as columns, for `formatCsv`. */
import { isRecord } from "../config/validate.js";
import { currentNames } from "../simulation/history.js";
import type { Convergence } from "../studies/convergence.js";
import type { Sweep } from "../studies/sweep.js";
import type { Columns } from "./csv-output.js";
import { plainJson } from "./plain-json.js";

const steadyResults = [
  "rhoInf",
  "rhoGInf",
  ...currentNames,
  "residual",
  "status",
  "reason",
] as const;
const runResults = [
  "rhoInf",
  "distance",
  "fittedRate",
  "rate",
  "discreteRate",
  "mode",
  "status",
  "reason",
] as const;

/** A varied value as one cell. */
export function cellOf(value: unknown): number | string {
  if (typeof value === "number" || typeof value === "string") return value;
  if (isRecord(value) && typeof value.file === "string") return value.file;
  return typeof value === "function" ? value.name || "function" : plainJson(value ?? null);
}

/** The columns of `sweep.csv`. */
export function sweepColumns({ keys, rows, isSteady }: Sweep): Columns {
  const results = isSteady ? steadyResults : runResults;
  const hasErrors = rows.some(({ error }) => error !== undefined);
  // A parameter may be called "rate" too.
  const header = (key: string): string =>
    /^(warnings|equationRate)$/.test(key) ||
    (hasErrors && key === "error") ||
    results.some((name) => name === key)
      ? `parameters.${key}`
      : key;
  const observed = [...new Set(rows.flatMap(({ observables = {} }) => Object.keys(observables)))];
  const observable = (name: string): [string, (number | null)[]] => [
    header(name) === name && !keys.includes(name) ? name : `observables.${name}`,
    rows.map(({ observables = {} }) =>
      Object.hasOwn(observables, name) ? observables[name] : null,
    ),
  ];
  return {
    ...Object.fromEntries(
      keys.map((key) => [header(key), rows.map(({ values }) => cellOf(values[key]))]),
    ),
    ...Object.fromEntries(results.map((name) => [name, rows.map((row) => row[name] ?? null)])),
    warnings: rows.map(({ warnings }) => warnings.map(({ code }) => code).join(" ")),
    // Last, so that the others keep their places.
    ...(!isSteady && { equationRate: rows.map(({ equationRate }) => equationRate) }),
    ...(hasErrors && { error: rows.map(({ error }) => error ?? null) }),
    ...Object.fromEntries(observed.map(observable)),
  };
}

/** The columns of `convergence.csv`. */
export function convergenceColumns(study: Convergence): Columns {
  const { in: direction, sizes, densities, distance, rate } = study;
  return {
    [direction]: sizes,
    distance: distance.values,
    distanceError: distance.errors,
    distanceOrder: distance.orders,
    rate: rate.values,
    rateError: rate.errors,
    rateOrder: rate.orders,
    densityL2Error: densities.l2.errors,
    densityL2Order: densities.l2.orders,
    densityMaxError: densities.largest.errors,
    densityMaxOrder: densities.largest.orders,
  };
}
